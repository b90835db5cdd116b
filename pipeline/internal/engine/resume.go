package engine

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"fvsa/internal/fault"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/settings"
)

// Resume takes a run to its end, computing only what its directory lacks.
func Resume(ctx context.Context, path string, options Options) (*rundir.Result, error) {
	stored, lock, err := openAlone(path, options.Log)
	if err != nil {
		return nil, err
	}
	defer lock.Release()
	r := &resumption{stored: stored, options: options}
	e, err := r.open()
	if err != nil {
		return nil, err
	}
	a, err := e.audit(ctx)
	if err != nil {
		return nil, err
	}
	if err := r.check(e, a); err != nil {
		return nil, err
	}
	if err := r.apply(e); err != nil {
		return nil, err
	}
	first := a.firstUnsound()
	a.announce(first, options.Log)
	e.history = slices.Clone(a.history[:first])
	clear(e.tables)
	l := &loop{engine: e, progress: options.Progress, lastBegun: a.lastBegun, lastEnded: a.Iterations - 1}
	if err := l.recall(first); err != nil {
		return nil, err
	}
	return l.run(ctx)
}

// openAlone opens a run as its only writer.
func openAlone(path string, log Log) (*rundir.Dir, *rundir.Lock, error) {
	if _, err := rundir.Open(path); err != nil { // no lock file goes into a stranger's folder
		return nil, nil, err
	}
	lock, err := rundir.LockAlone(path)
	if err != nil {
		return nil, nil, err
	}
	warnIfUnenforced(lock, log)
	dir, err := rundir.Open(path)
	if err == nil {
		err = dir.RemoveLeftovers()
	}
	if err != nil {
		lock.Release()
		return nil, nil, err
	}
	return dir, lock, nil
}

// resumption is a run as it is stored, and the changes that the user asks for.
type resumption struct {
	stored  *rundir.Dir
	options Options
}

// open applies the overrides in memory, and makes sure of the mesh.
func (r *resumption) open() (*engine, error) {
	dir, err := rundir.OpenWith(r.stored.Path, rundir.Sources{Overrides: r.options.Overrides})
	if err != nil {
		return nil, err
	}
	if changes := settings.Of(dir.Problem).Fixed().ChangesFrom(settings.Of(r.stored.Problem).Fixed()); changes != nil {
		return nil, r.refuse(changes, "changing %s would invalidate the iterations so far; "+
			"a resume can change only %s",
			changes, strings.Join(settings.Adjustable, ", "))
	}
	lost, changes, err := auditStart(dir, storedSettings(dir))
	if err != nil {
		return nil, err
	}
	if changes != nil {
		return nil, r.refuseEdit(Finding{Path: dir.Join("mesh"), condition: settingsChanged, changes: changes})
	}
	if err := restoreStart(dir, lost, r.options.Log); err != nil {
		return nil, err
	}
	return newEngine(dir, r.options.Log)
}

// check refuses to go on if that would falsify earlier iterations or lose a user's tables.
func (r *resumption) check(e *engine, a *Audit) error {
	if conflict := a.conflict(); conflict != nil {
		return r.refuseEdit(*conflict)
	}
	if a.diverges != none {
		return r.refuse(nil, "%s, which would invalidate the iterations after it", e.divergence(a))
	}
	if theirs := a.endangered(); theirs != nil {
		first := a.firstVectorFault()
		return fault.Input("%s. Computing it again could invalidate %s, which fvsa did not write.\n"+
			"Rebuild with the Make rules or the stage commands, starting with '%s'; "+
			"or delete the tables that fvsa did not write, and resume",
			first, theirs.Path, e.command(maker(first.file)))
	}
	return nil
}

// apply stores the overrides, so that the next resume has them too.
func (r *resumption) apply(e *engine) error {
	if string(e.problem.TOML()) == string(r.stored.Problem.TOML()) {
		return nil
	}
	if err := e.dir.RemoveResult(); err != nil { // it may no longer be the end
		return err
	}
	return rundir.WriteBytes(e.dir.Join(rundir.ProblemFile), e.problem.TOML())
}

func (r *resumption) refuseEdit(conflict Finding) error {
	return r.refuse(conflict.changes, "%s. Undo that change to resume", conflict)
}

// refuse ends with the command that starts a new run with the wanted settings.
func (r *resumption) refuse(changes settings.Changes, format string, args ...any) error {
	dir := r.stored
	words := []string{"fvsa", "run", dir.Join(rundir.ProblemFile), "--out", unusedPath(dir.Path)}
	for _, override := range r.options.Overrides {
		words = append(words, "--set", override)
	}
	how := "To start a new run instead"
	if last := dir.Last(rundir.Topology); last >= 0 && !changes.AffectGeometry() {
		design, _ := dir.Find(rundir.Topology.At(last))
		words = append(words, "--set", "initial.file="+design)
		how += fmt.Sprintf(", from the design of iteration %d or of any other", last)
	}
	for i, word := range words {
		words[i] = rundir.Quote(word)
	}
	return fault.Input("%s.\n%s:\n  %s", fmt.Sprintf(format, args...), how, strings.Join(words, " "))
}

// unusedPath is a free name beside a directory.
func unusedPath(path string) string {
	stem := filepath.Clean(path)
	if base := filepath.Base(stem); base == "." || base == ".." {
		stem, _ = filepath.Abs(stem)
	}
	for i := 2; ; i++ {
		if next := fmt.Sprintf("%s-%d", stem, i); !rundir.Exists(next) {
			return next
		}
	}
}

func (e *engine) divergence(a *Audit) string {
	u := e.problem.Update
	return fmt.Sprintf("with update.max_iterations = %d, update.patience = %d and update.polish = %t, "+
		"the run would have gone another way at iteration %d", u.MaxIterations, u.Patience, u.Polish, a.diverges)
}

// conflict is the first table made with other settings than the problem's, or nil.
func (a *Audit) conflict() *Finding {
	return find(a.Faults, func(f Finding) bool { return f.condition == settingsChanged })
}

// firstVectorFault is the first fault whose repair can change later tables, or nil.
func (a *Audit) firstVectorFault() *Finding {
	return find(a.Faults, func(f Finding) bool {
		return slices.Contains(rundir.IterationTables, f.file.Table) && !f.file.Table.IsMatrix()
	})
}

// endangered is the first of the user's tables that follows such a fault, or
// nil. Nothing records what it was made from, so it might no longer hold.
func (a *Audit) endangered() *Finding {
	fault := a.firstVectorFault()
	return find(a.Foreign, func(f Finding) bool { return fault != nil && position(f.file) > position(fault.file) })
}

func position(f rundir.File) int {
	return f.Iteration*len(rundir.IterationTables) + slices.Index(rundir.IterationTables, f.Table)
}

func find(findings []Finding, test func(Finding) bool) *Finding {
	if i := slices.IndexFunc(findings, test); i >= 0 {
		return &findings[i]
	}
	return nil
}

func (a *Audit) announce(first int, log Log) {
	report(a.Faults, log)
	if count := len(a.Foreign); count > 0 {
		log.printf("%d table(s) that fvsa did not write, such as %s, stay as they are; "+
			"what is computed from here on uses fvsa's own stages", count, a.Foreign[0].Path)
	}
	switch {
	case len(a.Faults) > 0:
		log.printf("recomputing from iteration %d", first)
	case !a.Finished:
		log.printf("resuming after %d iteration(s)", a.Iterations)
	}
}
