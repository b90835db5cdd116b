package element

import (
	"math"

	"fvsa/formats/table"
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

// BodyWeights gives ∫N dV for each node: its share of a uniform body load.
// In 2D the thickness is left out.
func BodyWeights(kind table.Kind, x [][3]float64) []float64 {
	s := shapes[kind]
	weight := make([]float64, len(x))
	for _, at := range s.quadrature {
		volume := at.weight * math.Abs(s.jacobian(&at, x))
		for a, value := range at.value {
			weight[a] += value * volume
		}
	}
	return weight
}

// FacetWeights gives ∫N dS and ∫N n dS for each node of an edge (dimension 2)
// or a face (dimension 3). With the nodes in the order of a refcell.Facet, n points
// out of the element. In 2D the thickness is left out.
func FacetWeights(dimension int, x [][3]float64) (weight []float64, normal [][3]float64) {
	weight, normal = make([]float64, len(x)), make([]vector, len(x))
	for _, at := range facetShapes[[2]int{dimension, len(x)}].quadrature {
		t := at.tangents(x)
		if dimension == 2 {
			t[1] = vector{0, 0, 1}
		}
		area := scaled(at.weight, cross(t[0], t[1]))
		for a, value := range at.value {
			weight[a] += value * norm(area)
			addScaled(&normal[a], value, area)
		}
	}
	return weight, normal
}
