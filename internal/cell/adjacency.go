// Package cell answers questions about how the elements of a mesh touch.
package cell

import (
	"slices"

	"fvsa/internal/meshdata"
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

// AroundNodes lists the elements at each node, in ascending order.
func AroundNodes(mesh *meshdata.Mesh) Lists {
	start := make([]int, len(mesh.Nodes)+1)
	for e := range mesh.Elements {
		for _, node := range mesh.Elements[e].Nodes {
			start[node+1]++
		}
	}
	for node := range mesh.Nodes {
		start[node+1] += start[node]
	}
	ids := make([]int32, start[len(mesh.Nodes)])
	next := slices.Clone(start)
	for e := range mesh.Elements {
		for _, node := range mesh.Elements[e].Nodes {
			ids[next[node]] = int32(e)
			next[node]++
		}
	}
	return Lists{start, ids}
}

// Outside stands for the neighbour across a facet on the mesh's boundary.
const Outside = -1

// AcrossFacets lists each element's neighbour across each of its facets.
func AcrossFacets(mesh *meshdata.Mesh, around Lists) Lists {
	across := Lists{Start: make([]int, 1, len(mesh.Elements)+1)}
	for e := range mesh.Elements {
		for _, facet := range refcell.Of(mesh.Elements[e].Kind).Facets {
			across.IDs = append(across.IDs, sharing(mesh, around, e, facet.Corners()))
		}
		across.Start = append(across.Start, len(across.IDs))
	}
	return across
}

// sharing finds another element that has all the given corners of element e.
func sharing(mesh *meshdata.Mesh, around Lists, e int, corners []int) int32 {
	nodes := mesh.Elements[e].Nodes
	for _, other := range around.At(int(nodes[corners[0]])) {
		lacks := func(corner int) bool { return !slices.Contains(mesh.Elements[other].Nodes, nodes[corner]) }
		if int(other) != e && !slices.ContainsFunc(corners[1:], lacks) {
			return other
		}
	}
	return Outside
}
