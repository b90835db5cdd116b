// Package cone averages a value over the neighbours of each element, with a
// weight that falls linearly to zero at a radius.
package cone

import (
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/meshdata"
)

// kernel sets sum[i] to Σ max(0, radius − distance(i, j)) · value[j].
type kernel interface {
	spread(sum, value []float64)
}

// Mean serves any number of calls, one at a time.
type Mean struct {
	size   []float64
	kernel kernel // nil when the radius is 0

	fed         []float64 // what each element contributes to a sum
	weights     []float64 // those of the last call
	denominator []float64 // of each mean, given those weights
}

// NewMean prepares the mean on a mesh whose elements have the given sizes.
func NewMean(mesh *table.Mesh, size []float64, radius float64) *Mean {
	m := &Mean{size: size, fed: make([]float64, len(size)), denominator: make([]float64, len(size))}
	if radius <= 0 {
		return m
	}
	if l := findLattice(mesh); l != nil {
		m.kernel = newConvolution(l, radius)
	} else {
		m.kernel = newCellList(mesh, radius, storedRuns)
	}
	return m
}

// PerSize averages amount/size, each element counting as cone · size · weight, so
// that size cancels in the numerator. An element that nothing feeds keeps its own value.
func (m *Mean) PerSize(amount, weights []float64) []float64 {
	mean := make([]float64, len(amount))
	if m.kernel != nil {
		if !slices.Equal(weights, m.weights) {
			m.weights = append(m.weights[:0], weights...)
			m.spread(m.denominator, m.size)
		}
		m.spread(mean, amount)
	}
	for e, denominator := range m.denominator {
		if denominator > 0 {
			mean[e] /= denominator
		} else {
			mean[e] = amount[e] / m.size[e]
		}
	}
	return mean
}

// Of is PerSize for a value that is already per unit of size.
func (m *Mean) Of(value, weights []float64) []float64 {
	amount := make([]float64, len(value))
	for e := range amount {
		amount[e] = value[e] * m.size[e]
	}
	return m.PerSize(amount, weights)
}

func (m *Mean) spread(sum, value []float64) {
	for e, weight := range m.weights {
		m.fed[e] = weight * value[e]
	}
	m.kernel.spread(sum, m.fed)
}

// bounds is the least box that holds every centroid.
func bounds(mesh *table.Mesh) (low, high [3]float64) {
	return meshdata.Bounds(len(mesh.Elements), func(e int) [3]float64 { return mesh.Elements[e].Centroid })
}
