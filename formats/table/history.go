package table

import (
	"io"
	"slices"

	"fvsa/internal/frame"
)

// EncodeStep writes one iteration's row of the history.
func (c *Codec) EncodeStep(w io.Writer, step Step, notes Notes) error {
	return c.encode(w, stepTable, "update", notes, stepColumns([]Step{step})...)
}

// EncodeHistory writes the steps of all iterations so far.
func (c *Codec) EncodeHistory(w io.Writer, steps []Step, notes Notes) error {
	return c.encode(w, historyTable, "update", notes, stepColumns(steps)...)
}

func stepColumns(steps []Step) []frame.Column {
	columns := []frame.Column{
		field("iteration", steps, func(s *Step) int32 { return int32(s.Iteration) }),
		field("compliance", steps, func(s *Step) float64 { return s.Compliance }),
		field("volume", steps, func(s *Step) float64 { return s.Volume }),
		field("added", steps, func(s *Step) int32 { return int32(s.Added) }),
		field("removed", steps, func(s *Step) int32 { return int32(s.Removed) }),
		field("best", steps, func(s *Step) int32 { return int32(s.Best) }),
		field("broken", steps, func(s *Step) bool { return s.Broken }),
		field("polish", steps, func(s *Step) bool { return s.Polish }),
		field("next_polish", steps, func(s *Step) bool { return s.NextPolish }),
		field("batch", steps, func(s *Step) int32 { return int32(s.Batch) }),
	}
	if slices.ContainsFunc(steps, func(s Step) bool { return s.Energy != 0 }) {
		columns = append(columns, field("energy", steps, func(s *Step) float64 { return s.Energy }))
	}
	if slices.ContainsFunc(steps, func(s Step) bool { return s.Solver != "" || s.NextSolver != "" }) {
		columns = append(columns, field("solver", steps, func(s *Step) string { return s.Solver }),
			field("next_solver", steps, func(s *Step) string { return s.NextSolver }))
	}
	if slices.ContainsFunc(steps, func(s Step) bool { return s.Objective != 0 || s.Utilisation != 0 }) {
		columns = append(columns, field("objective", steps, func(s *Step) float64 { return s.Objective }),
			field("utilisation", steps, func(s *Step) float64 { return s.Utilisation }))
	}
	if slices.ContainsFunc(steps, func(s Step) bool { return s.Attempt != "" || s.NextAttempt != "" }) {
		columns = append(columns, field("attempt", steps, func(s *Step) string { return s.Attempt }),
			field("next_attempt", steps, func(s *Step) string { return s.NextAttempt }),
			field("leads", steps, func(s *Step) bool { return s.Leads }))
	}
	if !slices.ContainsFunc(steps, func(s Step) bool { return s.Phase != "" }) {
		return columns
	}
	return append(columns,
		field("phase", steps, func(s *Step) string { return s.Phase }),
		field("next_phase", steps, func(s *Step) string { return s.NextPhase }),
		field("soft_kill", steps, func(s *Step) float64 { return s.SoftKill }),
		field("step_size", steps, func(s *Step) float64 { return s.StepSize }),
		field("rejected", steps, func(s *Step) bool { return s.Rejected }),
	)
}

// DecodeStep reads the row of the given iteration.
func (c *Codec) DecodeStep(f *File, iteration int) (Step, error) {
	r := c.reader(f, stepTable)
	if f.Rows != 1 {
		r.fail("has %d rows: a step has one", f.Rows)
	}
	steps, err := r.steps(c.hasAddedColumns(f))
	if err != nil {
		return Step{}, err
	}
	if steps[0].Iteration != iteration {
		return Step{}, f.frame.Errorf("is the step of iteration %d, not %d: run the update stage again",
			steps[0].Iteration, iteration)
	}
	return steps[0], nil
}

// DecodeHistory reads the steps of iterations 0 onwards.
func (c *Codec) DecodeHistory(f *File) ([]Step, error) {
	r := c.reader(f, historyTable)
	r.sortBy("iteration", f.Rows)
	return r.steps(c.hasAddedColumns(f))
}

func (r *reader) steps(withPhases bool) ([]Step, error) {
	iteration, compliance, volume := r.ints("iteration"), r.floats("compliance"), r.floats("volume")
	added, removed, best := r.ints("added"), r.ints("removed"), r.ints("best")
	broken, batch := optional(r, r.bools, "broken"), optional(r, r.ints, "batch")
	polish, nextPolish := optional(r, r.bools, "polish"), optional(r, r.bools, "next_polish")
	if r.err != nil {
		return nil, r.err
	}
	steps := make([]Step, len(iteration))
	for i := range steps {
		if best[i] < -1 || best[i] > iteration[i] {
			r.fail("iteration %d has best = %d: it must be an iteration so far, or -1", iteration[i], best[i])
		}
		if batch[i] < 0 {
			r.fail("iteration %d has batch = %d: it cannot be negative", iteration[i], batch[i])
		}
		steps[i] = Step{
			Iteration: int(iteration[i]), Compliance: compliance[i], Volume: volume[i],
			Added: int(added[i]), Removed: int(removed[i]), Best: int(best[i]),
			Broken: broken[i], Polish: polish[i], NextPolish: nextPolish[i], Batch: int(batch[i]),
		}
	}
	if withPhases {
		r.phases(steps)
	}
	return result(r, steps)
}

func (r *reader) phases(steps []Step) {
	phase, next := optional(r, r.strings, "phase"), optional(r, r.strings, "next_phase")
	size, rejected := optional(r, r.floats, "step_size"), optional(r, r.bools, "rejected")
	softKill, energy := optional(r, r.floats, "soft_kill"), optional(r, r.floats, "energy")
	objective, utilisation := optional(r, r.floats, "objective"), optional(r, r.floats, "utilisation")
	solver, nextSolver := optional(r, r.strings, "solver"), optional(r, r.strings, "next_solver")
	attempt, nextAttempt := optional(r, r.strings, "attempt"), optional(r, r.strings, "next_attempt")
	leads := optional(r, r.bools, "leads")
	for i := 0; r.err == nil && i < len(steps); i++ {
		s := &steps[i]
		s.Phase, s.NextPhase, s.SoftKill, s.StepSize, s.Rejected = phase[i], next[i], softKill[i], size[i], rejected[i]
		s.Energy, s.Objective, s.Utilisation = energy[i], objective[i], utilisation[i]
		s.Solver, s.NextSolver = solver[i], nextSolver[i]
		s.Attempt, s.NextAttempt, s.Leads = attempt[i], nextAttempt[i], leads[i]
	}
}
