package quality

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"fvsa/internal/phase"
)

const (
	suiteColumns  = "%-15v %10v %8v  %-10v %6v %10v %9v %9v"
	randomColumns = "%-11v %8v %8v  %-10v %6v %10v %9v %9v  %v"
)

var (
	suiteHeading = fmt.Sprintf(suiteColumns,
		"problem", "compliance", "auto", "verdict", "pieces", "iterations", "density", "beso")
	randomHeading = fmt.Sprintf(randomColumns,
		"problem", "elements", "auto", "verdict", "pieces", "iterations", "density", "beso", "what it is")
)

// figure writes a ratio, or a dash for none.
func figure(ratio float64) string {
	switch {
	case math.IsNaN(ratio):
		return "-"
	case ratio >= 1000:
		return fmt.Sprintf("%.1e", ratio)
	}
	return fmt.Sprintf("%.3f", ratio)
}

// row fills the columns, with the second and any last ones as given.
func (t *trial) row(columns string, second any, last ...any) string {
	auto := t.auto()
	if auto.err != nil {
		return fmt.Sprintf("%s failed: %v", t.name, auto.err)
	}
	row := fmt.Sprintf(columns, append([]any{
		t.name, second, figure(t.ratio(phase.Auto)), auto.Verdict, auto.audit.pieces, auto.Iterations,
		figure(t.ratio(phase.Density)), figure(t.ratio(phase.BESO)),
	}, last...)...)
	if flaws := t.flaws(); len(flaws) > 0 {
		row += "  [" + strings.Join(flaws, "; ") + "]"
	}
	return row
}

func (t *trial) suiteRow() string {
	return t.row(suiteColumns, fmt.Sprintf("%.5g", t.auto().Compliance))
}

func (t *trial) randomRow() string { return t.row(randomColumns, t.auto().audit.elements, t.about) }

func suiteSummary(trials []*trial) string {
	mean := func(rule string) string { return figure(geometricMean(trials, rule)) }
	return fmt.Sprintf(suiteColumns,
		"geometric mean", "", mean(phase.Auto), "", "", "", mean(phase.Density), mean(phase.BESO))
}

func randomSummary(trials []*trial) string {
	count := func(holds func(*trial) bool) (n int) {
		for _, t := range trials {
			if holds(t) {
				n++
			}
		}
		return n
	}
	summary := fmt.Sprintf("%d problems: %d called sound, %d of them wrongly; %d broken; %d failed to run",
		len(trials), count(func(t *trial) bool { return t.auto().Verdict == sound }), count((*trial).wronglySound),
		count((*trial).broken), count(func(t *trial) bool { return t.auto().err != nil }))
	var ratios []float64
	for _, t := range trials {
		if ratio := t.ratio(phase.Auto); !math.IsNaN(ratio) {
			ratios = append(ratios, ratio)
		}
	}
	n := len(ratios)
	if n == 0 {
		return summary
	}
	// The median, as a few broken rivals would flatter a mean.
	slices.Sort(ratios)
	return summary + fmt.Sprintf("\n%d compared: %d below both rivals, %d over %g; median %s, worst %s", n,
		count(func(t *trial) bool { return t.ratio(phase.Auto) < 1 }),
		count(func(t *trial) bool { return t.ratio(phase.Auto) > overRival }), overRival,
		figure((ratios[(n-1)/2]+ratios[n/2])/2), figure(ratios[n-1]))
}
