package quality

import (
	"fmt"
	"math"

	"fvsa/internal/phase"
)

// The most that the default search's compliance may be, over that of:
const (
	overBest     = 1.04 // the best known design
	meanOverBest = 1.01 // the same, in the geometric mean
	overRival    = 1.02 // the better rival
	collapsed    = 3    // either, in a design that is called sound
)

const sound = "sound"

// flaws lists what speaks against calling the default search's design sound.
func (t *trial) flaws() (flaws []string) {
	a := t.auto().audit
	for _, flaw := range []struct {
		found bool
		text  string
	}{
		{!a.onTarget, "off its volume"},
		{a.hinges > 0, fmt.Sprint("hinges: ", a.hinges)},
		{a.floating > 0, fmt.Sprint("floating pieces: ", a.floating)},
		{a.stranded > 0, fmt.Sprint("forces on voids: ", a.stranded)},
		{t.ratio(phase.Auto) > collapsed, "collapsed"},
	} {
		if flaw.found {
			flaws = append(flaws, flaw.text)
		}
	}
	return flaws
}

func (t *trial) wronglySound() bool { return t.auto().Verdict == sound && len(t.flaws()) > 0 }

func (t *trial) broken() bool {
	auto := t.auto()
	return auto.Verdict == "broken" || auto.BrokenLoadPath || auto.audit.stranded > 0
}

// misses lists where a trial falls short of what every problem must meet.
func (t *trial) misses(limit float64) (misses []string) {
	miss := func(format string, args ...any) { misses = append(misses, t.name+": "+fmt.Sprintf(format, args...)) }
	for _, rule := range t.rules {
		if err := t.outcomes[rule].err; err != nil {
			miss("%s failed: %v", rule, err)
		}
	}
	auto := t.auto()
	if auto.err != nil {
		return misses
	}
	if !auto.audit.onTarget {
		miss("off its volume, at %.4f", auto.Volume)
	}
	if ratio := t.ratio(phase.Auto); ratio > limit {
		miss("%.4f is over %g", ratio, limit)
	}
	if t.broken() {
		miss("broken")
	}
	if t.wronglySound() {
		miss("wrongly called sound: %q", t.flaws())
	}
	if auto.Pieces != auto.audit.pieces {
		miss("result.json has %d pieces, and the design %d", auto.Pieces, auto.audit.pieces)
	}
	return misses
}

// suiteMisses judges the mean only if the trials are the whole suite.
func suiteMisses(trials []*trial, whole bool) (misses []string) {
	for _, t := range trials {
		misses = append(misses, t.misses(overBest)...)
		if auto := t.auto(); auto.err == nil && (auto.Verdict != sound || auto.audit.pieces != 1) {
			misses = append(misses, fmt.Sprintf("%s: %s with %d pieces, not sound with one",
				t.name, auto.Verdict, auto.audit.pieces))
		}
	}
	if mean := geometricMean(trials, phase.Auto); whole && mean > meanOverBest {
		misses = append(misses, fmt.Sprintf("the suite's geometric mean, %.4f, is over %g", mean, meanOverBest))
	}
	return misses
}

func randomMisses(trials []*trial) (misses []string) {
	for _, t := range trials {
		misses = append(misses, t.misses(overRival)...)
	}
	return misses
}

// geometricMean is NaN unless the rule has a ratio in every trial.
func geometricMean(trials []*trial, rule string) float64 {
	sum := 0.0
	for _, t := range trials {
		sum += math.Log(t.ratio(rule))
	}
	return math.Exp(sum / float64(len(trials)))
}
