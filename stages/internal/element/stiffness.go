package element

import (
	"gonum.org/v1/gonum/floats"

	"fvsa/formats/table"
	"fvsa/internal/meshdata"
)

// DependsOnPlace reports whether moving an element of a material changes its stiffness.
func DependsOnPlace(m *table.Material) bool { return m.Axisymmetric || m.Orientation.Cylindrical }

// isPlain is true of the common case, which needs no matrices of strains.
func isPlain(m *table.Material) bool {
	return m.Formulation == meshdata.Full && !m.Axisymmetric && !meshdata.IsAnisotropic(m)
}

// Stiffness gives the n×n stiffness or conductance matrix, thickness included,
// where n is the number of dofs. It is symmetric to the last bit.
func Stiffness(kind table.Kind, x [][3]float64, m table.Material) []float64 {
	s := shapes[kind]
	if isPlain(&m) {
		return s.plainStiffness(x, m)
	}
	points := s.points(x, &m)
	k := integrate(points)
	if s.hasMeanStrain(&m) {
		s.controlHourglass(k, &points[0], x, &m)
	} else if finer := s.finerRule(&m); finer != nil {
		floats.Scale(1-stabilisation, k)
		floats.AddScaled(k, stabilisation, integrate(s.pointsAt(finer, x, &m)))
	}
	return k
}

func (s *shape) plainStiffness(x []vector, m table.Material) []float64 {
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
