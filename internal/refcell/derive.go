package refcell

import "slices"

func (c *Cell) derive() {
	for _, facet := range c.Facets {
		if c.Dimension == 2 {
			c.Edges = append(c.Edges, facet.Nodes)
			c.Ring = append(append(c.Ring, facet.Nodes[0]), facet.Nodes[2:]...)
		} else {
			c.Edges = append(c.Edges, facet.ascendingEdges()...)
		}
	}
	c.Middles = make([][]int, len(c.Nodes)-c.Corners)
	for _, edge := range c.Edges {
		for _, middle := range edge[2:] {
			c.Middles[middle-c.Corners] = edge[:2]
		}
	}
	for _, p := range c.Nodes {
		c.Reversed = append(c.Reversed, slices.Index(c.Nodes, Point{p[1], p[0], p[2]}))
	}
}

// ascendingEdges lists the edges along which a face runs to a higher node. Two
// faces run along each edge in opposite senses, so just one of them lists it.
func (f Facet) ascendingEdges() (edges [][]int) {
	for _, places := range f.Cell.Edges {
		edge := make([]int, len(places))
		for i, place := range places {
			edge[i] = f.Nodes[place]
		}
		if edge[0] < edge[1] {
			edges = append(edges, edge)
		}
	}
	return edges
}
