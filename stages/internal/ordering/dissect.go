package ordering

import (
	"cmp"
	"slices"

	"fvsa/internal/meshdata"
	"fvsa/internal/parallel"
)

// Tree is a separator and the parts that it keeps apart. The children's vertices
// are eliminated first.
type Tree struct {
	Vertices []int32
	Children []*Tree
}

// parallelSize is the least region whose halves are worth a thread each.
const parallelSize = 2000

// Dissect cuts the graph until no part has more than leaf vertices, or can be cut. It
// spends no care on a part of up to rough vertices, which suits an ordering that is used once.
func Dissect(g *Graph, leaf, rough int) *Tree {
	whole := region{*g, make([]int32, len(g.Position))}
	for v := range whole.vertex {
		whole.vertex[v] = int32(v)
	}
	return dissect(whole, g.Position, leaf, rough)
}

func dissect(r region, position [][3]float64, leaf, rough int) *Tree {
	if len(r.vertex) <= leaf {
		return &Tree{Vertices: r.vertex}
	}
	c, ok := cut{}, false
	if len(r.vertex) <= rough {
		var normal [3]float64
		normal[longestAxis(len(r.Position), func(i int) [3]float64 { return r.Position[i] })] = 1
		c, ok = bestPlane(&r.Graph, normal)
	}
	if !ok {
		c, ok = bisect(&r.Graph)
	}
	if !ok {
		return &Tree{Vertices: r.vertex}
	}
	tree := &Tree{make([]int32, 0, c.size[separator]), make([]*Tree, 2)}
	for v, s := range c.side {
		if s == separator {
			tree.Vertices = append(tree.Vertices, r.vertex[v])
		}
	}
	arrange(tree.Vertices, position)
	parts := r.split(c)
	child := func(i int) { tree.Children[i] = dissect(parts[i], position, leaf, rough) }
	if len(c.side) < parallelSize {
		child(0)
		child(1)
	} else {
		parallel.Each(2, child)
	}
	return tree
}

// arrange puts vertices that lie close together next to each other. A part
// further down the tree then touches the separator in a few long runs.
func arrange(vertices []int32, position [][3]float64) {
	if len(vertices) < 3 {
		return
	}
	longest := longestAxis(len(vertices), func(i int) [3]float64 { return position[vertices[i]] })
	slices.SortStableFunc(vertices, func(v, w int32) int {
		return cmp.Compare(position[v][longest], position[w][longest])
	})
	arrange(vertices[:len(vertices)/2], position)
	arrange(vertices[len(vertices)/2:], position)
}

// longestAxis is that along which n points spread furthest.
func longestAxis(n int, point func(i int) [3]float64) (longest int) {
	low, high := meshdata.Bounds(n, point)
	for axis := range low {
		if high[axis]-low[axis] > high[longest]-low[longest] {
			longest = axis
		}
	}
	return longest
}
