package engine

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/internal/phase"
	"fvsa/pipeline/internal/rundir"
)

// Request is one stage command. Every path but Dir may be empty, for the run's own file.
type Request struct {
	Dir       string
	Iteration int
	rundir.Sources
	Inputs  map[string]string // by Input.Name
	History string

	// If any of these is given, no other file is written. For the update, Out
	// is the next topology.
	Out, OutStep, OutHistory string

	UpdateInverse bool // selinv starts from the previous iteration's inverse
	Log           Log
}

func (r Request) redirected() bool { return r.Out+r.OutStep+r.OutHistory != "" }

// Outcome is what the update has to tell; the other stages leave it empty.
type Outcome struct {
	Step   *table.Step
	Result *rundir.Result // if that ended the run
}

// Execute runs one stage from files to files.
func (s *Stage) Execute(ctx context.Context, r Request) (Outcome, error) {
	e, err := s.open(r)
	if err != nil {
		return Outcome{}, err
	}
	if !r.redirected() {
		lock, err := rundir.LockShared(r.Dir)
		if err != nil {
			return Outcome{}, err
		}
		defer lock.Release()
	}
	c, err := abandonable(ctx, func() (*call, error) { return e.computeFromFiles(s, r) })
	if err != nil {
		return Outcome{}, err
	} else if s != Update {
		return Outcome{}, c.write(r.Out)
	}
	step := steps.in(c.target().entry)
	e.history = append(e.history, step)
	e.warnIfBroken(step)
	if r.redirected() {
		return Outcome{Step: &step}, c.writeUpdateElsewhere(r)
	}
	result, err := c.writeUpdate()
	return Outcome{&step, result}, err
}

func (s *Stage) open(r Request) (*engine, error) {
	if r.Iteration < 0 {
		return nil, fault.Input("--iter %d: iterations count from 0", r.Iteration)
	}
	dir, err := rundir.OpenWith(r.Dir, r.Sources)
	if err != nil {
		return nil, err
	}
	e, err := newEngine(dir, r.Log)
	if err == nil {
		e.elsewhere, e.updateInverse = r.Inputs, r.UpdateInverse
	}
	return e, err
}

// abandonable returns as soon as ctx ends, leaving work to the process's exit.
func abandonable(ctx context.Context, work func() (*call, error)) (*call, error) {
	var c *call
	done := make(chan error, 1)
	go func() {
		done <- fault.Catch(func() (err error) {
			c, err = work()
			return err
		})
	}()
	select {
	case err := <-done:
		return c, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (e *engine) computeFromFiles(s *Stage, r Request) (c *call, err error) {
	// In a run of one phase and one solver path, only the update cares for the history.
	p := e.problem
	phases := phase.ForGoals(p.Update.Rule, p.Update.Polish, p.Objective.Kind, len(p.Limits))
	if s.UsesHistory && r.Iteration > 0 && (s == Update || len(phases) > 1 || e.plan(0).ByPhase) {
		if e.history, err = e.historyBefore(r.Iteration, r.History); err != nil {
			return nil, err
		}
	}
	return e.compute(s, r.Iteration)
}

// historyBefore reads the first n rows, from the given file or else from the run.
func (e *engine) historyBefore(n int, path string) ([]table.Step, error) {
	if path != "" {
		file, err := rundir.ReadTable(path)
		if err != nil {
			return nil, err
		}
		rows, err := e.codec.DecodeHistory(file)
		if err == nil && len(rows) < n {
			err = fault.Input("%s has %d rows, but iteration %d follows %d others", path, len(rows), n, n)
		}
		return rows[:min(n, len(rows))], err
	}
	last, err := e.table(rundir.Step.At(n - 1))
	if err != nil {
		return nil, err
	}
	// The history's own file saves reading every step, if it is up to date.
	if rows, _ := e.dir.StoredHistory(); len(rows) >= n && rows[n-1] == steps.in(last) {
		return rows[:n], nil
	}
	rows := make([]table.Step, n)
	for i := range rows {
		step, err := e.table(rundir.Step.At(i))
		if err != nil {
			return nil, err
		}
		rows[i] = steps.in(step)
	}
	return rows, nil
}

// write stores the tables in their places in the run or, given a path, the target alone there.
func (c *call) write(path string) error {
	if path != "" {
		return rundir.WriteFile(path, c.target().writer(c.codecFor(path)))
	}
	for _, made := range c.made {
		if err := rundir.WriteUnsynced(c.dir.PathOf(made.file), made.writer(c.codec)); err != nil {
			return err
		}
	}
	return nil
}

// codecFor writes the format that a path's extension names, or else the run's.
func (e *engine) codecFor(path string) *table.Codec {
	format := table.Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
	if format == table.Parquet || format == table.Arrow {
		return table.NewCodecOfVersion(e.mesh, format, e.dir.Version())
	}
	return e.codec
}

// writeUpdate stores what the update made, with the history before it or the final files after.
func (c *call) writeUpdate() (*rundir.Result, error) {
	if c.stop != "" {
		if err := errors.Join(c.dir.RemoveResult(), c.removeUnreached(c.n)); err != nil {
			return nil, err
		}
		if err := c.write(""); err != nil {
			return nil, err
		}
		return c.finish(c.stop, rundir.WriteBytes)
	}
	// Repeating an earlier iteration to the same effect leaves the later ones' history alone.
	if stored, _ := c.dir.StoredHistory(); len(stored) <= c.n+1 || !slices.Equal(stored[:c.n+1], c.history) {
		if err := errors.Join(c.dir.RemoveResult(), c.writeHistory(c.history)); err != nil {
			return nil, err
		}
	}
	return nil, c.write("")
}

func (c *call) writeUpdateElsewhere(r Request) (err error) {
	if c.stop != "" {
		c.logf("the run stops here, so there is no next topology: %s", c.stop.Explain())
	}
	paths := map[rundir.Table]string{rundir.Topology: r.Out, rundir.Step: r.OutStep}
	for _, made := range c.made {
		if path := paths[made.file.Table]; path != "" && err == nil {
			err = rundir.WriteFile(path, made.writer(c.codecFor(path)))
		}
	}
	if err == nil && r.OutHistory != "" {
		err = rundir.WriteFile(r.OutHistory, historyWriter(c.codecFor(r.OutHistory), c.history))
	}
	return err
}
