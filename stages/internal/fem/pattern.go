package fem

import (
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/cell"
	"fvsa/internal/parallel"
)

// NoSlot stands for an entry in the row or column of a fixed dof.
const NoSlot = -1

func (m *Model) buildPattern() *table.Pattern {
	if m.isSplit() {
		return m.joinPatterns()
	} else if m.Transfers() != nil {
		return m.buildCoupledPattern()
	}
	neighbours, fixed, width := m.Neighbours(), m.Fixed(), m.Mesh.DofsPerNode()
	most := (len(neighbours.IDs)*width*width + len(fixed)) / 2
	p := &table.Pattern{Row: make([]int32, 0, most), Col: make([]int32, 0, most)}
	var cols []int32
	for row := range m.Mesh.Dofs() {
		if row%width == 0 {
			cols = AppendDofs(cols[:0], neighbours.At(row/width), width)
		}
		if fixed[row] {
			continue
		}
		for _, col := range cols {
			if int(col) <= row && !fixed[col] {
				p.Row, p.Col = append(p.Row, int32(row)), append(p.Col, col)
			}
		}
	}
	return p
}

// slotFinder returns a function that gives the place in the pattern of the
// entry that couples two neighbouring dofs, or NoSlot.
func (m *Model) slotFinder() func(a, b int32) int32 {
	p, start := m.Pattern(), m.rowStarts()
	return func(a, b int32) int32 {
		row, col := max(a, b), min(a, b)
		at, found := slices.BinarySearch(p.Col[start[row]:start[row+1]], col)
		if !found {
			return NoSlot
		}
		return start[row] + int32(at)
	}
}

// buildSlots follows the packing of ElementMatrix.Stiffness.
func (m *Model) buildSlots() cell.Lists {
	elements, find := m.Mesh.Elements, m.slotFinder()
	slots := cell.Lists{Start: make([]int, len(elements)+1)}
	for e := range elements {
		n := len(m.unknowns(e))
		slots.Start[e+1] = slots.Start[e] + n*(n+1)/2
	}
	slots.IDs = make([]int32, slots.Start[len(elements)])
	parallel.Ranges(len(elements), 1024, func(lo, hi int) {
		next := slots.Start[lo]
		for e := lo; e < hi; e++ {
			dofs := m.unknowns(e)
			for i, row := range dofs {
				for _, col := range dofs[:i+1] {
					slots.IDs[next] = find(row, col)
					next++
				}
			}
		}
	})
	return slots
}

// Gather sets part[i] = values[at[i]], or 0 for NoSlot.
func Gather(part []float64, at []int32, values []float64) {
	part = part[:len(at)]
	for i, place := range at {
		if uint(place) < uint(len(values)) {
			part[i] = values[place]
		} else {
			part[i] = 0
		}
	}
}
