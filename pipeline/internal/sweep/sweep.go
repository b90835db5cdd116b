// Package sweep runs many variants of a problem, each as an ordinary run
// directory, on local cores or as Slurm job arrays.
//
// The case directories are the only record of progress, so any process may be
// killed at any time, and the next Run does what is left.
package sweep

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/pipeline/internal/rundir"
)

// Executor is where cases run: Local or Slurm.
type Executor interface {
	// execute returns when no job is waiting or running. It calls progress,
	// from one goroutine at a time, with how many have ended.
	execute(ctx context.Context, out string, jobs []job, progress func(ended int)) error
}

// Options are the choices that do not affect results.
type Options struct {
	Executor Executor                  // nil for Local{}
	Progress func(finished, total int) // may be nil
	PlanOnly bool                      // write the table of cases, and run none
}

// tableInterval is how stale the table of cases may get while cases run.
const tableInterval = time.Minute

// Run does the cases of spec that out lacks, and writes the table of all. A
// case that fails is an Outcome, not an error.
func Run(ctx context.Context, spec *Spec, out string, options Options) ([]Outcome, error) {
	s, err := newSweep(spec)
	if err != nil {
		return nil, err
	}
	lock, err := claim(out)
	if err != nil {
		return nil, err
	}
	defer lock.Release()
	if err := cmp.Or(removeLeftovers(out), s.enrol(out)); err != nil {
		return nil, err
	}
	if err := s.record(); err != nil || options.PlanOnly {
		return s.outcomes, err
	}
	return s.outcomes, s.finish(ctx, options)
}

// finish runs the cases that are not Done, keeping the outcomes up to date.
func (s *sweep) finish(ctx context.Context, options Options) error {
	jobs, err := s.jobsLeft()
	if err != nil || len(jobs) == 0 {
		return err
	}
	reported := -1
	progress := func(ended int) {
		if time.Since(s.recorded) > tableInterval {
			_ = s.record() // a lasting failure shows at the end
		}
		if options.Progress != nil && ended != reported {
			options.Progress(len(s.cases)-len(jobs)+ended, len(s.cases))
		}
		reported = ended
	}
	progress(0)
	err = cmp.Or[Executor](options.Executor, Local{}).execute(ctx, s.out, jobs, progress)
	return cmp.Or(err, s.record())
}

type sweep struct {
	cases    []planned
	problems map[string]source // by the name that the cases use
	out      string
	legacy   bool      // the first release planned the sweep
	outcomes []Outcome // of cases
	recorded time.Time
}

// newSweep does all that can be done before the directory is touched.
func newSweep(spec *Spec) (*sweep, error) {
	cases, err := spec.expand()
	if err != nil {
		return nil, fault.Input("%s: %w", cmp.Or(spec.Name, "sweep"), err)
	}
	s := &sweep{cases: cases, problems: map[string]source{}}
	for _, c := range cases {
		if _, read := s.problems[c.problem]; read {
			continue
		}
		path, err := spec.resolve(c.problem)
		if err != nil {
			return nil, err
		}
		if s.problems[c.problem], err = readSource(path); err != nil {
			return nil, err
		}
	}
	if err := s.checkSome(); err != nil {
		return nil, fault.Input("%s: no case that was tried is valid: %w", cmp.Or(spec.Name, "sweep"), err)
	}
	return s, nil
}

// checkSome catches a mistake that would fail every case, such as a misspelt key.
func (s *sweep) checkSome() (err error) {
	const sample = 1000
	order := rand.New(rand.NewPCG(0, 0)).Perm(len(s.cases))
	for _, i := range order[:min(sample, len(order))] {
		if err = s.job(s.cases[i], "").check(); err == nil {
			break
		}
	}
	return err
}

func (s *sweep) job(c planned, dir string) job {
	j := job{Dir: dir, Problem: s.problems[c.problem]}
	if s.legacy {
		j.Overrides = slices.Clone(j.Problem.legacy)
	}
	for _, setting := range c.settings {
		j.Overrides = append(j.Overrides, setting.override)
	}
	return j
}

// claim locks a directory that is new, empty or a sweep's.
func claim(out string) (*rundir.Lock, error) {
	entries, err := os.ReadDir(out)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fault.Input("%w; choose another --out", err)
	}
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), ".") && !rundir.Exists(filepath.Join(out, planFile)) {
			return nil, fault.Input("%s is not a sweep's directory, and holds %s; give --out a new or empty directory",
				out, entry.Name())
		}
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return nil, err
	}
	return rundir.LockAlone(out)
}

// removeLeftovers deletes the temporary files of a sweep that was killed. Those
// inside a case's directory go when that case is taken up again.
func removeLeftovers(out string) error {
	folders := []string{out, filepath.Join(out, slurmFolder)}
	groups, _ := os.ReadDir(filepath.Join(out, casesFolder)) // it need not exist
	for _, group := range groups {
		folders = append(folders, filepath.Join(out, casesFolder, group.Name()))
	}
	return rundir.RemoveTemporaries(folders...)
}

// enrol gives the cases their places in the directory.
func (s *sweep) enrol(out string) error {
	register, err := loadRegister(out)
	if err != nil {
		return err
	}
	if err := register.assign(s.cases, s.problems); err != nil {
		return err
	}
	s.legacy = register.version == table.Version
	s.out, s.outcomes = out, make([]Outcome, len(s.cases))
	for i, c := range s.cases {
		s.outcomes[i] = newOutcome(out, c)
	}
	return register.save()
}

// record brings the outcomes and their table up to date.
func (s *sweep) record() error {
	refresh(s.outcomes)
	err := writeTable(s.out, CasesFile, table.Version, caseColumns(s.outcomes))
	s.recorded = time.Now()
	return err
}

func (s *sweep) jobsLeft() (jobs []job, err error) {
	out, err := filepath.Abs(s.out)
	for i, c := range s.cases {
		if s.outcomes[i].Status != Done {
			jobs = append(jobs, s.job(c, caseDir(out, c.id)))
		}
	}
	return jobs, err
}
