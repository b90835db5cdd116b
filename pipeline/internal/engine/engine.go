// Package engine drives the stages over a run directory: all in one process,
// one at a time from files, or again after an interruption.
//
// Start with iterate in loop.go, and the definitions in stage.go.
package engine

import (
	"fmt"
	"maps"
	"sync"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/internal/meshdata"
	"fvsa/pipeline/internal/memory"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/settings"
	"fvsa/stages"
	"fvsa/stages/filter"
	"fvsa/stages/mesh"
	"fvsa/stages/update"
)

// Log receives a line for the user. A nil Log drops it.
type Log func(line string)

func (l Log) printf(format string, args ...any) {
	if l != nil {
		l(fmt.Sprintf(format, args...))
	}
}

// engine is a run directory with the tables that are in memory. A run finds
// every input there; a stage command starts with none and reads files.
type engine struct {
	dir      *rundir.Dir
	problem  *problem.Problem
	settings settings.Values
	mesh     *table.Mesh
	codec    *table.Codec
	log      Log

	// Each of these is made on first use.
	model      func() *stages.Model
	filter     func() *filter.Filter
	updater    func() *update.Updater
	meshDigest func() string
	stated     func() mesh.Stated

	tables  map[rundir.File]*entry
	history []table.Step

	elsewhere     map[string]string // by input name, a path to read instead
	updateInverse bool              // selinv starts from the previous inverse
	unswapped     bool              // this process has made every table of the run
}

func newEngine(dir *rundir.Dir, log Log) (*engine, error) {
	mesh, err := dir.Mesh()
	if err != nil {
		return nil, err
	}
	p := dir.Problem
	if p.Filter.Radius == nil {
		return nil, fault.Input("the problem has no filter.radius, which the mesh stage fills in; copy it from the run's %s",
			rundir.ProblemFile)
	}
	available, err := memory.Available()
	if err != nil {
		return nil, err
	}
	model := sync.OnceValue(func() *stages.Model { return stages.NewModelFor(mesh, p, available) })
	codec, err := dir.Codec()
	e := &engine{
		dir: dir, problem: p, settings: settings.Of(p), mesh: mesh, codec: codec, log: log,
		model:      model,
		filter:     sync.OnceValue(func() *filter.Filter { return filter.New(mesh, p) }),
		updater:    sync.OnceValue(func() *update.Updater { return update.NewOn(model(), p) }),
		meshDigest: sync.OnceValue(func() string { return digest(feedMesh, mesh) }),
		tables:     map[rundir.File]*entry{},
	}
	e.stated = sync.OnceValue(e.restate)
	return e, err
}

func (e *engine) logf(format string, args ...any) { e.log.printf(format, args...) }

// plan is what the history so far asks of iteration n.
func (e *engine) plan(n int) update.Plan {
	if n < 1 || n > len(e.history) {
		return update.PlanFor(e.problem, nil)
	}
	return update.PlanFor(e.problem, e.history[:n])
}

// uses reports whether its iteration has any use for a table.
func (e *engine) uses(f rundir.File) bool {
	switch f.Table {
	case rundir.Reference:
		return len(e.mesh.References) > 0
	case rundir.Responses:
		return len(e.mesh.Responses) > 0
	case rundir.Adjoint:
		return meshdata.HasAdjoint(e.mesh)
	case rundir.Frequencies, rundir.Modes:
		return meshdata.Vibrates(e.mesh)
	}
	return f.Table != rundir.Inverse || e.plan(f.Iteration).Sensitivity.NeedsInverse()
}

// keeps reports whether a run writes a table to its directory.
func (e *engine) keeps(f rundir.File) bool {
	return e.uses(f) && (!f.Table.IsMatrix() || e.problem.Output.Keep == "all")
}

// fetch finds one input of iteration n; nil if the stage goes without.
func (e *engine) fetch(input *Input, n int) (*entry, error) {
	f := input.table.At(input.at(e, n))
	if f.Iteration == none {
		return nil, nil
	}
	if path := e.elsewhere[input.Name]; path != "" {
		return e.load(path, f)
	}
	if input.optional && e.tables[f] == nil && !e.dir.Has(f) {
		return nil, nil
	}
	return e.table(f)
}

// table finds one of the run's tables: in memory, in its file or, for a matrix
// that the run does not keep, by computing it.
func (e *engine) table(f rundir.File) (found *entry, err error) {
	if found = e.tables[f]; found != nil {
		return found, nil
	}
	path, exists := e.dir.Find(f)
	switch {
	case f.Table == rundir.Step && f.Iteration < len(e.history):
		found = steps.entry(e.history[f.Iteration])
	case exists:
		found, err = e.load(path, f)
	case f.Table.IsMatrix() && !e.keeps(f):
		var c *call
		if c, err = e.compute(maker(f)); err == nil {
			found = c.target().entry
		}
	default:
		err = e.missing(f)
	}
	if err != nil {
		return nil, err
	}
	e.tables[f] = found
	return found, nil
}

func (e *engine) load(path string, f rundir.File) (*entry, error) {
	file, err := rundir.ReadTable(path)
	if err != nil {
		return nil, err
	}
	found, err := decoders[f.Table](e, file, f.Iteration)
	if err == nil {
		found.foreign = isForeign(file, f)
	}
	return found, err
}

// missing is the error for a table that a stage needs, with the way to make it.
func (e *engine) missing(f rundir.File) error {
	stage, n := maker(f)
	if n < 0 || f.Iteration > e.dir.Last(rundir.Topology) {
		return e.dir.Missing(f)
	}
	return fault.Input("%s does not exist; make it with: %s", e.dir.PathOf(f), e.command(stage, n))
}

// command is the stage command as a user would type it.
func (e *engine) command(stage *Stage, n int) string {
	return fmt.Sprintf("fvsa %s %s --iter %d", stage.Name, rundir.Quote(e.dir.Path), n)
}

// forget drops the tables that no iteration after n reads, so that memory does
// not grow with the run.
func (e *engine) forget(n int) {
	next := e.plan(n + 1)
	maps.DeleteFunc(e.tables, func(f rundir.File, _ *entry) bool {
		return f.Table.IsMatrix() || f.Table == rundir.Displacement || f.Table == rundir.Reference ||
			f.Table == rundir.Adjoint || f.Iteration < n && f.Iteration != next.Best && f.Iteration != next.Lead
	})
}
