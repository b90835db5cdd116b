package refcell

import "math"

// Tet10 is the quadratic tetrahedron.
const Tet10 = 5

var _ = define(Tet10, Cell{
	Name: "tet10", Dimension: 3, Corners: 4,
	Nodes: []Point{
		{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1},
		{.5, 0, 0}, {.5, .5, 0}, {0, .5, 0}, {0, 0, .5}, {.5, 0, .5}, {0, .5, .5},
	},
	Basis: monomials("1 x y z xx yy zz xy yz xz"),
	Rule:  fourPointRule(),
	Facets: []Facet{
		{tri6, []int{0, 2, 1, 6, 5, 4}},
		{tri6, []int{0, 1, 3, 4, 8, 7}},
		{tri6, []int{1, 2, 3, 5, 9, 8}},
		{tri6, []int{2, 0, 3, 6, 7, 9}},
	},
	Tiling:    tet4.Tiling,
	NodePairs: 22,
	Gmsh:      Code{Type: 11, Order: []int{0, 1, 2, 3, 4, 5, 6, 7, 9, 8}},
	VTK:       Code{Type: 24},
})

// fourPointRule is exact to degree 2 on the unit tetrahedron.
func fourPointRule() Quadrature {
	a, b := (5+3*math.Sqrt(5))/20, (5-math.Sqrt(5))/20
	const w = 1. / 24
	return Quadrature{{Point{b, b, b}, w}, {Point{a, b, b}, w}, {Point{b, a, b}, w}, {Point{b, b, a}, w}}
}
