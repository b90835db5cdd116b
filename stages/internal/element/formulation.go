package element

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"fvsa/formats/table"
	"fvsa/internal/meshdata"
	"fvsa/stages/internal/dense"
)

// An integrationPoint is where a formulation measures an element's strain.
type integrationPoint struct {
	*sample
	position vector
	volume   float64  // that it stands for, thickness or circumference included
	gradient []vector // ∂N/∂x by node
	strains  []strain // B: of a unit value of each dof
	moduli   moduli
}

// depthAt is the extent of a plane element across its plane.
func depthAt(m *table.Material, dimension int, at vector) float64 {
	switch {
	case m.Axisymmetric:
		return 2 * math.Pi * math.Abs(at[0])
	case dimension == 2:
		return m.Thickness
	}
	return 1
}

// isTensorProduct is true of a Quad4 and a Hex8.
func (s *shape) isTensorProduct() bool { return len(s.Nodes) == 1<<s.Dimension }

func isReduced(f meshdata.Formulation) bool {
	return f == meshdata.Reduced || f == meshdata.ReducedCalculiX
}

// hasMeanStrain reports whether an element has one strain, the mean over its volume.
func (s *shape) hasMeanStrain(m *table.Material) bool {
	return isReduced(m.Formulation) && s.isTensorProduct() && m.Law != table.Conduction
}

// points are those of the material's formulation.
func (s *shape) points(x []vector, m *table.Material) []integrationPoint {
	if isReduced(m.Formulation) && s.reduced != nil {
		return s.pointsAt(s.reduced, x, m)
	}
	points := s.pointsAt(s.quadrature, x, m)
	incompatible := m.Formulation == meshdata.Incompatible || m.Formulation == meshdata.IncompatibleCalculiX
	switch {
	case s.hasMeanStrain(m):
		return []integrationPoint{s.meanOf(points, x, m)}
	case incompatible && s.isTensorProduct() && m.Law != table.Conduction:
		s.addIncompatibleModes(points, x, m)
	}
	return points
}

func (s *shape) pointsAt(samples []sample, x []vector, m *table.Material) []integrationPoint {
	points := make([]integrationPoint, len(samples))
	for i := range points {
		p := &points[i]
		p.sample, p.position, p.gradient = &samples[i], samples[i].interpolate(x), make([]vector, len(x))
		p.volume = s.gradients(p.gradient, p.sample, x) * depthAt(m, s.Dimension, p.position)
		p.strains = make([]strain, 0, len(x)*s.Dimension)
		for a, g := range p.gradient {
			var hoop float64
			if m.Axisymmetric {
				hoop = p.value[a] / p.position[0]
			}
			p.strains = s.appendStrains(p.strains, m, g, hoop)
		}
		if p.moduli = points[0].moduli; i == 0 || m.Orientation.Cylindrical {
			p.moduli = moduliAt(m, s.Dimension, p.position)
		}
	}
	return points
}

// appendStrains appends the strain of each dof of a shape function whose gradient is g.
func (s *shape) appendStrains(strains []strain, m *table.Material, g vector, hoop float64) []strain {
	if m.Law == table.Conduction {
		return append(strains, strain{g[0], g[1], g[2]})
	}
	byAxis := [3]strain{{g[0], 0, hoop, g[1], g[2], 0}, {0, g[1], 0, g[0], 0, g[2]}, {0, 0, g[2], 0, g[0], g[1]}}
	return append(strains, byAxis[:s.Dimension]...)
}

// meanOf merges points into one at the centre, with their mean strain.
func (s *shape) meanOf(points []integrationPoint, x []vector, m *table.Material) integrationPoint {
	one := integrationPoint{
		sample: &s.centre, position: mean(x), moduli: moduliAt(m, s.Dimension, mean(x)),
		gradient: make([]vector, len(x)), strains: make([]strain, len(points[0].strains)),
	}
	for i := range points {
		one.volume += points[i].volume
	}
	for i := range points {
		share := points[i].volume / one.volume
		for a, g := range points[i].gradient {
			addScaled(&one.gradient[a], share, g)
		}
		for dof, e := range points[i].strains {
			for c := range e {
				one.strains[dof][c] += share * e[c]
			}
		}
	}
	return one
}

// addIncompatibleModes lets the element bend by the modes 1 − ξ² along each
// axis, and condenses them into the strains of its dofs. Their gradients take the
// Jacobian of the centre and, after Taylor, Beresford and Wilson (1976), a factor
// that makes their mean zero, so that a distorted element passes the patch test.
func (s *shape) addIncompatibleModes(points []integrationPoint, x []vector, m *table.Material) {
	t := s.frame(&s.centre, x)
	cofactors := [3]vector{cross(t[1], t[2]), cross(t[2], t[0]), cross(t[0], t[1])}
	n, modes := len(points[0].strains), s.Dimension*s.Dimension
	for i := range points {
		p := &points[i]
		scale := 1 / dot(t[0], cofactors[0])
		if m.Formulation == meshdata.Incompatible {
			scale = p.weight * depthAt(m, s.Dimension, mean(x)) / p.volume
		}
		for axis := range s.Dimension {
			p.strains = s.appendStrains(p.strains, m, scaled(-2*p.at[axis]*scale, cofactors[axis]), 0)
		}
	}
	k := mat.NewDense(n+modes, n+modes, integrate(points))
	// These are the modes' amplitudes, negated, for a unit value of each dof.
	var amplitudes mat.Dense
	_ = amplitudes.Solve(k.Slice(n, n+modes, n, n+modes), k.Slice(n, n+modes, 0, n)) // only warns of the condition
	for i := range points {
		strains := points[i].strains
		for dof := range n {
			for mode, e := range strains[n:] {
				for c := range e {
					strains[dof][c] -= amplitudes.At(mode, dof) * e[c]
				}
			}
		}
		points[i].strains = strains[:n]
	}
}

// integrate gives Σ BᵀDB dV, symmetric to the last bit.
func integrate(points []integrationPoint) []float64 {
	n, rows := len(points[0].strains), 6*len(points)
	bt, db, k := dense.New(n, rows), dense.New(rows, n), dense.New(n, n)
	for i := range points {
		p := &points[i]
		for dof, e := range p.strains {
			for c, stress := range p.moduli.times(e) {
				bt.Set(dof, 6*i+c, -p.volume*e[c])
				db.Set(6*i+c, dof, stress)
			}
		}
	}
	dense.MulNegLower(k, bt, db.Plain())
	for i := range n {
		for j := range i {
			k.Set(j, i, k.At(i, j))
		}
	}
	return k.Data
}

// Effective is Full for a formulation that changes nothing in a kind under a law.
func Effective(kind table.Kind, law table.Law, f meshdata.Formulation) meshdata.Formulation {
	if s := shapes[kind]; isReduced(f) && s.reduced != nil || s.isTensorProduct() && law != table.Conduction {
		return f
	}
	return meshdata.Full
}
