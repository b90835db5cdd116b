package update

import (
	"math"
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/table"
)

// A rule chooses the designs of one phase of a run. It keeps nothing between
// calls: what it must remember goes into the step and the next topology, so
// that a run can be taken up from its files.
type rule interface {
	// method is how the phase's sensitivities are computed, given the problem's
	// settings, and whether that is the phase's own choice.
	method(s problem.Sensitivity) (used problem.Sensitivity, own bool)
	// open gives the first design, when the phase before has converged.
	open(u *Updater, in Input, step *table.Step) *table.Topology
	// ends is why the phase is over at a row, judging by the history alone, or "".
	ends(s problem.Update, before []table.Step, step table.Step) Stop
	// advance gives the next design, or the reason that there is none.
	advance(u *Updater, in Input, step *table.Step) (*table.Topology, Stop)
}

// The phases.
const (
	besoPhase   = "beso"
	polishPhase = "polish"
)

var rules = map[string]rule{besoPhase: beso{}, polishPhase: polish{}}

// Phases names those of a run, in order.
func Phases(s problem.Update) []string {
	if s.Polish {
		return []string{besoPhase, polishPhase}
	}
	return []string{besoPhase}
}

// follower is the phase that comes after another, if any does.
func follower(s problem.Update, phase string) (string, bool) {
	all := Phases(s)
	if i := slices.Index(all, phase); i >= 0 && i+1 < len(all) {
		return all[i+1], true
	}
	return "", false
}

// phaseOf is the phase of a row's iteration.
func phaseOf(step table.Step) string {
	if step.Polish {
		return polishPhase
	}
	return besoPhase
}

// phaseAfter is the phase of the iteration that follows a row.
func phaseAfter(step table.Step) string {
	if step.NextPolish {
		return polishPhase
	}
	return besoPhase
}

// Plan is what an iteration needs that depends on the course of the run.
type Plan struct {
	// Sensitivity is how to compute its sensitivities.
	Sensitivity problem.Sensitivity
	// ByPhase says that the phase chose that, and so the previous row did.
	ByPhase bool
	// Best is the iteration whose design and sensitivities its update reads, or −1.
	Best int
}

// PlanAfter plans the iteration that follows a row, which is nil before iteration 0.
func PlanAfter(p *problem.Problem, previous *table.Step) Plan {
	if previous == nil {
		return Plan{Sensitivity: p.Sensitivity, Best: -1}
	}
	plan := Plan{Best: bestToRead(p.Update, *previous)}
	plan.Sensitivity, plan.ByPhase = rules[phaseAfter(*previous)].method(p.Sensitivity)
	return plan
}

// Settings is how to compute the sensitivities of the iteration that follows
// the given row, which is nil before iteration 0.
func Settings(s problem.Sensitivity, previous *table.Step) problem.Sensitivity {
	return PlanAfter(&problem.Problem{Sensitivity: s}, previous).Sensitivity
}

// bestToRead is −1 unless there is a finishing pass to start from the best design.
func bestToRead(s problem.Update, previous table.Step) int {
	if s.Polish || previous.NextPolish {
		return previous.Best
	}
	return -1
}

// Continues reports whether a run that went on after the last row of its
// history would go on in the same way under the iteration limit, the patience
// and the polish setting of s.
func Continues(s problem.Update, history []table.Step) bool {
	before, last := history[:len(history)-1], history[len(history)-1]
	phase, next := phaseOf(last), phaseAfter(last)
	if len(history) >= s.MaxIterations || !slices.Contains(Phases(s), next) {
		return false
	}
	stop := rules[phase].ends(s, before, last)
	if next != phase {
		return stop == Converged
	}
	return stop == ""
}

// Expected guesses how many iterations a run will have in all, given its latest row.
func Expected(s problem.Update, last table.Step) int {
	end := last.Best + s.Patience
	switch {
	case last.NextPolish:
		end = last.Iteration + 1
	case last.Best < 0:
		approach := math.Abs(last.Volume-s.Volume) / max(s.EvolutionRate, 1e-6)
		end = last.Iteration + int(math.Round(approach)) + s.Patience
	}
	return min(max(end, last.Iteration)+1, s.MaxIterations)
}
