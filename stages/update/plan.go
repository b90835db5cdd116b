package update

import (
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/phase"
	"fvsa/internal/solver"
)

// Plan is what an iteration needs that depends on the course of the run.
type Plan struct {
	// Sensitivity is how to compute its sensitivities.
	Sensitivity problem.Sensitivity
	// ByPhase says that the phase chose that, and so the previous row did.
	ByPhase bool
	// Best is the iteration whose design and sensitivities its update reads, or −1.
	Best int
	// Lead is the same for Input.Lead, the best design of the present attempt.
	Lead int
	// Provisional says that its design depends on whether it is the last that the
	// iteration limit allows, so that a new limit may replace it.
	Provisional bool
	// Expected guesses how many iterations the run will have in all.
	Expected int
}

// beforeStart stands for the last row of an empty history.
var beforeStart = table.Step{Iteration: -1, Best: -1, Volume: 1}

func lastOf(history []table.Step) table.Step {
	if len(history) == 0 {
		return beforeStart
	}
	return history[len(history)-1]
}

// PlanAfter is PlanFor from the last row alone, which is nil before iteration 0.
// One row is too little to tell Plan.Lead.
func PlanAfter(p *problem.Problem, previous *table.Step) Plan {
	if previous == nil {
		return PlanFor(p, nil)
	}
	return PlanFor(p, []table.Step{*previous})
}

// PlanFor plans the iteration that follows a history.
func PlanFor(p *problem.Problem, history []table.Step) Plan {
	s, last := p.Update, lastOf(history)
	name := phaseAfter(s, last)
	r, known := rules[name]
	if !known {
		r = start{} // the update will refuse the row
	}
	plan := Plan{
		Best: bestToRead(s, last), Lead: leadAfter(history), Provisional: name == phase.EarlyCut || unanalysed(last),
	}
	plan.Sensitivity, plan.ByPhase = r.method(p.Sensitivity)
	path := solver.Path(last.NextSolver)
	if len(history) == 0 {
		path = solver.PathOf(p.Solver.Method, solver.Whole)
	}
	if path.Iterative() && plan.Sensitivity.NeedsInverse() {
		plan.Sensitivity = estimates(plan.Sensitivity, path, last)
	}
	plan.ByPhase = plan.ByPhase || !solver.IsDirect(p.Solver.Method)
	plan.Expected = min(last.Iteration+1+remainingAfter(p, history), s.MaxIterations)
	return plan
}

// remainingAfter guesses how many iterations will follow a history.
func remainingAfter(p *problem.Problem, history []table.Step) (count int) {
	add := func(phases []string, last table.Step) {
		for _, name := range phases {
			if r, known := rules[name]; known {
				count += max(r.remaining(p.Update, last), 0)
			}
		}
	}
	last, phases := lastOf(history), phasesOf(p)
	name, present := phaseAfter(p.Update, last), indexOfAttempt(last.NextAttempt)
	if present >= 0 {
		last.Iteration = len(rowsOfAttempt(last.NextAttempt, history)) - 1
	}
	add(append([]string{name}, after(phases, name)...), last)
	for i := present + 1; i < certainAttempts && makesAttempts(p) && !phase.IsSteered(name); i++ {
		add(phase.Of(attempts[i].rule, true), beforeStart)
	}
	return count
}

// estimates stands in for settings that need the inverse, on a path that has none.
func estimates(s problem.Sensitivity, path solver.Path, last table.Step) problem.Sensitivity {
	s.Method, s.Diagnostics = "foci", false
	// A void's own strain overstates its worth about 1/ε times, unless it is condensed.
	if !path.Condensed() {
		s.VoidFactor *= max(problem.DefaultVoidFactor(s.Method), last.SoftKill)
	}
	return s
}

// Settings is how to compute the sensitivities of the iteration that follows
// the given row, which is nil before iteration 0.
func Settings(s problem.Sensitivity, previous *table.Step) problem.Sensitivity {
	return PlanAfter(&problem.Problem{Sensitivity: s}, previous).Sensitivity
}

// bestToRead is −1 unless a later phase may start from the best design.
func bestToRead(s problem.Update, previous table.Step) int {
	if s.Polish || previous.NextPolish || !phase.IsPaper(s.Rule) {
		return previous.Best
	}
	return -1
}

// unanalysed reports whether a run that ended one iteration after a row might
// have no 0/1 design whose true compliance is known.
func unanalysed(step table.Step) bool {
	return step.Best < 0 && (step.NextPhase == phase.Density || step.NextPhase == phase.Level) ||
		step.Best <= 0 && step.NextPhase == phase.Layout // the start is no answer to the least volume
}

// Continues reports whether a run that went on after the last row of its
// history would go on in the same way under the iteration limit, the patience
// and the polish setting of s.
func Continues(s problem.Update, history []table.Step) bool {
	last := lastOf(history)
	next, oneLeft := phaseAfter(s, last), len(history)+1 == s.MaxIterations
	switch {
	case next == phase.EarlyCut:
		return oneLeft
	case len(history) >= s.MaxIterations, oneLeft && unanalysed(last), last.NextAttempt != "" && !s.Polish:
		return false
	case last.Attempt != "":
		history = asOwnRun(last.Attempt, history)
	}
	r, known := rules[phaseOf(s, last.Phase, last.Polish)]
	expected := slices.Contains(phase.Of(s.Rule, s.Polish), next) ||
		phase.IsSteered(next) && (last.Phase != phase.Level || !s.Polish)
	return known && expected && r.continues(s, history[:len(history)-1], lastOf(history))
}
