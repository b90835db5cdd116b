// Package assemble is the stage that turns a design into its stiffness matrix.
package assemble

import (
	"fvsa/formats/table"
	"fvsa/stages"
	"fvsa/stages/internal/fem"
)

// Pattern lists the entries of every stiffness matrix and selective inverse of
// the model. Voids keep some stiffness, so it does not depend on the design.
func Pattern(m *stages.Model) *table.Pattern { return fem.Of(m).Pattern() }

// Run returns K = Σ ε k_i + Σ x_i (1 − ε) k_i on the free dofs, where x_i is 0 or
// 1, or else the density to the power of the penalty. The topology must belong
// to the model's mesh.
func Run(m *stages.Model, t *table.Topology) *table.Matrix {
	return fem.For(m, t).Stiffness(t)
}
