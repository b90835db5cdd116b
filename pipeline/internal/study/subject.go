// Package study answers questions about one design: how good each sensitivity
// method is on it, and what switching some of its elements would do.
package study

import (
	"fmt"
	"time"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/pipeline/internal/memory"
	"fvsa/pipeline/internal/rundir"
	"fvsa/stages"
	"fvsa/stages/assemble"
	"fvsa/stages/selinv"
	"fvsa/stages/sensitivity"
	"fvsa/stages/solve"
	"fvsa/stages/variation"
)

// Subject is the design under study. All else is computed from it afresh, so
// it may come from a run that used any method or kept no matrices.
type Subject struct {
	Mesh     *table.Mesh
	Topology *table.Topology
	// Note says how the design differs from the one that its run analysed, if it does.
	Note string
	// Warn, if not nil, hears of a slow or unsound request before its work starts.
	Warn func(message string)
	// Progress, if not nil, hears of each task of a comparison as it begins.
	Progress func(task string, done, total int)

	model  *stages.Model
	k      *table.Matrix
	design *variation.Design

	tasksBegun, tasks int
}

// New solves the 0/1 design of a topology, with the problem's own voids.
func New(mesh *table.Mesh, softKill float64, t *table.Topology) (*Subject, error) {
	note := ""
	if t.Density != nil {
		note = fmt.Sprintf("iteration %d has densities; this studies their rough 0/1 cut, the column solid, "+
			"with the problem's own voids", t.Iteration)
	} else if t.SoftKill != 0 {
		note = fmt.Sprintf("iteration %d has a working soft_kill of %.3g; this studies it with the problem's own voids",
			t.Iteration, t.SoftKill)
	}
	t = &table.Topology{Iteration: t.Iteration, Solid: t.Solid}
	available, err := memory.Available()
	if err != nil {
		return nil, err
	}
	// Whatever the run's solver was, the questions asked here need the whole matrix.
	direct := &problem.Problem{Material: problem.Material{SoftKill: softKill}}
	s := &Subject{Mesh: mesh, Topology: t, Note: note, model: stages.NewModelFor(mesh, direct, available)}
	if s.design, err = variation.New(s.model, t); err != nil {
		return nil, err
	}
	s.k = assemble.Run(s.model, t)
	return s, nil
}

// Open solves the design of one iteration of a run.
func Open(dir *rundir.Dir, iteration int) (*Subject, error) {
	mesh, err := dir.Mesh()
	if err != nil {
		return nil, err
	}
	t, err := dir.Topology(iteration)
	if err != nil {
		return nil, err
	}
	return New(mesh, dir.Problem.Material.SoftKill, t)
}

// Compliance is the design's C.
func (s *Subject) Compliance() float64 { return s.design.Compliance() }

// Values finds every element's α. The time is what the method needs beyond the
// solve that all methods share, so it includes any selective inverse.
func (s *Subject) Values(settings problem.Sensitivity) (*table.Sensitivity, time.Duration, error) {
	in := sensitivity.Input{Topology: s.Topology}
	var err error
	if in.Displacement, err = solve.RunFor(s.model, s.k, s.Topology, s.Topology.Iteration); err != nil {
		return nil, 0, err
	}
	start := time.Now()
	if settings.NeedsInverse() {
		if in.Inverse, err = selinv.Run(s.model, s.k); err != nil {
			return nil, 0, err
		}
	}
	values, err := sensitivity.Run(s.model, settings, in)
	return values, time.Since(start), err
}

func (s *Subject) begin(task string) {
	if s.Progress != nil {
		s.Progress(task, s.tasksBegun, s.tasks)
	}
	s.tasksBegun++
}

// advise refuses settings that would take hours, and passes on any warnings.
func (s *Subject) advise(name string, settings problem.Sensitivity) error {
	warnings, err := sensitivity.Advice(s.model, settings)
	for _, warning := range warnings {
		if s.Warn != nil {
			s.Warn(name + ": " + warning)
		}
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}
