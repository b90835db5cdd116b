// Package cell answers questions about how the elements of a mesh touch.
package cell

import (
	"slices"

	"fvsa/internal/meshdata"
	"fvsa/internal/parallel"
	"fvsa/internal/refcell"
)

// Lists is a list of ids for each index, stored end to end.
type Lists struct {
	Start []int // one more than there are lists
	IDs   []int32
}

// At is the list for index i.
func (l Lists) At(i int) []int32 { return l.Span(i, i+1) }

// Span is the lists for the indices lo to hi, end to end.
func (l Lists) Span(lo, hi int) []int32 { return l.IDs[l.Start[lo]:l.Start[hi]] }

// Append adds a list for the next index.
func (l *Lists) Append(ids []int32) {
	l.IDs = append(l.IDs, ids...)
	l.Start = append(l.Start, len(l.IDs))
}

// Inverse lists, for each id below n, the indices whose lists have it, in ascending order.
func (l Lists) Inverse(n int) Lists { return invert(len(l.Start)-1, n, l.At) }

// AroundNodes lists the elements at each node, in ascending order.
func AroundNodes(mesh *meshdata.Mesh) Lists {
	return invert(len(mesh.Elements), len(mesh.Nodes), func(e int) []int32 { return mesh.Elements[e].Nodes })
}

func invert(lists, n int, list func(i int) []int32) Lists {
	start := make([]int, n+1)
	for i := range lists {
		for _, id := range list(i) {
			start[id+1]++
		}
	}
	for id := range n {
		start[id+1] += start[id]
	}
	indices := make([]int32, start[n])
	next := slices.Clone(start)
	for i := range lists {
		for _, id := range list(i) {
			indices[next[id]] = int32(i)
			next[id]++
		}
	}
	return Lists{start, indices}
}

// Outside stands for the neighbour across a facet on the mesh's boundary.
const Outside = -1

// AcrossFacets lists each element's neighbour across each of its facets.
func AcrossFacets(mesh *meshdata.Mesh, around Lists) Lists {
	across := Lists{Start: make([]int, len(mesh.Elements)+1)}
	for e := range mesh.Elements {
		across.Start[e+1] = across.Start[e] + len(refcell.Of(mesh.Elements[e].Kind).Facets)
	}
	across.IDs = make([]int32, across.Start[len(mesh.Elements)])
	parallel.Ranges(len(mesh.Elements), 4096, func(lo, hi int) {
		var common []int32
		for e := lo; e < hi; e++ {
			nodes := mesh.Elements[e].Nodes
			for i, facet := range refcell.Of(mesh.Elements[e].Kind).Facets {
				corners := facet.Corners()
				common = append(common[:0], around.At(int(nodes[corners[0]]))...)
				for _, corner := range corners[1:] {
					common = intersect(common, around.At(int(nodes[corner])))
				}
				others := append(slices.DeleteFunc(common, func(other int32) bool { return int(other) == e }), Outside)
				across.At(e)[i] = others[0]
			}
		}
	})
	return across
}

// intersect keeps those of a that are in b. Both ascend.
func intersect(a, b []int32) []int32 {
	kept := a[:0]
	for _, id := range a {
		for len(b) > 0 && b[0] < id {
			b = b[1:]
		}
		if len(b) > 0 && b[0] == id {
			kept = append(kept, id)
		}
	}
	return kept
}
