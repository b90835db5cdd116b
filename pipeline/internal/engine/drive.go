package engine

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"fvsa/internal/fault"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/verdict"
	"fvsa/stages/update"
)

// Drive describes the loop of the Make rules. Make cannot know how many
// iterations there will be, so it is called once for each, on the rules of that
// iteration alone: no recursion deepens, and the time is linear.
type Drive struct {
	Dir       string
	Problem   string   // the file that the directory should follow from, if any
	Overrides []string // of that file
	Make      []string // the command, to which the iteration's variables are added
	Until     int      // the last iteration to build; negative for all
	DryRun    bool     // Make was given -n or -q

	Stdout, Stderr io.Writer
	Log            Log
}

// ErrOutOfDate is the answer of a dry run to make -q.
var ErrOutOfDate = errors.New("the run is not up to date")

// driver is a Drive at work.
type driver struct {
	*engine
	Drive
	environment []string
	coarse      bool // Make sees whole seconds only
}

// Run calls Make until the run stops.
func (d Drive) Run(ctx context.Context) error {
	if d.DryRun {
		return d.rehearse(ctx)
	}
	dir, lock, err := openAlone(d.Dir, d.Log)
	if err != nil {
		return err
	}
	defer lock.Release()
	lent, err := lock.Lend()
	if err != nil {
		return err
	}
	if dir, err = d.follow(dir); err != nil {
		return err
	}
	e, err := d.reconcile(dir)
	if err != nil {
		return err
	}
	return (&driver{e, d, append(os.Environ(), lent), d.seesWholeSeconds(ctx)}).loop(ctx)
}

// rehearse shows the first iteration that has work. What follows depends on its results.
func (d Drive) rehearse(ctx context.Context) error {
	dir, err := rundir.Open(d.Dir)
	if err != nil {
		return nil // Make has shown the command that creates it
	}
	e, err := newEngine(dir, d.Log)
	if err != nil {
		return err
	}
	return (&driver{e, d, os.Environ(), d.seesWholeSeconds(ctx)}).loop(ctx)
}

// follow makes sure that the directory is a run of the problem, and one that the swapped stages can do.
func (d Drive) follow(dir *rundir.Dir) (*rundir.Dir, error) {
	if d.Problem == "" {
		return d.suitSolver(dir)
	}
	s, err := prepare(d.Problem, d.Dir, Options{Overrides: d.Overrides})
	if err != nil {
		return nil, err
	}
	if barelyOlder(dir.Join(rundir.ProblemFile), d.Problem) { // Make should have run the mesh stage
		s.log = d.Log
		dir, err = s.recreate()
	} else {
		err = d.checkProblem(s, dir)
	}
	if err != nil {
		return nil, err
	}
	return d.suitSolver(dir)
}

// checkProblem catches what timestamps cannot: another problem file, or other
// overrides, for a directory that is newer than both.
func (d Drive) checkProblem(s *setup, dir *rundir.Dir) error {
	stored := storedSettings(dir)
	advice := fmt.Sprintf("to apply %s, touch it; to go on with %s, leave out CONFIG",
		d.Problem, dir.Join(rundir.ProblemFile))
	if changes := s.settings.Fixed().ChangesFrom(stored.Fixed()); changes != nil {
		return fault.Input("%s holds a run of another problem: %s changes %s.\nChoose another OUT; or, %s",
			d.Dir, d.Problem, changes, advice)
	}
	s.settings["output.keep"] = stored["output.keep"] // a prune is no surprise
	if changes := s.settings.ChangesFrom(stored); changes != nil {
		d.Log.printf("warning: %s is newer than %s, so the change of %s is not applied; %s",
			d.Dir, d.Problem, changes, advice)
	}
	return nil
}

// reconcile restores lost mesh tables, and starts again if problem.toml was
// edited in a way that the iterations do not survive.
func (d Drive) reconcile(dir *rundir.Dir) (*engine, error) {
	lost, changes, err := changesSinceStart(dir, storedSettings(dir))
	if err != nil {
		return nil, err
	}
	if changes == nil {
		if err := restoreStart(dir, lost, d.Log); err != nil {
			return nil, err
		}
		return newEngine(dir, d.Log)
	}
	s, err := prepare(dir.Join(rundir.ProblemFile), d.Dir, Options{Log: d.Log})
	if err != nil {
		return nil, err
	}
	return s.engine, s.create()
}

