// Package variation answers questions about the neighbours of one design: what
// a switch of several elements does to the compliance, exactly and by each
// estimate, and whether any small switch would lower it.
//
// A set is a list of distinct element ids. ΔC is the compliance with the set
// switched, less the present one. For a single element, α is ΔC if it is void
// and −ΔC if it is solid. No void factor is applied here.
package variation

import (
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/stages"
	"fvsa/stages/internal/fem"
)

// Design is a topology with its solution.
type Design struct {
	model  *fem.Model
	design *table.Topology
	solid  []bool
	k      *table.Matrix
	u      [][]float64
}

// New assembles and solves a 0/1 design. It passes over any densities.
func New(m *stages.Model, t *table.Topology) (*Design, error) {
	d := &Design{model: fem.For(m, t), design: &table.Topology{Solid: t.Solid}, solid: t.Solid}
	err := d.model.CheckTopology(t)
	if err != nil {
		return nil, err
	}
	d.k = d.model.Stiffness(d.design)
	if d.u, err = d.model.Solve(d.k, d.design); err != nil {
		return nil, err
	}
	return d, nil
}

// Compliance is C, summed over the load cases with their weights.
func (d *Design) Compliance() float64 { return d.model.Objective(d.design, d.u).Compliance }

// Exact is ΔC for a set of any size. It solves the switched design, which costs
// what the solves for a handful of elements would, and stays accurate when the
// switch cuts a part loose.
func (d *Design) Exact(set []int) (change float64, err error) {
	if err := d.check(set); err != nil {
		return 0, err
	}
	trial := slices.Clone(d.solid)
	for _, e := range set {
		trial[e] = !trial[e]
	}
	design := &table.Topology{Solid: trial}
	switched, err := d.model.Solve(d.model.Stiffness(design), design)
	if err != nil {
		return 0, err
	}
	for _, s := range d.model.Systems {
		before, after := fem.Pick(d.u, s.Cases), fem.Pick(switched, s.Cases)
		for _, e := range set { // under fixed loads, ΔC = −½ uᵀΔK u'
			change += fem.Sign(d.solid[e]) * s.Variation(e, before, after)
		}
	}
	return change, nil
}

func (d *Design) check(set []int) error {
	if len(set) == 0 {
		return fault.Input("the set of elements is empty: name at least one")
	}
	seen := make(map[int]bool, len(set))
	for _, e := range set {
		if e < 0 || e >= len(d.solid) {
			return fault.Input("there is no element %d: ids run from 0 to %d", e, len(d.solid)-1)
		}
		if seen[e] {
			return fault.Input("element %d is repeated: name each element once", e)
		}
		seen[e] = true
	}
	return nil
}
