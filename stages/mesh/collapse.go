package mesh

import (
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/refcell"
)

func distinct(nodes []int32) []int32 { return slices.Compact(slices.Sorted(slices.Values(nodes))) }

func hasRepeats(nodes []int32) bool {
	for a, node := range nodes {
		if slices.Contains(nodes[:a], node) {
			return true
		}
	}
	return false
}

// collapse finds the simpler element that one with repeated nodes stands for, as
// a brick does for a wedge. It is false if there is none.
func collapse(e *table.Element) (kind table.Kind, nodes []int32, ok bool) {
	from := refcell.Of(e.Kind)
	found, ok := refcell.Find(from.Dimension, len(distinct(e.Nodes)))
	if !ok {
		return 0, nil, false
	}
	to, edges := refcell.Of(table.Kind(found)), edgesOf(from, e.Nodes)
	if to.Corners != len(distinct(e.Nodes[:from.Corners])) || len(edges) != 2*len(to.Edges) {
		return 0, nil, false
	}
	nodes = ring(e.Nodes[:from.Corners])
	if from.Dimension == 3 {
		nodes = solidCorners(from, to, e.Nodes, edges)
	}
	if len(nodes) != to.Corners {
		return 0, nil, false
	}
	for _, ends := range to.Middles {
		nodes = append(nodes, edges[[2]int32{nodes[ends[0]], nodes[ends[1]]}])
	}
	for _, edge := range to.Edges {
		if _, exists := edges[[2]int32{nodes[edge[0]], nodes[edge[1]]}]; !exists {
			return 0, nil, false
		}
	}
	return table.Kind(found), nodes, slices.Equal(distinct(nodes), distinct(e.Nodes)) && !hasRepeats(nodes)
}

// edgesOf gives the last node of each edge that has a length, by its ends in either order.
func edgesOf(c *refcell.Cell, nodes []int32) map[[2]int32]int32 {
	edges := map[[2]int32]int32{}
	for _, edge := range c.Edges {
		if a, b, last := nodes[edge[0]], nodes[edge[1]], nodes[edge[len(edge)-1]]; a != b {
			edges[[2]int32{a, b}], edges[[2]int32{b, a}] = last, last
		}
	}
	return edges
}

// ring drops the corners of a polygon that repeat the one before.
func ring(corners []int32) []int32 {
	corners = slices.Compact(slices.Clone(corners))
	if last := len(corners) - 1; last > 0 && corners[last] == corners[0] {
		return corners[:last]
	}
	return corners
}

// solidCorners orders the corners as a base, and then those that edges join to it.
func solidCorners(from, to *refcell.Cell, nodes []int32, edges map[[2]int32]int32) []int32 {
	for _, facet := range from.Facets {
		base := ring(pick(nodes, facet.Corners()))
		if len(base) != to.Facets[0].Cell.Corners {
			continue
		}
		slices.Reverse(base[1:])
		corners := slices.Clone(base)
		for _, foot := range base {
			for _, top := range nodes[:from.Corners] {
				if _, joined := edges[[2]int32{foot, top}]; joined && !slices.Contains(corners, top) {
					corners = append(corners, top)
				}
			}
		}
		return corners
	}
	return nil
}
