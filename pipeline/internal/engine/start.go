package engine

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/dofmap"
	"fvsa/internal/solver"
	"fvsa/pipeline/internal/loader"
	"fvsa/pipeline/internal/memory"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/settings"
	"fvsa/stages/mesh"
	"fvsa/stages/sensitivity"
)

// Run optimises a problem into a new directory.
func Run(ctx context.Context, problemPath, out string, options Options) (*rundir.Result, error) {
	s, lock, err := begin(ctx, problemPath, out, options, false)
	if err != nil {
		return nil, err
	}
	defer lock.Release()
	s.tables[rundir.Topology.At(0)] = topologies.entry(s.loaded.Topology)
	s.unswapped = true
	l := &loop{engine: s.engine, progress: options.Progress, lastBegun: none, lastEnded: none}
	return l.run(ctx)
}

// Mesh is the first stage: it makes a run directory that is ready for
// iteration 0. With replace, the directory may hold a run, whose iterations
// stay if they are also this problem's.
func Mesh(ctx context.Context, problemPath, out string, options Options, replace bool) error {
	_, lock, err := begin(ctx, problemPath, out, options, replace)
	if err == nil {
		lock.Release()
	}
	return err
}

// begin checks all it can before it creates anything, so a refusal leaves no half run.
func begin(ctx context.Context, path, out string, options Options, replace bool) (*setup, *rundir.Lock, error) {
	s, err := prepare(path, out, options)
	if err == nil {
		err = ctx.Err()
	}
	if err != nil {
		return nil, nil, err
	}
	lock, err := rundir.Claim(out, replace)
	if err != nil {
		return nil, nil, err
	}
	warnIfUnenforced(lock, options.Log)
	s.announce()
	if err := s.create(); err != nil {
		lock.Release()
		return nil, nil, err
	}
	return s, lock, nil
}

func warnIfUnenforced(lock *rundir.Lock, log Log) {
	if lock.Unenforced {
		log.printf("warning: this file system has no locks, so nothing keeps a second writer out")
	}
}

// setup is the output of the mesh stage, before it is written.
type setup struct {
	*engine
	loaded   *loader.Loaded
	warnings []string
}

// prepare runs the mesh stage in memory. A key that the problem leaves to its default
// does not make the run in out another, if that run is older than the key or has the
// direct solver for the sake of a swapped stage.
func prepare(path, out string, options Options) (*setup, error) {
	s, err := prepareWith(loader.Load, path, out, options)
	dir, absent := rundir.Open(out)
	if absent != nil {
		return s, err //nolint:nilerr // there is no run to keep to
	}
	stored := storedSettings(dir).Fixed()
	fits := func(s *setup, err error) bool { return err == nil && s.settings.Fixed().ChangesFrom(stored) == nil }
	load := loader.Load
	switch {
	case fits(s, err):
		return s, nil
	case settings.IsLegacy(dir.Problem):
		load = loader.LoadLegacy
	case dir.Problem.Solver.Method == solver.Direct && !statesSolver(path, options.Overrides):
		options = withDirectSolver(options)
	default:
		return s, err
	}
	if kept, err := prepareWith(load, path, out, options); fits(kept, err) {
		return kept, nil
	}
	return s, err
}

const solverKey = "solver.method"

func statesSolver(path string, overrides []string) bool {
	data, _ := memory.ReadFile(path) // a mesh file, like none, states nothing
	return problem.Stated(data, overrides)(solverKey) || problem.Stated(nil, overrides)(solverKey)
}

func withDirectSolver(options Options) Options {
	options.Overrides = append(slices.Clone(options.Overrides), solverKey+"="+solver.Direct)
	return options
}

func prepareWith(load loader.Func, path, out string, options Options) (*setup, error) {
	loaded, err := load(path, options.Overrides)
	if err != nil {
		return nil, err
	}
	e, err := newEngine(rundir.New(out, loaded.Problem, loaded.Mesh), options.Log)
	if err != nil {
		return nil, err
	}
	e.stated = func() mesh.Stated { return loaded.Stated }
	e.settings = e.settings.ByContent(func(name string) (string, bool) {
		return digest(feedBytes, loaded.Files[name]), true
	})
	advice, err := sensitivity.Advice(e.model(), e.problem.Sensitivity)
	return &setup{e, loaded, append(loaded.Warnings, advice...)}, err
}

