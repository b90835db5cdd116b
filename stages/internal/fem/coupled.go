package fem

import (
	"slices"
	"sync/atomic"

	"fvsa/formats/table"
	"fvsa/internal/parallel"
)

// coupledPart is the part of a matrix that is worth factorising. The other dofs, such
// as the inactive ones of a condensed design, have nothing but a diagonal entry.
type coupledPart struct {
	table.Pattern
	places []int32 // of its entries in the whole pattern
	lone   []int32 // the places of the other dofs' diagonal entries
}

// buildRowStarts gives the place in the pattern at which each dof's row begins.
func (m *Model) buildRowStarts() []int32 {
	start := make([]int32, len(m.Fixed())+1)
	for _, row := range m.Pattern().Row {
		start[row+1]++
	}
	for row := range m.Fixed() {
		start[row+1] += start[row]
	}
	return start
}

// findCoupled is nil if all dofs are coupled, or none. It goes by the values alone,
// so it also serves a matrix that a user assembled.
func (m *Model) findCoupled(k *table.Matrix) *coupledPart {
	const stretch = 2048
	start, cols := m.rowStarts(), k.Pattern.Col
	coupled := make([]atomic.Bool, len(start)-1)
	mark := func(dof int32) {
		if !coupled[dof].Load() {
			coupled[dof].Store(true)
		}
	}
	parallel.Ranges(len(coupled), stretch, func(lo, hi int) {
		for row := lo; row < hi; row++ {
			for at := start[row]; at < start[row+1]-1; at++ {
				if k.Value[at] != 0 {
					mark(int32(row))
					mark(cols[at])
				}
			}
		}
	})
	part, places := new(coupledPart), make([][]int32, (len(coupled)+stretch-1)/stretch)
	for row := range coupled {
		if diagonal := start[row+1] - 1; diagonal >= start[row] && !coupled[row].Load() {
			if !(k.Value[diagonal] > 0) {
				return nil // the factorisation will say what is wrong
			}
			part.lone = append(part.lone, diagonal)
		}
	}
	if len(part.lone) == 0 || len(part.lone) == len(coupled) {
		return nil
	}
	parallel.Ranges(len(coupled), stretch, func(lo, hi int) {
		var own []int32
		for row := lo; row < hi; row++ {
			for at := start[row]; at < start[row+1] && coupled[row].Load(); at++ {
				if coupled[cols[at]].Load() {
					own = append(own, at)
				}
			}
		}
		places[lo/stretch] = own
	})
	if part.places = slices.Concat(places...); len(part.places) == 0 {
		return nil
	}
	part.Row, part.Col = make([]int32, len(part.places)), make([]int32, len(part.places))
	parallel.Ranges(len(part.places), 1<<16, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			part.Row[i], part.Col[i] = k.Pattern.Row[part.places[i]], cols[part.places[i]]
		}
	})
	return part
}
