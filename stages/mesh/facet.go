package mesh

import (
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/cell"
	"fvsa/internal/refcell"
)

// A facet is an edge of a 2D element or a face of a 3D one.
type facet struct {
	element  int32
	index    int // among the element's facets
	nodes    []int32
	corners  int // how many of the nodes, the first ones
	interior bool
}

// newFacet is facet f of the element e, which has the given id.
func newFacet(id int32, e *table.Element, f int) facet {
	local := refcell.Of(e.Kind).Facets[f]
	return facet{element: id, index: f, nodes: pick(e.Nodes, local.Nodes), corners: local.Cell.Corners}
}

// selectFacets lists the facets of a selector, which has these nodes: a group's
// own, or else those on the boundary, or else those inside.
func (b *builder) selectFacets(s problem.Selector, nodes []int32) []facet {
	sides := b.facetsAmong(nodes)
	if s.Group != "" && s.Within == 0 {
		if group, _ := b.group("", s.Group); len(group.Facets) > 0 {
			return b.listedFacets(sides, group.Facets)
		}
	}
	if outer := slices.DeleteFunc(slices.Clone(sides), func(f facet) bool { return f.interior }); len(outer) > 0 {
		return outer
	}
	return sides
}

// facetsAmong lists, once each, the facets that have only these nodes.
func (b *builder) facetsAmong(nodes []int32) []facet {
	var sides []facet
	for _, id := range b.elementsAt(nodes) {
		e := &b.Mesh.Elements[id]
		for f, other := range b.across.At(int(id)) {
			side := newFacet(id, e, f)
			side.interior = other != cell.Outside
			if (!side.interior || id < other) && allSelected(nodes, side.nodes) {
				sides = append(sides, side)
			}
		}
	}
	return sides
}

// listedFacets keeps the sides that are among some facets of the part.
func (b *builder) listedFacets(sides []facet, ofPart [][]int32) []facet {
	at := map[int32][][]int32{}
	for _, listed := range ofPart {
		nodes := b.keptNodes(listed)
		for _, node := range nodes {
			at[node] = append(at[node], nodes)
		}
	}
	return slices.DeleteFunc(sides, func(side facet) bool {
		corners := side.nodes[:side.corners]
		return !slices.ContainsFunc(at[corners[0]], func(listed []int32) bool { return allSelected(listed, corners) })
	})
}

// elementsAt lists, in ascending order, the elements that touch any of the nodes.
func (b *builder) elementsAt(nodes []int32) []int32 {
	var elements []int32
	for _, node := range nodes {
		elements = append(elements, b.around.At(int(node))...)
	}
	slices.Sort(elements)
	return slices.Compact(elements)
}

// allSelected reports whether an ascending selection has all the nodes.
func allSelected(selection, nodes []int32) bool {
	for _, node := range nodes {
		if _, found := slices.BinarySearch(selection, node); !found {
			return false
		}
	}
	return true
}
