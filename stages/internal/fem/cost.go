package fem

import (
	"fmt"

	"fvsa/internal/fault"
	"fvsa/stages/internal/sparse"
)

// Rough rates in flop/s on a laptop's core, only to tell seconds from hours.
// They are constants so that a request gets the same answer on every machine.
const (
	BlockRate  = 3e10 // dense blocks, as in a factorisation
	SparseRate = 3e9  // work bound by indices and memory
)

// Cost is an estimate of processor time, in seconds.
type Cost float64

// Limits on the cost of one request.
const (
	Noticeable  Cost = 30
	Prohibitive Cost = 3600
)

// SolveCost is that of assembling, factoring and solving once. Moving the
// factor's entries about costs as much as a couple of substitutions.
func (m *Model) SolveCost() (cost Cost) {
	for _, s := range m.Systems {
		cost += Cost(s.latestAnalysis().Flops/BlockRate) + 3*s.SubstitutionCost()
	}
	return cost
}

// SubstitutionCost is that of one more solve with one system's factor.
func (m *Model) SubstitutionCost() Cost {
	return Cost(4 * float64(m.latestAnalysis().Entries) / SparseRate)
}

// latestAnalysis is that of the factor in hand, or else of the whole mesh.
func (m *Model) latestAnalysis() *sparse.Analysis {
	if m.factored != nil {
		return m.factored.Analysis
	}
	return m.Analysis()
}

// Check returns a warning if what is described would be slow, and an error if
// it would take hours. The cure says what to do instead.
func (e Cost) Check(what, cure string) (warnings []string, err error) {
	message := fmt.Sprintf("%s would take about %v of processor time: %s", what, e, cure)
	switch {
	case e >= Prohibitive:
		return nil, fault.Input("%s", message)
	case e >= Noticeable:
		return []string{message}, nil
	}
	return nil, nil
}

func (e Cost) String() string {
	const minute, hour, day = 60, 3600, 86400
	switch {
	case e < 2*minute:
		return fmt.Sprintf("%.0f seconds", float64(e))
	case e < 2*hour:
		return fmt.Sprintf("%.0f minutes", float64(e/minute))
	case e < 2*day:
		return fmt.Sprintf("%.0f hours", float64(e/hour))
	}
	return fmt.Sprintf("%.0f days", float64(e/day))
}
