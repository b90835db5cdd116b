package engine

import (
	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/pipeline/internal/rundir"
	"fvsa/stages/update"
)

// recall reads the tables that iteration n takes over from earlier ones.
func (l *loop) recall(n int) error {
	for _, stage := range Stages {
		for _, input := range stage.Inputs {
			f := input.table.At(input.at(l.engine, n))
			if _, made := maker(f); f.Iteration != none && made < n {
				if _, err := l.table(f); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// needs reports whether a stage must run. In a new run that is every stage
// whose target the iteration uses. In a resumed one, tables that are already
// on disk and still hold are read instead.
func (l *loop) needs(stage *Stage, n int) (bool, error) {
	target := stage.Target().At(n)
	if n > l.lastBegun {
		return l.uses(target), nil
	}
	whole := true
	for _, out := range stage.Outputs {
		if out.Table != target.Table && !l.uses(out.at(n)) {
			continue
		}
		finding, err := l.inspect(out.at(n))
		if err != nil {
			return false, err
		}
		whole = whole && finding.usable()
	}
	switch {
	case whole && stage == Update:
		// Only the update can tell whether the run stops, and it must where the path is new.
		return n >= l.lastEnded || !l.tables[target].foreign && !l.goesOn(steps.in(l.tables[target])), nil
	case !whole && !l.keeps(target):
		return false, l.dir.Remove(target) // it is computed if a later stage asks for it
	}
	return !whole, nil
}

// dropAfter removes the iterations that a run which stops at n does not reach.
func (l *loop) dropAfter(n int) error {
	for later := n + 1; later <= l.lastBegun; later++ {
		for _, t := range rundir.IterationTables {
			if _, finding, _ := open(l.dir, t.At(later)); finding.condition == foreign {
				return fault.Input("the run stops at iteration %d, but %s, and so it is not fvsa's to remove; "+
					"move it away and resume", n, finding)
			}
		}
	}
	return l.removeUnreached(n)
}

// removeUnreached deletes the iterations after n, and the result that they led to.
func (e *engine) removeUnreached(n int) error {
	if last := e.dir.Last(rundir.Step); last > n {
		e.logf("removing iterations %d to %d, which the run no longer reaches", n+1, last)
		if err := e.dir.RemoveResult(); err != nil {
			return err
		}
	}
	return e.dir.RemoveAfter(n)
}

// goesOn reports whether the limits let the run go on from a step as that step says.
func (e *engine) goesOn(step table.Step) bool {
	return update.Continues(e.problem.Update, append(e.history[:step.Iteration:step.Iteration], step))
}
