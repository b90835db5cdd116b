// Package solve is the stage that finds the displacements, or temperatures.
package solve

import (
	"fvsa/formats/table"
	"fvsa/stages"
	"fvsa/stages/internal/fem"
)

// Run is RunFor where no load or prescribed value depends on the design, and
// fails on any other mesh.
func Run(m *stages.Model, k *table.Matrix, iteration int) (*table.Displacement, error) {
	return RunFor(m, k, nil, iteration)
}

// RunFor solves K u = f for every load case, where k is the stiffness of the
// design t. The model keeps the factor of k for the selinv stage.
func RunFor(m *stages.Model, k *table.Matrix, t *table.Topology, iteration int) (*table.Displacement, error) {
	model := fem.For(m, t)
	if t != nil {
		if err := model.CheckTopology(t); err != nil {
			return nil, err
		}
	}
	all, err := model.Solve(k, t)
	if err != nil {
		return nil, err
	}
	d, dofs := &table.Displacement{Iteration: iteration}, model.Mesh.Dofs()
	for _, u := range all {
		if d.Value = append(d.Value, u[:dofs]); len(u) > dofs {
			d.Reference = append(d.Reference, u[dofs:])
		}
	}
	return d, nil
}
