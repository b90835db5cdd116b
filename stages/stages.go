// Package stages holds what the stages of the pipeline share. Each stage is a
// package below this one: a function from tables and settings to tables.
package stages

import (
	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/phase"
	"fvsa/stages/internal/dense"
	"fvsa/stages/internal/fem"
)

// Model is an opaque handle on a mesh and on what the stages derive from it:
// element matrices, the sparsity pattern, its ordering and the latest factor.
// Each piece is built when first needed. Sharing a Model between stages and
// iterations saves time and never changes a result. It serves one stage at a time.
type Model = fem.Handle

// NewModel returns the model of a mesh whose voids keep the share softKill of
// their stiffness. The mesh must not change afterwards.
func NewModel(mesh *table.Mesh, softKill float64) *Model {
	return fem.NewHandle(mesh, softKill)
}

// NewModelFor is NewModel with the solver.method of a problem that the mesh stage has
// returned. A factor of more than memory bytes is refused, unless that is 0.
func NewModelFor(mesh *table.Mesh, p *problem.Problem, memory uint64) *Model {
	volume := phase.ExpectedVolume(p.Objective.Kind, p.Update.Volume)
	choice := fem.Choice{Method: p.Solver.Method, Volume: volume, Memory: memory}
	return fem.NewHandleWith(mesh, p.Material.SoftKill, choice)
}

// Kernel names the dense kernel in use. It fails if FVSA_KERNEL asks for one
// that is unknown or that this processor lacks.
func Kernel() (name string, err error) { return dense.Kernel() }
