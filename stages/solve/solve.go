// Package solve is the stage that finds the displacements, or temperatures.
package solve

import (
	"fvsa/formats/table"
	"fvsa/internal/parallel"
	"fvsa/stages"
	"fvsa/stages/internal/element"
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
	model := fem.Of(m)
	if t != nil {
		if err := fem.For(m, t).CheckTopology(t); err != nil {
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

// Stress returns, by load case and by element, the von Mises stress at the
// centre, or the size of the heat flux. Every element is taken to be solid.
func Stress(m *stages.Model, u *table.Displacement) [][]float64 {
	stress := make([][]float64, len(u.Value))
	for c := range stress {
		stress[c] = stressOfCase(fem.Of(m), c, u.Value[c])
	}
	return stress
}

func stressOfCase(m *fem.Model, c int, u []float64) []float64 {
	stress, rises := make([]float64, len(m.Mesh.Elements)), m.Rises(&m.Mesh.Cases[c])
	parallel.Ranges(len(stress), 1024, func(lo, hi int) {
		var x [][3]float64
		var local []float64
		for e := lo; e < hi; e++ {
			x, local = m.Positions(x[:0], e), local[:0]
			for _, dof := range m.Dofs().At(e) {
				local = append(local, u[dof])
			}
			el := &m.Mesh.Elements[e]
			stress[e] = element.Stress(el.Kind, x, m.Mesh.Materials[el.Material], local, m.RisesAt(e, rises))
		}
	})
	return stress
}
