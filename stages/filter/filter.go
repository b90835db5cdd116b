// Package filter smooths sensitivities over space, with a conic weight, and
// over iterations, with momentum.
//
// Its values are α per mean element volume, which on equal elements is α.
package filter

import (
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/stages/internal/design"
)

// cone sets sum[i] to Σ max(0, radius − distance(i, j)) · value[j].
type cone interface {
	spread(sum, value []float64)
}

// Filter serves every iteration of a run, one call at a time.
type Filter struct {
	space    *design.Space
	momentum float64
	cone     cone // nil when the radius is 0

	held, heldBefore []bool
	fed              []float64 // what each element contributes to a sum
	weight           []float64 // each mean's denominator, given heldBefore
}

// New prepares the filter of a problem that the mesh stage has resolved.
func New(mesh *table.Mesh, p *problem.Problem) *Filter {
	n := len(mesh.Elements)
	f := &Filter{
		space:    design.NewSpace(mesh, p.Update.KeepLoaded),
		momentum: p.Filter.Momentum,
		held:     make([]bool, n),
		fed:      make([]float64, n),
		weight:   make([]float64, n),
	}
	if radius := *p.Filter.Radius; radius > 0 {
		f.cone = newCone(mesh, radius)
	}
	return f
}

func newCone(mesh *table.Mesh, radius float64) cone {
	if l := findLattice(mesh); l != nil {
		return newConvolution(l, radius)
	}
	return newCellList(mesh, radius, storedWeights)
}

// Run filters the sensitivities of design t. At iteration 0 previous is nil.
func (f *Filter) Run(t *table.Topology, s *table.Sensitivity, previous *table.Filtered) *table.Filtered {
	filtered := f.mean(t, s)
	final := slices.Clone(filtered)
	if previous != nil {
		for e, old := range previous.Alpha {
			final[e] = (1-f.momentum)*filtered[e] + f.momentum*old
		}
	}
	return &table.Filtered{Iteration: s.Iteration, Filtered: filtered, Alpha: final}
}

// mean averages α/size with the weight cone·size, so size cancels in the
// numerator. An element that nothing feeds keeps its own value.
func (f *Filter) mean(t *table.Topology, s *table.Sensitivity) []float64 {
	mean := make([]float64, len(s.Alpha))
	if f.cone != nil {
		f.space.Held(f.held, t.Solid, s.Connective)
		if !slices.Equal(f.held, f.heldBefore) {
			f.spreadFree(f.weight, f.space.Size)
			f.heldBefore = append(f.heldBefore[:0], f.held...)
		}
		f.spreadFree(mean, s.Alpha)
	}
	for e, weight := range f.weight {
		if weight > 0 {
			mean[e] /= weight
		} else {
			mean[e] = s.Alpha[e] / f.space.Size[e]
		}
	}
	return mean
}

// spreadFree spreads the values of the elements that are not held.
func (f *Filter) spreadFree(sum, value []float64) {
	copy(f.fed, value)
	for e, held := range f.held {
		if held {
			f.fed[e] = 0
		}
	}
	f.cone.spread(sum, f.fed)
}

// bounds is the least box that holds every centroid.
func bounds(mesh *table.Mesh) (low, high [3]float64) {
	low, high = mesh.Elements[0].Centroid, mesh.Elements[0].Centroid
	for e := range mesh.Elements {
		for axis, x := range mesh.Elements[e].Centroid {
			low[axis], high[axis] = min(low[axis], x), max(high[axis], x)
		}
	}
	return low, high
}
