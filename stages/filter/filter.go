// Package filter smooths sensitivities over space, with a conic weight, and
// over iterations, with momentum.
//
// Its values are α per mean element volume, which on equal elements is α.
package filter

import (
	"math"
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/stages/internal/cone"
	"fvsa/stages/internal/design"
)

// Filter serves every iteration of a run, one call at a time.
type Filter struct {
	space    *design.Space
	mean     *cone.Mean
	momentum float64
	weighed  bool // elements carry gravity or spin
}

// New prepares the filter of a problem that the mesh stage has resolved.
func New(mesh *table.Mesh, p *problem.Problem) *Filter {
	space := design.NewSpace(mesh, p.Update.KeepLoaded)
	weighed := slices.ContainsFunc(mesh.Cases, func(c table.LoadCase) bool { return len(c.BodyLoads) > 0 })
	return &Filter{space, cone.NewMean(mesh, space.Size, *p.Filter.Radius), p.Filter.Momentum, weighed}
}

// Run filters the sensitivities of design t. At iteration 0 previous is nil.
func (f *Filter) Run(t *table.Topology, s *table.Sensitivity, previous *table.Filtered) *table.Filtered {
	filtered := f.smooth(t, s)
	final := slices.Clone(filtered)
	if previous != nil {
		for e, old := range previous.Alpha {
			final[e] = (1-f.momentum)*filtered[e] + f.momentum*old
		}
	}
	return &table.Filtered{Iteration: s.Iteration, Filtered: filtered, Alpha: final}
}

// leastWeight lets a neighbourhood that is all solid or all void have a mean.
const leastWeight = 1e-9

func (f *Filter) smooth(t *table.Topology, s *table.Sensitivity) []float64 {
	weights := design.Weights(f.space.Passive(t.Solid, s.Connective))
	alpha := s.Alpha
	if f.weighed && t.Density == nil {
		alpha = withoutLooseWeights(t.Solid, alpha)
	}
	switch {
	case t.Density != nil:
		// By the chain rule, an element counts by how fast its density follows the level.
		for e, density := range t.Density {
			weights[e] *= density*(1-density) + leastWeight
		}
	case t.Level != nil:
		return f.meanOfRoots(alpha, weights)
	}
	return f.mean.PerSize(alpha, weights)
}

// withoutLooseWeights counts a harmful void as merely useless. One that would hang
// loose under its own weight has a value of the order of 1/ε, which says nothing
// of its neighbours.
func withoutLooseWeights(solid []bool, alpha []float64) []float64 {
	alpha = slices.Clone(alpha)
	for e := range alpha {
		if !solid[e] {
			alpha[e] = min(alpha[e], 0)
		}
	}
	return alpha
}

// meanOfRoots keeps the huge exact values of a thin member from swamping all around it.
func (f *Filter) meanOfRoots(alpha, weights []float64) []float64 {
	roots := make([]float64, len(alpha))
	for e := range roots {
		roots[e] = math.Copysign(math.Sqrt(math.Abs(alpha[e])/f.space.Size[e]), alpha[e])
	}
	mean := f.mean.Of(roots, weights)
	for e := range mean {
		mean[e] *= math.Abs(mean[e])
	}
	return mean
}
