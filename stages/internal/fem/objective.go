package fem

import (
	"gonum.org/v1/gonum/floats"

	"fvsa/formats/table"
	"fvsa/internal/meshdata"
	"fvsa/internal/parallel"
)

// An Objective is summed over the load cases by weight.
type Objective struct {
	Compliance float64 // minus the potential energy; under fixed loads, ½ fᵀu
	// Energy is that of the deformation. It is never negative, and so gives the
	// compliance a scale. Under fixed loads the two are equal.
	Energy  float64
	InVoids float64 // the voids' part of it; left at 0 under fixed loads
}

// Objective judges a design by its solution. Under fixed loads the design may be nil.
func (m *Model) Objective(t *table.Topology, u [][]float64) (sum Objective) {
	if !meshdata.AnyFollowsDesign(m.Mesh) {
		var work float64
		for c, own := range m.Mesh.Cases {
			for _, load := range own.Loads {
				work += own.Weight * load.Value * u[c][load.Dof]
			}
		}
		return Objective{Compliance: work / 2, Energy: work / 2}
	}
	for _, s := range m.Systems {
		for c, whole := range s.Cases {
			sum.add(s.Mesh.Cases[c].Weight, s.potential(c, t, u[whole]))
		}
	}
	return sum
}

func (o *Objective) add(weight float64, part Objective) {
	o.Compliance += weight * part.Compliance
	o.Energy += weight * part.Energy
	o.InVoids += weight * part.InVoids
}

// potential is Objective for one case. Heat counts from the case's lowest held
// or sink temperature, so that the zero of the scale plays no part.
func (m *Model) potential(c int, t *table.Topology, u []float64) (sum Objective) {
	own, heat := &m.Mesh.Cases[c], m.Mesh.DofsPerNode() == 1
	var datum float64
	if heat {
		datum, _ = meshdata.HeldRange(m.Mesh, own)
	}
	for _, load := range own.Loads {
		sum.Compliance += load.Value * (u[load.Dof] - datum)
	}
	m.ElementLoads()
	parts := make([]Objective, len(m.Mesh.Elements))
	parallel.Ranges(len(parts), 1024, func(lo, hi int) {
		for e := lo; e < hi; e++ {
			load, share := m.ElementLoad(c, e), m.StiffnessShare(t, e)/(1-m.SoftKill)
			mass, _ := MassShare(t, e)
			v := m.Strain(e, load, u)
			parts[e].Compliance = mass*load.BodyWork(m.Dofs().At(e), u) + share*(load.Offset-floats.Dot(v, v)/2)
			if load.Rest != nil && !heat { // free expansion counts too
				floats.Add(v, load.Rest)
			}
			if parts[e].Energy = share * floats.Dot(v, v) / 2; t.Density == nil && !t.Solid[e] {
				parts[e].InVoids = parts[e].Energy
			}
		}
	})
	for _, part := range parts {
		sum.add(1, part)
	}
	return sum
}

// Variation is α = C(solid) − C(void) for element e, given the solutions of one
// system before and after it switches. It is free of the cancellation in a
// difference of compliances, and summed over a set it serves for that set's switch.
func (m *Model) Variation(e int, u, switched [][]float64) float64 {
	var twice float64
	for c, loadCase := range m.Mesh.Cases {
		load, dofs := m.ElementLoad(c, e), m.Dofs().At(e)
		own := load.BodyWork(dofs, u[c]) + load.BodyWork(dofs, switched[c]) + 2*load.Offset
		twice += loadCase.Weight * (own - floats.Dot(m.Strain(e, load, u[c]), m.Strain(e, load, switched[c])))
	}
	return twice / 2
}
