package element

import (
	"math"

	"fvsa/formats/table"
	"fvsa/internal/meshdata"
)

// Measure gives an element's area or volume, negative if it is inside out, its
// centroid, and the range of its Jacobian over nodes and quadrature points. A
// range that includes zero marks an element that is folded or flat.
func Measure(kind table.Kind, x [][3]float64) (size float64, centroid [3]float64, minJacobian, maxJacobian float64) {
	s := shapes[kind]
	minJacobian, maxJacobian = math.Inf(1), math.Inf(-1)
	weight := scratch(new([stackNodes]float64), len(x))
	// Samples at nodes have no weight: they only widen the range.
	for _, samples := range [...][]sample{s.quadrature, s.atNodes} {
		for p := range samples {
			at := &samples[p]
			jacobian := s.jacobian(at, x)
			minJacobian, maxJacobian = min(minJacobian, jacobian), max(maxJacobian, jacobian)
			size += at.weight * jacobian
			for a, value := range at.value {
				weight[a] += at.weight * jacobian * value
			}
		}
	}
	// As a shift from the mean of the nodes, a symmetric element's centroid
	// takes next to no rounding from the quadrature.
	centroid = mean(x)
	if size != 0 {
		var moment vector
		for a := range x {
			addScaled(&moment, weight[a], minus(x[a], centroid))
		}
		addScaled(&centroid, 1/size, moment)
	}
	return size, centroid, minJacobian, maxJacobian
}

// LeastJacobian is the least Jacobian at the points where a formulation
// integrates. Where it is positive the element has a sound stiffness, even if
// it folds near a node.
func LeastJacobian(kind table.Kind, x [][3]float64, f meshdata.Formulation) float64 {
	s, least := shapes[kind], math.Inf(1)
	samples := s.quadrature
	if isReduced(f) && s.reduced != nil {
		samples = s.reduced
	}
	for p := range samples {
		least = min(least, s.jacobian(&samples[p], x))
	}
	return least
}

// BodyWeights gives ∫N dV for each node: its share of a uniform body load. In 2D
// the thickness is left out, but a ring's circumference is not.
func BodyWeights(kind table.Kind, x [][3]float64, ring bool) []float64 {
	s := shapes[kind]
	weight := make([]float64, len(x))
	for _, at := range s.quadrature {
		volume := at.weight * math.Abs(s.jacobian(&at, x)) * at.circumference(x, ring)
		for a, value := range at.value {
			weight[a] += value * volume
		}
	}
	return weight
}

// FacetWeights gives ∫N dS and ∫N n dS for each node of an edge (dimension 2)
// or a face (dimension 3). With the nodes in the order of a refcell.Facet, n points
// out of the element. In 2D the thickness is left out, but a ring's circumference is not.
func FacetWeights(dimension int, x [][3]float64, ring bool) (weight []float64, normal [][3]float64) {
	weight, normal = make([]float64, len(x)), make([]vector, len(x))
	for _, at := range facetShapes[[2]int{dimension, len(x)}].quadrature {
		area := scaled(at.circumference(x, ring), at.area(dimension, x))
		for a, value := range at.value {
			weight[a] += value * norm(area)
			addScaled(&normal[a], value, area)
		}
	}
	return weight, normal
}

// circumference is that of a ring at the sample, and 1 for anything else.
func (s *sample) circumference(x []vector, ring bool) float64 {
	if !ring {
		return 1
	}
	return 2 * math.Pi * s.interpolate(x)[0]
}
