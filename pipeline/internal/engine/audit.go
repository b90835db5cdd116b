package engine

import (
	"context"
	"slices"

	"fvsa/formats/table"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/settings"
)

// Audit is the state of every file of a run.
type Audit struct {
	Faults  []Finding // in the order that a run writes files
	Foreign []Finding
	// Iterations is how many have ended; Finished, whether there is any part of a result.
	Iterations int
	Finished   bool

	history   []table.Step // with stand-ins for unusable steps
	lastBegun int
	diverges  int // where the present limits leave the run's path, or none
	retaken   int // updates before the last that the present limits decide in another way, at no loss
}

// auditStart checks the mesh stage's tables, which must be sound before any
// other can be read.
func auditStart(dir *rundir.Dir, now settings.Values) (lost []Finding, changes settings.Changes, err error) {
	files := startFiles(table.MeshTables)
	for i := 0; i < len(files); i++ {
		f := files[i]
		file, finding, err := open(dir, f)
		if file != nil {
			files = append(files, slices.DeleteFunc(rundir.MeshFiles(file.Optional...), func(named rundir.File) bool {
				return slices.Contains(files, named)
			})...)
		}
		switch {
		case err != nil:
			return nil, nil, err
		case !finding.usable():
			lost = append(lost, finding)
		case finding.condition == sound && f.Table != rundir.Topology && changes == nil:
			changes = meshSettings(now).ChangesFrom(settings.Recorded(file.Notes))
		}
	}
	return lost, changes, nil
}

// audit reads the whole run, and changes nothing.
func (e *engine) audit(ctx context.Context) (*Audit, error) {
	a := &Audit{Iterations: e.dir.Last(rundir.Step) + 1, diverges: none}
	a.Finished = e.dir.HasFinalFiles()
	for _, t := range rundir.IterationTables {
		a.lastBegun = max(a.lastBegun, e.dir.Last(t))
	}
	if result, err := e.dir.Result(); err == nil { // its last iterations may be gone altogether
		a.lastBegun = max(a.lastBegun, min(result.Iterations, e.problem.Update.MaxIterations)-1)
	}
	var gap []Finding // a missing file is a fault only if the run got past it
	for n := range a.lastBegun + 1 {
		planned := n == 0 || e.tables[rundir.Step.At(n-1)] != nil // or nothing says if there was an inverse
		for _, t := range rundir.IterationTables {
			finding, err := e.inspect(t.At(n))
			if err == nil {
				err = ctx.Err()
			}
			if err != nil {
				return nil, err
			}
			if finding.condition != missing {
				a.Faults, gap = append(a.Faults, gap...), nil
				a.add(finding)
			} else if e.keeps(finding.file) && (planned || t != rundir.Inverse) {
				gap = append(gap, finding)
			}
		}
		e.auditCourse(a, n)
	}
	if a.Finished {
		a.Faults = append(a.Faults, gap...)
	}
	a.history = e.history[:a.Iterations]
	e.history = a.history
	return a, e.auditEnd(a)
}

func (a *Audit) add(finding Finding) {
	switch finding.condition {
	case sound:
	case foreign:
		a.Foreign = append(a.Foreign, finding)
	default:
		a.Faults = append(a.Faults, finding)
	}
}

// auditCourse adds iteration n to the history, and checks that the present
// limits would have let the run go on from there as it did.
func (e *engine) auditCourse(a *Audit, n int) {
	step := e.tables[rundir.Step.At(n)]
	row := table.Step{Iteration: n, Best: none} // a stand-in
	if step != nil {
		row = steps.in(step)
	}
	overtaken := slices.ContainsFunc(a.Faults, func(f Finding) bool { return f.condition == outdated })
	e.history = append(e.history, row)
	if step != nil && !step.foreign && n+1 < a.Iterations && a.diverges == none && !overtaken && !e.goesOn(row) {
		if n+2 == a.Iterations && e.plan(n+1).Provisional {
			a.retaken++
		} else {
			a.diverges = n
		}
	}
	e.forget(n)
}

// firstUnsound is the iteration from which a resume has work to do. It always
// takes the last update again, as the limits may have changed.
func (a *Audit) firstUnsound() int {
	first := a.Iterations - 1 - a.retaken
	for _, fault := range a.Faults {
		if slices.Contains(rundir.IterationTables, fault.file.Table) {
			_, n := maker(fault.file)
			first = min(first, n)
		}
	}
	return max(first, 0)
}
