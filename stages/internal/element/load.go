package element

import (
	"gonum.org/v1/gonum/floats"

	"fvsa/formats/table"
	"fvsa/internal/meshdata"
	"fvsa/internal/refcell"
)

// AddBodyLoad adds to f the forces on an element's dofs from gravity and spin.
func AddBodyLoad(f []float64, kind table.Kind, x [][3]float64, m table.Material, load meshdata.BodyLoad) {
	s := shapes[kind]
	for _, p := range s.points(x, &m) {
		radius := minus(p.position, load.Origin)
		addScaled(&radius, -dot(radius, load.Axis), load.Axis)
		acceleration := load.Gravity
		addScaled(&acceleration, load.Spin, radius)
		for a, value := range p.value {
			floats.AddScaled(f[a*s.Dimension:][:s.Dimension], m.Density*value*p.volume, acceleration[:s.Dimension])
		}
	}
}

// AddThermalLoad adds to f the forces that stand for the thermal strain, given
// the rise in temperature at each node.
func AddThermalLoad(f []float64, kind table.Kind, x [][3]float64, m table.Material, rise []float64) {
	s := shapes[kind]
	for _, p := range s.points(x, &m) {
		stress := p.moduli.times(thermalStrain(&m, p.position, s.riseAt(p.sample, rise)))
		for dof, e := range p.strains {
			f[dof] += p.volume * floats.Dot(e[:], stress[:])
		}
	}
}

// riseAt gives a quadrilateral or a brick a thermal strain of one degree less
// than its shape functions. Its own strain can match that, so a gradient of
// temperature causes no false stress.
func (s *shape) riseAt(at *sample, rise []float64) (sum float64) {
	switch {
	case s.isTensorProduct():
		return floats.Dot(s.centre.value, rise)
	case s.Corners < 1<<s.Dimension:
		return floats.Dot(at.value, rise)
	}
	for _, gauss := range s.reduced { // multilinear through the 2×2×2 points
		weight := floats.Dot(gauss.value, rise)
		for axis := range s.Dimension {
			weight *= (1 + at.at[axis]/gauss.at[axis]) / 2
		}
		sum += weight
	}
	return sum
}

// AddFilm adds ∫h N Nᵀ dS over one side to an element's conductance matrix k.
func AddFilm(k []float64, kind table.Kind, x [][3]float64, m table.Material, side int, coefficient float64) {
	dimension, facet := kind.Dimension(), refcell.Of(kind).Facets[side]
	on := make([]vector, len(facet.Nodes))
	for a, node := range facet.Nodes {
		on[a] = x[node]
	}
	for _, at := range facetShapes[[2]int{dimension, len(on)}].filmRule(&m) {
		conductance := coefficient * norm(at.area(dimension, on)) * depthAt(&m, dimension, at.interpolate(on))
		for a, row := range facet.Nodes {
			for b, col := range facet.Nodes {
				k[row*len(x)+col] += conductance * (at.value[a] * at.value[b])
			}
		}
	}
}

// filmRule is reduced on the four-sided faces of a reduced element, as in CalculiX.
func (s *shape) filmRule(m *table.Material) []sample {
	switch {
	case !isReduced(m.Formulation) || s.Corners != 4:
		return s.quadrature
	case s.reduced != nil:
		return s.reduced
	}
	return s.samples(refcell.Quadrature{{Weight: 4}})
}
