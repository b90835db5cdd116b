package fem

import (
	"math"

	"fvsa/formats/table"
	"fvsa/internal/dofmap"
	"fvsa/internal/parallel"
	"fvsa/stages/internal/element"
)

// buildElementMasses gives the mass matrix of each class of congruent elements.
func (m *Model) buildElementMasses() [][]float64 {
	classes := m.ElementMatrices().All
	masses := make([][]float64, len(classes))
	parallel.Ranges(len(classes), 256, func(lo, hi int) {
		for class := lo; class < hi; class++ {
			e := classes[class].example
			own := &m.Mesh.Elements[e]
			masses[class] = element.Mass(own.Kind, m.Positions(nil, e), m.Mesh.Materials[own.Material])
		}
	})
	return masses
}

// faintest is the ratio of stiffness to density under which an element loses its inertia.
const faintest = 0.01

// InertiaShare is the part of its mass that vibrates with an element, and the derivative
// by its density. It fades faster than MassShare, as no mode may live in faint material.
func InertiaShare(t *table.Topology, e int) (share, slope float64) {
	if t.Density == nil {
		return MassShare(t, e)
	}
	const floor = faintest * faintest
	square := math.Pow(t.Density[e], 2*(t.Penalty-1))
	kept := (1 + floor) * square / (square + floor)
	return t.Density[e] * kept, kept * (1 + 2*(t.Penalty-1)*floor/(square+floor))
}

// Mass returns the product with a design's mass matrix, point masses included.
func (m *Model) Mass(t *table.Topology) func(x []float64) []float64 {
	shares := make([]float64, len(m.Mesh.Elements))
	for e := range shares {
		shares[e], _ = InertiaShare(t, e)
	}
	masses, class, width := m.elementMasses(), m.ElementMatrices().Of, m.Mesh.DofsPerNode()
	motions := m.massMotions()
	return func(x []float64) []float64 {
		y := make([]float64, len(x))
		for e, share := range shares {
			if share == 0 {
				continue
			}
			nodes, mass := m.Mesh.Elements[e].Nodes, masses[class[e]]
			for a, node := range nodes {
				for axis := range width {
					y[width*int(node)+axis] += share * gatherDot(mass[a*len(nodes):], nodes, x[axis:], width)
				}
			}
		}
		for i, point := range m.Mesh.Masses {
			motion := 0.0
			for _, t := range motions[i] {
				motion += t.Coefficient * x[t.Dof]
			}
			for _, t := range motions[i] {
				y[t.Dof] += point.Mass * motion * t.Coefficient
			}
		}
		return y
	}
}

// massMotions gives the motion of each point mass in terms of the nodes' dofs.
func (m *Model) massMotions() [][]table.Term {
	motions := make([][]table.Term, len(m.Mesh.Masses))
	for i, point := range m.Mesh.Masses {
		if int(point.Dof) < m.Mesh.Dofs() {
			motions[i] = []table.Term{{Dof: point.Dof, Coefficient: 1}}
			continue
		}
		shares := make([]float64, dofmap.Size(m.Mesh))
		shares[point.Dof] = 1
		dofmap.MoveToNodes(m.Mesh, shares)
		for dof, share := range shares[:m.Mesh.Dofs()] {
			if share != 0 {
				motions[i] = append(motions[i], table.Term{Dof: int32(dof), Coefficient: share})
			}
		}
	}
	return motions
}

// Inertia is xᵀM_i x for one element as a solid, and sets forces to M_i x. Those of its nodes
// that are not among the given ones have no motion of their own, and take the mean of the others'.
func (m *Model) Inertia(forces []float64, e int, x []float64, moving []bool) (sum float64) {
	nodes, mass, width := m.Mesh.Elements[e].Nodes, m.elementMasses()[m.ElementMatrices().Of[e]], m.Mesh.DofsPerNode()
	for axis := range width {
		var total, count float64
		for _, node := range nodes {
			if moving[node] {
				total, count = total+x[width*int(node)+axis], count+1
			}
		}
		motion := func(node int32) float64 {
			if moving[node] {
				return x[width*int(node)+axis]
			}
			return total / max(count, 1)
		}
		for a, node := range nodes {
			force := 0.0
			for b, other := range nodes {
				force += mass[a*len(nodes)+b] * motion(other)
			}
			forces[width*a+axis], sum = force, sum+force*motion(node)
		}
	}
	return sum
}

func gatherDot(row []float64, nodes []int32, x []float64, width int) (sum float64) {
	for b, node := range nodes {
		sum += row[b] * x[width*int(node)]
	}
	return sum
}
