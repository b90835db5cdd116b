package ordering

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

// scattered joins random points of a 2×1 box that lie within a radius.
func scattered(rng *rand.Rand, n int, radius float64) *Graph {
	g := &Graph{Start: []int32{0}}
	for range n {
		g.Position = append(g.Position, [3]float64{2 * rng.Float64(), rng.Float64(), 0})
	}
	for v, p := range g.Position {
		for w, q := range g.Position {
			if v != w && math.Hypot(p[0]-q[0], p[1]-q[1]) < radius {
				g.Adjacent = append(g.Adjacent, int32(w))
			}
		}
		g.Start = append(g.Start, int32(len(g.Adjacent)))
	}
	return g
}

// joined reports whether a path leads from left to right outside the band, around
// the removed vertices.
func joined(g *Graph, c cut, band []int32, removed func(v int32) bool) bool {
	seen := make([]bool, len(c.side))
	var reaches func(v int32) bool
	reaches = func(v int32) bool {
		if seen[v] || removed(v) {
			return false
		}
		seen[v] = true
		return c.side[v] == right && !slices.Contains(band, v) || slices.ContainsFunc(g.Neighbours(v), reaches)
	}
	for v, s := range c.side {
		if s == left && !slices.Contains(band, int32(v)) && reaches(int32(v)) {
			return true
		}
	}
	return false
}

func TestSmallestCutMatchesBruteForce(t *testing.T) {
	improved := 0
	for seed := range uint64(60) {
		g := scattered(rand.New(rand.NewPCG(seed, 0)), 26, 0.6)
		c, ok := bestPlane(g, directions[seed%2*3])
		if !ok {
			continue
		}
		band := bandAround(g, c)
		least := c.size[separator]
		for subset := range uint(1) << len(band) {
			inSubset := func(v int32) bool { i := slices.Index(band, v); return i >= 0 && subset>>i&1 == 1 }
			if bits.OnesCount(subset) < least && !joined(g, c, band, inSubset) {
				least = bits.OnesCount(subset)
			}
		}
		if least < c.size[separator] {
			improved++
		}
		for _, from := range []side{left, right} {
			got := smallestCut(g, c, band, from)
			if got.size[separator] != least || joined(g, got, nil, func(v int32) bool { return got.side[v] == separator }) {
				t.Fatalf("seed %d: sides %v, want a separator of %d", seed, got.side, least)
			}
		}
	}
	if improved < 10 {
		t.Errorf("only %d of the planes could be improved, which tests too little", improved)
	}
}

func TestDissectionListsEachVertexOnceAndKeepsSiblingsApart(t *testing.T) {
	for seed, radius := range []float64{0, 0.03, 0.06, 0.2, 3} {
		g := scattered(rand.New(rand.NewPCG(uint64(seed), 0)), 900, radius)
		finished := make([]*Tree, len(g.Position)) // the last finished subtree that holds each vertex
		var visit func(tree *Tree) []int32
		visit = func(tree *Tree) []int32 {
			all := slices.Clone(tree.Vertices)
			for _, child := range tree.Children {
				all = append(all, visit(child)...)
			}
			for _, v := range all {
				finished[v] = tree
			}
			for _, v := range all {
				for _, w := range g.Neighbours(v) {
					if finished[w] != nil && finished[w] != tree {
						t.Fatalf("radius %v: an edge joins %d and %d across a separator", radius, v, w)
					}
				}
			}
			return all
		}
		if all := visit(Dissect(g, 8, 60)); len(all) != len(finished) || slices.Contains(finished, nil) {
			t.Errorf("radius %v: %d vertices listed", radius, len(all))
		}
	}
}

func TestCoincidentPointsStayInOneLeaf(t *testing.T) {
	g := &Graph{Start: make([]int32, 21), Position: make([][3]float64, 20)}
	if tree := Dissect(g, 4, 100); len(tree.Vertices) != 20 || tree.Children != nil {
		t.Errorf("got %+v", tree)
	}
}
