package element

import "fvsa/formats/table"

// Stiffness gives the n×n stiffness or conductance matrix, thickness included,
// where n is the number of dofs. It is symmetric to the last bit.
func Stiffness(kind table.Kind, x [][3]float64, m table.Material) []float64 {
	s := shapes[kind]
	l := lawOf(m, s.Dimension)
	n := len(x) * l.dofs
	k := make([]float64, n*n)
	g := scratch(new([stackNodes]vector), len(x))
	for p := range s.quadrature {
		volume := s.gradients(g, &s.quadrature[p], x)
		if s.Dimension == 2 {
			volume *= m.Thickness
		}
		for a := range x {
			for i := range l.dofs {
				row := k[(a*l.dofs+i)*n:]
				for b := range a + 1 {
					for j := range l.dofs {
						row[b*l.dofs+j] += volume * l.coupling(&g[a], i, &g[b], j)
					}
				}
			}
		}
	}
	for row := range n {
		for col := range row {
			k[col*n+row] = k[row*n+col]
		}
	}
	return k
}

// Stress gives the von Mises stress at the centre of an element whose dofs have
// the values u; for conduction, the size of the heat flux.
func Stress(kind table.Kind, x [][3]float64, m table.Material, u []float64) float64 {
	s := shapes[kind]
	l := lawOf(m, s.Dimension)
	g := scratch(new([stackNodes]vector), len(x))
	s.gradients(g, &s.centre, x)
	var gradient [3]vector
	for a := range x {
		for i := range l.dofs {
			addScaled(&gradient[i], u[a*l.dofs+i], g[a])
		}
	}
	return l.intensity(gradient)
}
