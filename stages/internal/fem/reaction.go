package fem

import (
	"gonum.org/v1/gonum/floats"

	"fvsa/formats/table"
	"fvsa/internal/dofmap"
)

// Reactions gives the forces of the supports on a design, by ascending dof, for
// the solution u of one of a system's cases under the given nodal loads.
func (m *Model) Reactions(c int, t *table.Topology, u []float64, loads []table.Load) (reactions []table.Load) {
	held := m.heldDofs(c)
	force := m.internalForces(c, t, u)
	for _, load := range loads {
		force[load.Dof] -= load.Value
	}
	// What is out of balance comes from supports and from constraints. The
	// constraints' part does no work in any motion that they allow, so it cancels
	// when the forces are handed on to dofs among which are all the held ones.
	_, links := dofmap.Without(nil, m.Mesh.Constraints, func(dof int32) bool { return !held[dof] })
	links.Restrict(force)
	for dof, value := range force {
		if held[dof] {
			reactions = append(reactions, table.Load{Dof: int32(dof), Value: value})
		}
	}
	return reactions
}

// heldDofs marks those that a support acts on. An equation of one term is a support too.
func (m *Model) heldDofs(c int) []bool {
	held := make([]bool, dofmap.Size(m.Mesh))
	for _, dof := range m.Mesh.Supports {
		held[dof] = true
	}
	for _, support := range m.Mesh.Cases[c].Constraints {
		for _, term := range support.Terms {
			held[term.Dof] = true
		}
	}
	for _, equation := range m.Mesh.Constraints {
		if len(equation.Terms) == 1 {
			held[equation.Terms[0].Dof] = true
		}
	}
	return held
}

// internalForces is Ku less the elements' own loads, on all dofs.
func (m *Model) internalForces(c int, t *table.Topology, u []float64) []float64 {
	force := make([]float64, dofmap.Size(m.Mesh))
	for e := range m.Mesh.Elements {
		load, dofs := m.ElementLoad(c, e), m.Dofs().At(e)
		ht, strain, share := m.ElementFactor(e), m.Strain(e, load, u), m.StiffnessShare(t, e)/(1-m.SoftKill)
		for j, dof := range dofs {
			force[dof] += share * floats.Dot(ht.Col(j), strain)
		}
		mass, _ := MassShare(t, e)
		for j, weight := range load.Body {
			force[dofs[j]] -= mass * weight
		}
	}
	return force
}
