// Package refcell describes the reference cell of each kind of element, one to
// a file. Whatever else depends on the kind is derived from these descriptions.
//
// To add a kind, write its file and give its number a name in formats/table.
package refcell

import "slices"

// Point is a position in a reference cell, or a gradient there.
type Point = [3]float64

// Cell is all that sets one kind of element apart.
type Cell struct {
	Name      string // as tables hold it
	Dimension int
	Corners   int
	// Nodes are in Abaqus's order: the corners, then the middles of edges.
	// Exchanging x and y must map the set onto itself.
	Nodes []Point
	// Basis spans the shape functions, which are 1 at one node and 0 at the rest.
	Basis []Function
	// Rule integrates the stiffness of an undistorted element exactly.
	Rule Quadrature
	// Reduced is the coarser rule that solvers offer, if there is one.
	Reduced Quadrature
	// Facets are in the order of Abaqus's face numbers.
	Facets []Facet
	// Triangles cut up a plane cell, for drawing it as the face of a solid.
	Triangles [][3]int
	// Tiling lists the elements that fill a unit square or cube, each by its
	// corners among the CubePoints. Tests build their meshes from it.
	Tiling [][]int
	// NodePairs is an element's share of the coupled pairs of nodes in a large
	// mesh: the blocks in the lower triangle of K.
	NodePairs float64
	Gmsh, VTK Code

	// The rest is derived.
	Edges    [][]int // the nodes of each: its ends, then any middle
	Middles  [][]int // the ends of the edge of each node after the corners
	Reversed []int   // the order of nodes that turns an element inside out
	Ring     []int   // the nodes of a plane cell, anticlockwise round its edge
}

// Facet is a side of a cell. An edge has the element on its left, and a face
// runs anticlockwise seen from outside.
type Facet struct {
	Cell  *Cell
	Nodes []int // in the order of that cell's own
}

// Corners lists the facet's first nodes, which are its corners.
func (f Facet) Corners() []int { return f.Nodes[:f.Cell.Corners] }

// Code is how a file format writes a kind.
type Code struct {
	Type  int
	Order []int // our node at each of the format's places; nil if the orders agree
}

// Node is our node at a place in the format's list.
func (c Code) Node(place int) int {
	if c.Order == nil {
		return place
	}
	return c.Order[place]
}

// CubeCorners are the corners of the unit cube, in the order of Hex8's nodes.
var CubeCorners = [8][3]int{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}}

// CubeCentre follows the corners among the points of the unit cube.
const CubeCentre = len(CubeCorners)

// CubePoint is a corner of the unit cube, or its centre.
func CubePoint(i int) Point {
	if i == CubeCentre {
		return Point{.5, .5, .5}
	}
	return Point{float64(CubeCorners[i][0]), float64(CubeCorners[i][1]), float64(CubeCorners[i][2])}
}

var byKind []*Cell

// Of is the cell of a table.Kind.
func Of[Kind ~uint8](kind Kind) *Cell { return byKind[kind] }

// All lists the cells by kind.
func All() []*Cell { return byKind }

// IsSimplex reports whether the cell has as few corners as its dimension allows, like a triangle or a tetrahedron.
func (c *Cell) IsSimplex() bool { return c.Corners == c.Dimension+1 }

// Find is the kind that has a dimension and a number of nodes.
func Find(dimension, nodes int) (kind int, ok bool) {
	kind = slices.IndexFunc(byKind, func(c *Cell) bool { return c.Dimension == dimension && len(c.Nodes) == nodes })
	return kind, kind >= 0
}

// define completes a description and lists it under the number of its kind.
func define(kind int, c Cell) *Cell {
	c.derive()
	for len(byKind) <= kind {
		byKind = append(byKind, nil)
	}
	if byKind[kind] != nil {
		panic("refcell: " + c.Name + " has the number of " + byKind[kind].Name)
	}
	byKind[kind] = &c
	return &c
}
