package refcell

import (
	"math"
	"slices"
	"testing"
)

func forEachCell(t *testing.T, test func(*testing.T, *Cell)) {
	for kind, c := range All() {
		if c == nil {
			t.Fatalf("no cell has the number %d", kind)
		}
		t.Run(c.Name, func(t *testing.T) { test(t, c) })
	}
}

func isPermutation(order []int, n int) bool {
	for node := range n {
		if !slices.Contains(order, node) {
			return false
		}
	}
	return len(order) == n
}

func TestCodesTellKindsApart(t *testing.T) {
	for kind, c := range All() {
		if found, _ := Find(c.Dimension, len(c.Nodes)); found != kind {
			t.Errorf("%s has the dimension and nodes of kind %d", c.Name, found)
		}
		for _, other := range All()[:kind] {
			if c.Name == other.Name || c.Gmsh.Type == other.Gmsh.Type || c.VTK.Type == other.VTK.Type {
				t.Errorf("%s shares a name or a code with %s", c.Name, other.Name)
			}
		}
	}
}

func TestOrdersListEveryNodeOnce(t *testing.T) {
	forEachCell(t, func(t *testing.T, c *Cell) {
		for _, order := range [][]int{c.Reversed, c.Ring, c.Gmsh.Order, c.VTK.Order} {
			if order != nil && !isPermutation(order, len(c.Nodes)) {
				t.Errorf("%v is no order of %d nodes", order, len(c.Nodes))
			}
		}
	})
}

func TestFacetsAndEdgesFitTheNodes(t *testing.T) {
	forEachCell(t, func(t *testing.T, c *Cell) {
		halfway := func(a, b, middle int) {
			p, q := c.Nodes[a], c.Nodes[b]
			if c.Nodes[middle] != (Point{(p[0] + q[0]) / 2, (p[1] + q[1]) / 2, (p[2] + q[2]) / 2}) {
				t.Errorf("node %d is not halfway between %d and %d", middle, a, b)
			}
		}
		for i, ends := range c.Middles {
			halfway(ends[0], ends[1], c.Corners+i)
		}
		for _, f := range c.Facets {
			if f.Cell.Dimension != c.Dimension-1 || len(f.Nodes) != len(f.Cell.Nodes) {
				t.Fatalf("facet %v is no %s", f.Nodes, f.Cell.Name)
			}
			for i, ends := range f.Cell.Middles {
				halfway(f.Nodes[ends[0]], f.Nodes[ends[1]], f.Nodes[f.Cell.Corners+i])
			}
		}
		// Euler's formula, for a polygon or a polyhedron.
		if want := c.Corners + (c.Dimension-2)*(len(c.Facets)-2); len(c.Edges) != want {
			t.Errorf("%d edges, want %d", len(c.Edges), want)
		}
	})
}

func TestTrianglesCoverPlaneCells(t *testing.T) {
	forEachCell(t, func(t *testing.T, c *Cell) {
		var uncovered float64
		if c.Dimension == 2 {
			for _, p := range c.Rule {
				uncovered += p.Weight
			}
		}
		for _, corners := range c.Triangles {
			p, q, r := c.Nodes[corners[0]], c.Nodes[corners[1]], c.Nodes[corners[2]]
			area := ((q[0]-p[0])*(r[1]-p[1]) - (q[1]-p[1])*(r[0]-p[0])) / 2
			if uncovered -= area; area <= 0 {
				t.Errorf("triangle %v has area %v", corners, area)
			}
		}
		if math.Abs(uncovered) > 1e-14 {
			t.Errorf("an area of %v is left", uncovered)
		}
	})
}

func TestDerivedOrdersOfAQuad8(t *testing.T) {
	if want := []int{0, 4, 1, 5, 2, 6, 3, 7}; !slices.Equal(quad8.Ring, want) {
		t.Errorf("ring %v, want %v", quad8.Ring, want)
	}
	if want := []int{0, 3, 2, 1, 7, 6, 5, 4}; !slices.Equal(quad8.Reversed, want) {
		t.Errorf("reversed %v, want %v", quad8.Reversed, want)
	}
}
