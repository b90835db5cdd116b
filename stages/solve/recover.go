package solve

import (
	"gonum.org/v1/gonum/floats"

	"fvsa/formats/table"
	"fvsa/stages"
	"fvsa/stages/internal/fem"
)

// Stress returns, by load case and by element, the von Mises stress at the
// centre, or the size of the heat flux. Every element is taken to be solid.
func Stress(m *stages.Model, u *table.Displacement) [][]float64 {
	model := fem.Of(m)
	maps, intensities := model.StressMaps(), make([][]float64, len(u.Value))
	for c := range intensities {
		for _, stress := range maps.Stresses(c, u.Value[c]) {
			intensities[c] = append(intensities[c], stress.Intensity(model.Mesh.Materials[0].Law))
		}
	}
	return intensities
}

// Stresses returns the stress in the solids of a design whose solution is u. A grey
// element has the same share of a solid's stress as of its stiffness.
func Stresses(m *stages.Model, t *table.Topology, u *table.Displacement) *table.Stress {
	model, s := fem.For(m, t), new(table.Stress)
	maps := model.StressMaps()
	for c := range u.Value {
		for e, stress := range maps.Stresses(c, u.Value[c]) {
			if !t.Solid[e] {
				continue
			}
			floats.Scale(model.StiffnessShare(t, e), stress[:])
			s.LoadCase, s.Element = append(s.LoadCase, int32(c)), append(s.Element, int32(e))
			for i, value := range stress {
				s.Components[i] = append(s.Components[i], value)
			}
			s.Intensity = append(s.Intensity, stress.Intensity(model.Mesh.Materials[0].Law))
		}
	}
	return s
}

// Reactions returns the forces of the supports on a design whose solution is u.
// The mesh leaves out the loads that lie on supports, so it takes each case's
// loads as the problem states them. If those are nil, it takes the mesh's.
func Reactions(m *stages.Model, t *table.Topology, u *table.Displacement, stated [][]table.Load) *table.Reaction {
	byCase := make([][]table.Load, len(u.Value))
	for _, s := range fem.For(m, t).Systems {
		for own, c := range s.Cases {
			loads := s.Mesh.Cases[own].Loads
			if stated != nil {
				loads = stated[c]
			}
			byCase[c] = s.Reactions(own, t, u.Value[c], loads)
		}
	}
	r := new(table.Reaction)
	for c, forces := range byCase {
		for _, force := range forces {
			r.LoadCase, r.Dof, r.Value = append(r.LoadCase, int32(c)), append(r.Dof, force.Dof), append(r.Value, force.Value)
		}
	}
	return r
}