func (d *driver) loop(ctx context.Context) error {
	mustWait := d.coarse && !d.DryRun
	for n := 0; d.Until < 0 || n <= d.Until; n++ {
		variables := d.variables(n)
		if d.make(ctx, io.Discard, io.Discard, append(variables, "--question")) != nil {
			if mustWait {
				awaitNextSecond()
				mustWait = false
			}
			if err := d.build(ctx, n, variables); err != nil || d.DryRun {
				return err
			}
		}
		step, err := d.dir.Step(n)
		if err != nil {
			return err
		}
		d.history = append(d.history, step)
		switch {
		case d.finishedAt(n):
			return d.restoreFinalTables()
		case !d.dir.Has(rundir.Topology.At(n + 1)):
			return d.finishForProgram(n, verdict.StoppedByProgram)
		case n+1 >= d.problem.Update.MaxIterations:
			return d.finishForProgram(n, update.Limit)
		}
	}
	return nil
}

// variables tell the rules which iteration to build, and what timestamps cannot.
func (d *driver) variables(n int) []string {
	when := func(condition bool, value string) string {
		if condition {
			return value
		}
		return ""
	}
	var overlooked []string
	if d.coarse {
		overlooked = d.overlooked(n)
	}
	return []string{
		"FVSA_DIR=" + d.Dir,
		"FVSA_ITER=" + strconv.Itoa(n),
		"FVSA_THIS=" + rundir.Number(n),
		"FVSA_NEXT=" + rundir.Number(n+1),
		"FVSA_PREVIOUS=" + when(n > 0, rundir.Number(n-1)),
		"FVSA_FORMAT=" + d.problem.Output.Format,
		"FVSA_KEEP=" + d.problem.Output.Keep,
		"FVSA_INVERSE=" + when(d.uses(rundir.Inverse.At(n)) || d.programReadsInverse(), "yes"),
		"FVSA_DECIDE=" + when(d.undecided(n), "yes"),
		"FVSA_STALE=" + strings.Join(overlooked, " "),
	}
}

// undecided reports whether the update must run even if its step is new enough:
// what should follow the step is missing, or the limits have changed.
func (d *driver) undecided(n int) bool {
	file, finding, err := open(d.dir, rundir.Step.At(n))
	if err != nil || !finding.usable() {
		return true
	}
	if d.finishedAt(n) {
		return false
	}
	if !d.dir.Has(rundir.Topology.At(n + 1)) {
		return true
	}
	step, err := d.codec.DecodeStep(file, n)
	return err == nil && file.Sealed && !d.goesOn(step)
}

// finishedAt reports whether the final files are there, end with iteration n,
// and are no older than its step or the limits.
func (d *driver) finishedAt(n int) bool {
	result, err := d.dir.Result()
	if err != nil || result.Iterations != n+1 {
		return false
	}
	path := d.dir.Join(rundir.ResultFile)
	return d.dir.Has(historyFile) && d.dir.Has(bestFile) && rundir.Exists(d.dir.Join(rundir.PictureFile)) &&
		!older(path, d.dir.PathOf(rundir.Step.At(n))) && !older(path, d.dir.Join(rundir.ProblemFile))
}

// older reports whether both files exist and the first is the older.
func older(first, second string) bool {
	a, errA := os.Stat(first)
	b, errB := os.Stat(second)
	return errA == nil && errB == nil && a.ModTime().Before(b.ModTime())
}

// build has Make bring iteration n up to date.
func (d *driver) build(ctx context.Context, n int, variables []string) error {
	err := d.make(ctx, d.Stdout, d.Stderr, variables)
	var exit *exec.ExitError
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case d.DryRun && errors.As(err, &exit) && exit.ExitCode() == 1:
		return ErrOutOfDate
	case err != nil:
		return fmt.Errorf("make failed in iteration %d: %w", n, err)
	case d.DryRun:
		return nil
	}
	return d.removeStrayMatrices(n)
}

// removeStrayMatrices deletes those that the rules do not answer for. They date
// from an earlier path, or from a Make that was killed before it removed them.
func (d *driver) removeStrayMatrices(n int) (err error) {
	strays := matrices(n)
	if d.problem.Output.Keep != "all" {
		strays = append(strays, matrices(n-1)...)
	}
	for _, f := range strays {
		if !d.keeps(f) && (d.problem.Output.Keep != "all" || !d.programReadsInverse()) {
			err = errors.Join(err, new(Pruned).remove(d.dir, f))
		}
	}
	return err
}

func (d *driver) make(ctx context.Context, stdout, stderr io.Writer, arguments []string) error {
	command := exec.CommandContext(ctx, d.Make[0], slices.Concat(d.Make[1:], arguments)...)
	command.Env, command.Stdout, command.Stderr = d.environment, stdout, stderr
	command.Cancel = func() error { return command.Process.Signal(syscall.SIGTERM) } // it must remove what is half made
	return command.Run()
}

// finishForProgram writes the final files that a user's own update does not.
func (d *driver) finishForProgram(n int, stop update.Stop) error {
	if d.DryRun {
		return nil
	}
	if err := d.removeUnreached(n); err != nil {
		return err
	}
	_, err := d.finish(stop, rundir.WriteBytes)
	return err
}
