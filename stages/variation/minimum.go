package variation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/stages/internal/fem"
)

// Verdict is the outcome of a search of the designs near the present one.
type Verdict struct {
	Minimum bool    // none of them has a lower compliance, beyond rounding
	Designs int     // how many were tried
	Best    []int   // the switches that lead to the best of them, ascending; nil if there is none
	Change  float64 // its ΔC
}

// LocalMinimum tries every design of the same volume within a number of
// switches. Frozen elements stay as they are. Where elements differ in size, a
// design counts if it has no more volume. A search that would take more than a
// few minutes is refused.
func (d *Design) LocalMinimum(switches int) (*Verdict, error) {
	const rounding = 1e-9 // of C
	if switches < 2 {
		return nil, fault.Input("a design of the same volume is at least 2 switches away, not %d: use 2 or more", switches)
	}
	s, set := d.newSearch(switches)
	if err := s.afford(d, set); err != nil {
		return nil, err
	}
	if len(s.voids) == 0 || len(s.solids) == 0 {
		return &Verdict{Minimum: true}, nil
	}
	c, err := d.couple(set)
	if err != nil {
		return nil, err
	}
	verdict := &Verdict{}
	s.visit = func(members []int) {
		verdict.Designs++
		if change := c.change(members); verdict.Best == nil || change < verdict.Change {
			verdict.Best, verdict.Change = c.elements(members), change
		}
	}
	s.add(make([]int, 0, len(set)), 0, 0)
	verdict.Minimum = verdict.Change >= -rounding*d.Compliance()
	return verdict, nil
}

// search walks the switches that add some voids and then remove just enough
// solids. Removing more could only raise the compliance.
type search struct {
	switches      int
	voids, solids []int     // members of the set of movable elements
	volume        []float64 // by member
	largest       float64   // volume of a solid
	visit         func(members []int)
}

// slack forgives the rounding in the volumes of equal elements.
const slack = 1 + 1e-9

func (d *Design) newSearch(switches int) (s *search, set []int) {
	s = &search{}
	for e, element := range d.model.Mesh.Elements {
		if element.Frozen != table.NotFrozen {
			continue
		}
		if d.solid[e] {
			s.solids, s.largest = append(s.solids, len(set)), max(s.largest, element.Volume)
		} else {
			s.voids = append(s.voids, len(set))
		}
		set, s.volume = append(set, e), append(s.volume, element.Volume)
	}
	s.switches = min(switches, len(set))
	return s, set
}

// add extends members by each void from a given one on.
func (s *search) add(members []int, from int, gained float64) {
	for i := from; i < len(s.voids); i++ {
		next, excess := append(members, s.voids[i]), gained+s.volume[s.voids[i]]
		if s.canShed(next, excess) {
			s.remove(next, 0, excess)
			s.add(next, i+1, excess)
		}
	}
}

// remove extends members by each solid from a given one on.
func (s *search) remove(members []int, from int, excess float64) {
	for i := from; i < len(s.solids); i++ {
		next, left := append(members, s.solids[i]), excess-slack*s.volume[s.solids[i]]
		if left <= 0 {
			s.visit(next)
		} else if s.canShed(next, left) {
			s.remove(next, i+1, left)
		}
	}
}

func (s *search) canShed(members []int, excess float64) bool {
	return float64(s.switches-len(members))*slack*s.largest >= excess
}

// afford refuses a search that is too long, counting its designs from above.
func (s *search) afford(d *Design, set []int) error {
	const mostFlops = 1e12
	if len(s.voids) == 0 || len(s.solids) == 0 {
		return nil
	}
	smallest := slices.Min(s.volume)
	equal := slices.Max(s.volume) <= slack*smallest
	var designs, flops float64
	for added := 1; added <= min(s.switches, len(s.voids)) && flops <= mostFlops; added++ {
		for removed := 1; removed <= min(s.switches-added, len(s.solids)); removed++ {
			if equal && removed != added {
				continue
			}
			count := binomial(len(s.voids), added) * binomial(len(s.solids), removed)
			modes := float64((added + removed) * d.model.ElementFactor(set[0]).Rows)
			designs, flops = designs+count, flops+count*modes*modes*(modes/3+10)
		}
	}
	if flops > mostFlops {
		return fault.Input("a search within %d switches would try %.2g designs or more, and take over %v: "+
			"use fewer switches or a coarser mesh",
			s.switches, min(designs, math.MaxFloat64), fem.Cost(min(flops, 1e18)/fem.SparseRate))
	}
	return nil
}

func binomial(n, k int) float64 { return combin.GeneralizedBinomial(float64(n), float64(k)) }
