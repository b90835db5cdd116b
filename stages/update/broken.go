package update

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"fvsa/formats/table"
	"fvsa/internal/solver"
	"fvsa/stages/internal/fem"
)

// brokenFactor is the two orders of magnitude that mark a broken load path.
const brokenFactor = 100

// broken reports whether the design has ceased to be a structure.
func (u *Updater) broken(in Input, step table.Step, objective fem.Objective) bool {
	// Compliance times volume changes little as a sound design is thinned, and
	// soars when the loads hang by a thread. For the least volume, the limits say what is too soft.
	for _, row := range in.History {
		if !row.Broken && !u.seeksLeastVolume() && scale(step)*step.Volume > brokenFactor*scale(row)*row.Volume {
			return true
		}
	}
	if u.followsDesign() { // under prescribed values, a break makes the energy vanish instead
		return objective.InVoids > brokenFactor*(objective.Energy-objective.InVoids)
	}
	// A break makes C leap, so most iterations need not add up the energy.
	if last := in.last(); len(in.History) > 0 && !last.Broken && step.Compliance < 2*last.Compliance {
		return false
	}
	return slices.Contains(in.Topology.Solid, false) && !solver.Path(step.Solver).Condensed() && u.restsOnVoids(in)
}

// restsOnVoids reports whether the voids hold nearly all the energy. They do at
// a gap or in a mechanism, but not in a heat sink, where they carry some load.
func (u *Updater) restsOnVoids(in Input) bool {
	var inSolids, inVoids float64
	for e, solid := range in.Topology.Solid {
		if w := energy(fem.Of(u.model), e, in.Displacement); solid {
			inSolids += w
		} else {
			inVoids += cmp.Or(in.Topology.SoftKill, u.softKill) * w
		}
	}
	return inVoids > brokenFactor*inSolids
}

// energy is ½ uᵀk u for the element as a solid, summed over the cases by weight.
func energy(m *fem.Model, e int, d *table.Displacement) (total float64) {
	mesh, el, k := m.Mesh, &m.Mesh.Elements[e], m.ElementMatrix(e)
	width := mesh.DofsPerNode()
	local := make([]float64, width*len(el.Nodes))
	for c, u := range d.Value {
		// A loose piece travels so far that rounding would pass for strain.
		for i := range local {
			axis := i % width
			local[i] = u[width*int(el.Nodes[i/width])+axis]
			if radial := axis == 0 && width > 1 && mesh.Materials[0].Axisymmetric; !radial {
				local[i] -= u[width*int(el.Nodes[0])+axis]
			}
		}
		for i, value := range local {
			left := floats.Dot(k.Stiffness[i*(i+1)/2:][:i], local[:i])
			total += mesh.Cases[c].Weight * value * (left + k.Diagonal(i)*value/2)
		}
	}
	return total
}
