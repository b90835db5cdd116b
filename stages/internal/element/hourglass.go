package element

import (
	"math"

	"fvsa/formats/table"
	"fvsa/internal/meshdata"
)

// stabilisation is the share of a finer rule's stiffness in an element whose own
// rule misses some deformations. It shows in no result, but leaves rigid motions
// as the only ones without energy, which an element's factor relies on.
const stabilisation = 1e-7

// hourglassStiffness is CalculiX's, as a share of Young's modulus.
const hourglassStiffness = 0.0005

// finerRule is nil for an element whose rule sees every deformation.
func (s *shape) finerRule(m *table.Material) []sample {
	switch {
	case isReduced(m.Formulation) && s.reduced != nil:
		return s.quadrature
	case m.Axisymmetric && s.Corners == 3: // the hoop strain varies
		return s.samples(shapes[table.Tri6].Rule)
	}
	return nil
}

// controlHourglass stiffens the modes that have no mean strain, after Flanagan
// and Belytschko (1981).
func (s *shape) controlHourglass(k []float64, p *integrationPoint, x []vector, m *table.Material) {
	stiffness, d, n := s.hourglassModulus(p, m), s.Dimension, len(p.strains)
	patterns := [][]int{{0, 1}, {1, 2}, {0, 2}, {0, 1, 2}}
	for _, axes := range patterns[:len(x)-d-1] {
		gamma := make([]float64, len(x))
		var linear vector // the pattern's part that a uniform strain explains
		for a, node := range s.Nodes {
			gamma[a] = 1
			for _, axis := range axes {
				gamma[a] *= node[axis]
			}
			addScaled(&linear, gamma[a], minus(x[a], x[0]))
		}
		for a := range gamma {
			gamma[a] -= dot(linear, p.gradient[a])
		}
		for i := range n {
			for j := i % d; j < n; j += d {
				k[i*n+j] += stiffness * (gamma[i/d] * gamma[j/d])
			}
		}
	}
}

// hourglassModulus treats a Quad4 as a slice of a brick: one as thick as it is
// wide, or the one that CalculiX makes of it.
func (s *shape) hourglassModulus(p *integrationPoint, m *table.Material) float64 {
	var slopes float64
	for _, g := range p.gradient {
		slopes += dot(g, g)
	}
	modulus := m.Young
	if meshdata.IsAnisotropic(m) {
		modulus = p.moduli[0][0]
	}
	if s.Dimension == 3 {
		return hourglassStiffness * modulus * slopes * p.volume
	}
	depth := depthAt(m, 2, p.position)
	thickness := math.Sqrt(p.volume / depth)
	if m.Formulation == meshdata.ReducedCalculiX {
		if thickness = depth; m.Axisymmetric {
			thickness /= 180 // a wedge of 2°
		}
	}
	return hourglassStiffness * modulus * 2 * (slopes + 1/(thickness*thickness)) * p.volume
}
