package update

import (
	"math"
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/table"
)

// beso is the paper's rule. It moves the volume towards the target at a fixed
// rate, and swaps solids for voids in the order of their filtered values.
type beso struct{ problemsMethod }

func (beso) remaining(s problem.Update, last table.Step) int {
	if last.Best >= 0 {
		return last.Best + s.Patience - last.Iteration
	}
	return int(math.Round(math.Abs(last.Volume-s.Volume)/max(s.EvolutionRate, 1e-6))) + s.Patience
}

func (beso) open(_ *Updater, in Input, _ *table.Step) *table.Topology {
	return &table.Topology{Solid: in.Topology.Solid}
}

func (beso) continues(s problem.Update, before []table.Step, step table.Step) bool {
	return waited(impatience(s, before, step), step)
}

// impatience is why the search has waited long enough at this row, or "".
func impatience(s problem.Update, before []table.Step, step table.Step) Stop {
	switch {
	case step.Best >= 0 && step.Iteration-step.Best >= s.Patience:
		return Converged
	case step.Best < 0 && step.Broken && trailing(before, func(row table.Step) bool { return row.Broken }) >= s.Patience:
		return BrokenLoadPath
	}
	return ""
}

func (beso) advance(u *Updater, in Input, step *table.Step) (*table.Topology, Stop) {
	if stop := impatience(u.settings, in.History, *step); stop != "" {
		return nil, stop
	}
	solid := in.Topology.Solid
	solids, voids := u.ranking.rank(solid, in.Sensitivity.Connective, in.Filtered.Alpha)
	var chosen []candidate
	var surplus float64
	if excess := u.excess(*step); excess >= 0 {
		chosen, surplus = u.approach(&solids, excess)
	} else {
		chosen, surplus = u.approach(&voids, -excess)
		surplus = -surplus
	}
	if len(chosen) == 0 && !u.onTarget(*step) && step.Best < 0 {
		return nil, NothingToSwitch
	}
	swaps := swap(&solids, &voids, surplus, u.swaps, math.MaxInt)
	return &table.Topology{Solid: u.ranking.switched(solid, append(chosen, slices.Concat(swaps...)...))}, ""
}

// approach takes one iteration's switches towards a target that is gap away,
// and says how far they fall short of where the iteration should end. Unequal
// elements rarely add up exactly, so it stops at the nearest total.
func (u *Updater) approach(q *queue, gap float64) (chosen []candidate, short float64) {
	arrives := gap <= max(u.step, u.tolerance)
	short = u.step
	if arrives {
		short = gap
	}
	for len(*q) > 0 && ((*q)[0].size < 2*short || len(chosen) == 0 && gap > u.tolerance) {
		c := q.pop()
		chosen, short = append(chosen, c), short-c.size
	}
	if !arrives || math.Abs(short) > u.tolerance {
		short = 0 // only the target itself is worth making up for
	}
	return chosen, short
}
