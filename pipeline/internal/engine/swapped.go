package engine

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"

	"fvsa/formats/table"
	"fvsa/internal/solver"
	"fvsa/pipeline/internal/rundir"
)

// A stage is swapped if a user's program stands in for it. The Make rules say
// so in the environment. Afterwards only the tables tell.

// Variable is the one by which the Make rules swap the stage.
func (s *Stage) Variable() string { return "FVSA_" + strings.ToUpper(s.Name) }

// commandOf is what the Make rules run for a stage, and what they would by default.
func commandOf(s *Stage) (command, ours string) {
	ours = os.Getenv("fvsa_program") + " " + s.Name
	return cmp.Or(os.Getenv("fvsa_"+s.Name), ours), ours
}

// programReadsInverse reports whether a user's program stands in for a method that
// has the inverse. It may know nothing of phases, and so gets one in every iteration.
func (d *driver) programReadsInverse() bool {
	command, ours := commandOf(Sensitivity)
	return command != ours && d.problem.Sensitivity.NeedsInverse()
}

// suitSolver serves a program in place of a stage that deals with matrices. It may count
// on the whole mesh being solved, which only the direct method does in every iteration.
func (d Drive) suitSolver(dir *rundir.Dir) (*rundir.Dir, error) {
	stages, method := []*Stage{Assemble, Solve, Selinv, Sensitivity}, dir.Problem.Solver.Method
	i := slices.IndexFunc(stages, func(s *Stage) bool {
		command, ours := commandOf(s)
		return !strings.HasPrefix(command, ours)
	})
	if i < 0 || solver.IsDirect(method) {
		return dir, nil
	}
	if d.Problem == "" || statesSolver(d.Problem, d.Overrides) || dir.Last(rundir.Displacement) >= 0 {
		d.Log.printf("warning: with solver.method = %q most iterations leave out the nodes that touch no solid, "+
			"and give them a displacement of 0. Unless %s allows for that, start a run with solver.method = %q",
			method, stages[i].Variable(), solver.Direct)
		return dir, nil
	}
	d.Log.printf("note: solver.method: using %q instead, so that %s gets the whole mesh in every iteration",
		solver.Direct, stages[i].Variable())
	s, err := prepare(d.Problem, d.Dir, withDirectSolver(Options{Overrides: d.Overrides}))
	if err != nil {
		return nil, fmt.Errorf("%w\n%s needs that method, unless the problem states another", err, stages[i].Variable())
	}
	return s.recreate()
}

// author is who made a table.
type author int

const (
	nobody author = iota // or nobody that we know of
	ourStage
	usersProgram
)

// authorOf judges a stage's work in iteration n. A matrix may be large or deleted,
// so the footer of the table that was computed from it speaks for it.
func authorOf(dir *rundir.Dir, stage *Stage, n int) author {
	var files []rundir.File
	var matrix *Input
	switch stage {
	case Assemble:
		files, matrix = append(files, rundir.Displacement.At(n)), stiffness.Input
	case Selinv:
		files, matrix = append(files, rundir.Sensitivity.At(n)), inverse.Input
	case Update: // many a program only edits the design that ours wrote
		files = append(files, rundir.Topology.At(n+1), rundir.Step.At(n))
	default:
		files = append(files, stage.Target().At(n))
	}
	made := nobody
	for _, f := range files {
		if file, err := dir.Read(f); err == nil {
			made = max(made, authorIn(file, f, matrix))
		}
	}
	return made
}

func authorIn(file *table.File, f rundir.File, matrix *Input) author {
	switch {
	case matrix != nil && (!file.Sealed || file.Notes[inputPrefix+matrix.Name] == ""):
		return nobody
	case matrix != nil && file.Notes[foreignPrefix+matrix.Name] != "", isForeign(file, f):
		return usersProgram
	}
	return ourStage
}

// lastSwap is the last iteration up to n in which a program stood in for the stage, or
// none, and whether our stage has run since. With latestOnly it gives up once ours has.
func lastSwap(dir *rundir.Dir, stage *Stage, n int, latestOnly bool) (last int, replaced bool) {
	for ; n >= 0 && (!latestOnly || !replaced); n-- {
		switch authorOf(dir, stage, n) {
		case ourStage:
			replaced = true
		case usersProgram:
			// A single design that is put in by hand is no swap.
			if stage != Update || authorOf(dir, stage, n-1) == usersProgram {
				return n, replaced
			}
		}
	}
	return none, false
}

// SwappedStages lists those whose latest table is from a user's program.
func SwappedStages(dir *rundir.Dir) (stages []*Stage) {
	n := dir.Last(rundir.Topology)
	for _, stage := range Stages {
		if last, _ := lastSwap(dir, stage, n, true); last != none {
			stages = append(stages, stage)
		}
	}
	return stages
}

// swapWarnings tell of each stage of a finished run that began as a user's and ended as ours.
func (e *engine) swapWarnings() (warnings []string) {
	for _, stage := range Stages {
		if last, replaced := lastSwap(e.dir, stage, len(e.history)-1, false); replaced {
			warnings = append(warnings, fmt.Sprintf(
				"another program stood in for the %s stage at iteration %d, but fvsa's own stage did the iterations after it",
				stage.Name, last))
		}
	}
	return warnings
}
