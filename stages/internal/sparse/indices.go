package sparse

import (
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/parallel"
)

// This file works out, once, every index that the numeric phases use.

// number links the fronts and numbers the unknowns in the order of their
// elimination. It returns each vertex's first unknown.
func (a *Analysis) number(g *NodeGraph, supernodes []*supernode) []int32 {
	firstUnknown := make([]int32, len(g.Position))
	a.dof = make([]int32, 0, len(g.free))
	var orphans []int // in postorder, a front's children are the latest of these
	for s, supernode := range supernodes {
		adopted := len(orphans) - len(supernode.children)
		a.fronts[s] = front{
			first: len(a.dof), pivots: supernode.k, rest: supernode.r,
			parent: -1, children: slices.Clone(orphans[adopted:]),
		}
		for _, child := range a.fronts[s].children {
			a.fronts[child].parent = s
		}
		orphans = append(orphans[:adopted], s)
		for _, v := range supernode.pivots {
			firstUnknown[v] = int32(len(a.dof))
			a.dof = append(a.dof, g.Dofs(v)...)
		}
	}
	return firstUnknown
}

// laterUnknowns lists the rows of each front's F₂₂, ascending.
func laterUnknowns(g *NodeGraph, supernodes []*supernode, firstUnknown []int32) [][]int32 {
	later := make([][]int32, len(supernodes))
	parallel.Ranges(len(supernodes), 256, func(lo, hi int) {
		for s := lo; s < hi; s++ {
			vertices := supernodes[s].later
			slices.SortFunc(vertices, func(v, w int32) int { return int(firstUnknown[v] - firstUnknown[w]) })
			later[s] = make([]int32, 0, supernodes[s].r)
			for _, v := range vertices {
				for i := range int32(len(g.Dofs(v))) {
					later[s] = append(later[s], firstUnknown[v]+i)
				}
			}
		}
	})
	return later
}

// row is where an unknown stands in a front with the given later unknowns.
func (f *front) row(unknown int32, later []int32) int {
	if pivot := int(unknown) - f.first; pivot < f.pivots {
		return pivot
	}
	i, _ := slices.BinarySearch(later, unknown)
	return f.pivots + i
}

func (f *front) findRuns(later []int32, parent *front, parentLater []int32) {
	previous := -2
	for i, unknown := range later {
		row := parent.row(unknown, parentLater)
		if row != previous+1 || row == parent.pivots {
			f.runs = append(f.runs, run{from: i, to: row})
		}
		f.runs[len(f.runs)-1].length++
		if row < parent.pivots {
			f.pivotRuns = len(f.runs)
		}
		previous = row
	}
}

// groupEntries gives each entry of the matrix to the front that eliminates the
// earlier of its row and column.
func (a *Analysis) groupEntries(pattern *table.Pattern, dofs int, later [][]int32) {
	unknownOf, frontOf := make([]int32, dofs), make([]int32, len(a.dof))
	for s, f := range a.fronts {
		for unknown := f.first; unknown < f.first+f.pivots; unknown++ {
			unknownOf[a.dof[unknown]], frontOf[unknown] = int32(unknown), int32(s)
		}
	}
	locate := func(value int) (row, col int32) {
		i, j := unknownOf[pattern.Row[value]], unknownOf[pattern.Col[value]]
		return max(i, j), min(i, j)
	}

	count := make([]int, len(a.fronts))
	for value := range pattern.Row {
		_, col := locate(value)
		count[frontOf[col]]++
	}
	a.entries = make([]entry, len(pattern.Row))
	free := a.entries
	for s := range a.fronts {
		a.fronts[s].entries, free = free[:0:count[s]], free[count[s]:]
	}
	for value := range pattern.Row {
		_, col := locate(value)
		f := &a.fronts[frontOf[col]]
		f.entries = append(f.entries, entry{value: int32(value)})
	}
	parallel.Ranges(len(a.fronts), 1+len(a.fronts)/16, func(lo, hi int) {
		rowOf := make([]int32, len(a.dof)) // in the front at hand
		for s := lo; s < hi; s++ {
			f := &a.fronts[s]
			for i := range f.pivots {
				rowOf[f.first+i] = int32(i)
			}
			for i, unknown := range later[s] {
				rowOf[unknown] = int32(f.pivots + i)
			}
			for i, e := range f.entries {
				row, col := locate(int(e.value))
				f.entries[i].place = uint32(int(rowOf[row]) + (int(col)-f.first)*f.size())
			}
		}
	})
}
