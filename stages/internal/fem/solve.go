package fem

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"fvsa/formats/table"
	"fvsa/internal/dofmap"
	"fvsa/internal/fault"
	"fvsa/internal/meshdata"
)

// Solve returns each load case's values on all dofs, the references' included.
// The design may be nil if no case follows it.
func (m *Model) Solve(k *table.Matrix, t *table.Topology) ([][]float64, error) {
	if t == nil && meshdata.AnyFollowsDesign(m.Mesh) {
		return nil, fault.Input("these loads or prescribed values depend on the design: give the solve its topology too")
	}
	parts, err := m.Split("stiffness matrix", k)
	if err != nil {
		return nil, err
	}
	u := make([][]float64, len(m.Mesh.Cases))
	for i, s := range m.Systems {
		solver, err := s.Solver(parts[i])
		if err != nil {
			return nil, err
		}
		solutions, err := s.Substitute(solver, t)
		if err != nil {
			return nil, err
		}
		for c, own := range solutions {
			u[s.Cases[c]] = own
		}
	}
	if c := m.Objective(t, u).Compliance; math.IsNaN(c) || math.IsInf(c, 0) {
		return nil, fault.Input("the compliance overflows: " +
			"choose units that bring the loads and the material's stiffness nearer to 1")
	}
	return u, nil
}

// Substitute solves one system's cases with the solver of a design's stiffness.
func (m *Model) Substitute(s Solver, t *table.Topology) ([][]float64, error) {
	u := m.Loads()
	for c, f := range u {
		if meshdata.FollowsDesign(&m.Mesh.Cases[c]) {
			m.addDesignLoads(f, c, t)
		}
		m.Maps()[c].Restrict(f)
	}
	err := s.Solve(u...)
	for c := range u {
		m.Maps()[c].Expand(u[c])
	}
	return u, err
}

// Loads returns the fixed load vector f of each case.
func (m *Model) Loads() [][]float64 {
	f := make([][]float64, len(m.Mesh.Cases))
	for c, loadCase := range m.Mesh.Cases {
		f[c] = make([]float64, dofmap.Size(m.Mesh))
		for _, load := range loadCase.Loads {
			f[c][load.Dof] = load.Value
		}
	}
	return f
}

// addDesignLoads adds the elements' own loads, less the forces that the prescribed values need.
func (m *Model) addDesignLoads(f []float64, c int, t *table.Topology) {
	prescribed := make([]float64, len(f))
	m.Maps()[c].Expand(prescribed)
	moved := func(dof int32) bool { return prescribed[dof] != 0 }
	for e := range m.Mesh.Elements {
		load, dofs := m.ElementLoad(c, e), m.Dofs().At(e)
		mass, _ := MassShare(t, e)
		for i, force := range load.Body {
			f[dofs[i]] += mass * force
		}
		if load.Rest != nil || slices.ContainsFunc(dofs, moved) {
			ht, strain, share := m.ElementFactor(e), m.Strain(e, load, prescribed), m.StiffnessShare(t, e)/(1-m.SoftKill)
			for j, dof := range dofs {
				f[dof] -= share * floats.Dot(ht.Col(j), strain)
			}
		}
	}
	for _, dof := range m.Mesh.Supports {
		f[dof] = 0
	}
}
