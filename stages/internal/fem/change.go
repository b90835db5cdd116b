package fem

import (
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/dofmap"
)

// SolveChange overwrites each b, a further load on the nodes' dofs, with the motion
// that it adds under one system's supports. That system's matrix is k.
func (m *Model) SolveChange(k *table.Matrix, b ...[]float64) error {
	solver, err := m.Solver(k)
	if err != nil {
		return err
	}
	dofMap, all := m.Maps()[0], make([][]float64, len(b))
	for i := range b {
		all[i] = slices.Grow(slices.Clip(b[i]), len(m.Mesh.References))[:dofmap.Size(m.Mesh)]
		dofMap.Restrict(all[i])
		for dof, fixed := range dofMap.Fixed {
			if fixed {
				all[i][dof] = 0
			}
		}
	}
	err = solver.Solve(all...)
	for i := range b {
		dofMap.ExpandChange(all[i])
		copy(b[i], all[i])
	}
	return err
}