// announce tells the user what is about to happen, and what it will take.
func (s *setup) announce() {
	for _, note := range s.loaded.Notes {
		s.logf("note: %s", note)
	}
	for _, warning := range s.warnings {
		s.logf("warning: %s", warning)
	}
	least, most := s.plan(0).Expected, s.problem.Update.MaxIterations
	disk := func(iterations int) string {
		return humanize.Bytes(uint64(min(float64(s.loaded.DiskPerIteration)*float64(iterations), 1e18)))
	}
	total := fmt.Sprintf("%s at the limit of %d", disk(most), most)
	if least < most {
		total = fmt.Sprintf("%s for the first %d and %s", disk(least), least, total)
	}
	s.logf("%d elements, %d free dofs; disk: about %s an iteration, so %s",
		len(s.mesh.Elements), dofmap.Unknowns(s.mesh), disk(1), total)
}

// create writes the problem, the mesh and the first design.
func (s *setup) create() error {
	if err := s.dir.RemoveLeftovers(); err != nil {
		return err
	}
	findings, changes, err := changesSinceStart(s.dir, s.settings)
	if err != nil {
		return err
	}
	if len(findings)+len(changes) > 0 {
		if len(changes) > 0 {
			s.logf("starting %s again, as the problem changes %s", s.dir.Path, changes)
		}
		if err := s.dir.RemoveComputed(); err != nil {
			return err
		}
	}
	files := map[string][]byte{}
	maps.Copy(files, s.loaded.Files)
	if len(s.warnings) > 0 {
		files[rundir.WarningsFile] = []byte(strings.Join(s.warnings, "\n") + "\n")
	}
	if err := s.dir.Create(files); err != nil {
		return err
	}
	for _, f := range startFiles(table.MeshTablesOf(s.mesh)) {
		if !s.dir.Has(f) {
			if err := s.write(f); err != nil {
				return err
			}
		}
	}
	return nil
}

// recreate is create for a directory that is open, and opens it again.
func (s *setup) recreate() (*rundir.Dir, error) {
	if err := s.create(); err != nil {
		return nil, err
	}
	return rundir.Open(s.dir.Path)
}

// startFiles are what the mesh stage writes for a mesh with the given tables.
func startFiles(meshTables []string) []rundir.File {
	return append(rundir.MeshFiles(meshTables...), rundir.Topology.At(0))
}

// write stores one of the startFiles.
func (s *setup) write(f rundir.File) error {
	return rundir.WriteFile(s.dir.PathOf(f), func(w io.Writer) error {
		if f.Table == rundir.Topology {
			return s.codec.EncodeTopology(w, s.loaded.Topology, notesOf(f, table.Notes{}))
		}
		return s.codec.EncodeMesh(w, string(f.Table), meshSettings(s.settings).Notes())
	})
}

// changesSinceStart is auditStart, with the first iteration's settings too.
func changesSinceStart(dir *rundir.Dir, now settings.Values) ([]Finding, settings.Changes, error) {
	findings, changes, err := auditStart(dir, now)
	for _, stage := range Stages {
		if len(stage.settings) == 0 || len(changes) > 0 {
			continue
		}
		if file, err := dir.Read(stage.Target().At(0)); err == nil && file.Sealed {
			changes = now.Within(stage.settings...).ChangesFrom(settings.Recorded(file.Notes))
		}
	}
	return findings, changes, err
}

// restoreStart computes again those of the mesh stage's tables that are lost.
func restoreStart(dir *rundir.Dir, lost []Finding, log Log) error {
	if len(lost) == 0 {
		return nil
	}
	report(lost, log)
	s, err := prepare(dir.Join(rundir.ProblemFile), dir.Path, Options{})
	if err != nil {
		return err
	}
	for _, f := range startFiles(table.MeshTablesOf(s.mesh)) {
		// An optional table goes unnoticed if all the footers that name it are lost too.
		if !dir.Has(f) || slices.ContainsFunc(lost, func(finding Finding) bool { return finding.file == f }) {
			if err := s.write(f); err != nil {
				return err
			}
		}
	}
	return nil
}
