package pipeline

import (
	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/verdict"
)

// Dir reads a run directory. It writes nothing and takes no lock, so it works
// while the run goes on, and from several goroutines. The error for a file that
// is not there wraps fs.ErrNotExist. Iterations count from 0.
type Dir struct {
	// Problem is the run's problem, with every default filled in.
	Problem *problem.Problem

	files *rundir.Dir
}

// Open reads the problem of the run in dir. The other files are read when asked
// for. If dir holds no run, the error wraps fs.ErrNotExist.
func Open(dir string) (*Dir, error) {
	files, err := catch(func() (*rundir.Dir, error) { return rundir.Open(dir) })
	if err != nil {
		return nil, err
	}
	return &Dir{Problem: files.Problem, files: files}, nil
}

// Mesh reads the tables under mesh/. Every call returns the same mesh, which
// must not be changed.
func (d *Dir) Mesh() (*table.Mesh, error) {
	return catch(func() (*table.Mesh, error) { return d.files.Mesh() })
}

// History has a row for every finished iteration, and may be empty.
func (d *Dir) History() ([]table.Step, error) {
	return catch(func() ([]table.Step, error) { return d.files.History() })
}

// Result reads result.json, which exists only once the run has ended. If the
// file has no verdict, that is worked out from the run's tables.
func (d *Dir) Result() (*Result, error) {
	return catch(func() (*Result, error) { return verdict.Read(d.files) })
}

// Topology reads an iteration's design.
func (d *Dir) Topology(iteration int) (*table.Topology, error) {
	return catch(func() (*table.Topology, error) { return d.files.Topology(iteration) })
}

// Displacement reads an iteration's solution under every load case.
func (d *Dir) Displacement(iteration int) (*table.Displacement, error) {
	return catch(func() (*table.Displacement, error) { return d.files.Displacement(iteration) })
}

// Sensitivity reads an iteration's sensitivities, before the filter.
func (d *Dir) Sensitivity(iteration int) (*table.Sensitivity, error) {
	return catch(func() (*table.Sensitivity, error) { return d.files.Sensitivity(iteration) })
}
