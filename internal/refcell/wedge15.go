package refcell

// Wedge15 is the serendipity prism on a triangle.
const Wedge15 = 9

var _ = define(Wedge15, Cell{
	Name: "wedge15", Dimension: 3, Corners: 6,
	Nodes: []Point{
		{0, 0, -1}, {1, 0, -1}, {0, 1, -1}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1},
		{.5, 0, -1}, {.5, .5, -1}, {0, .5, -1}, {.5, 0, 1}, {.5, .5, 1}, {0, .5, 1},
		{0, 0, 0}, {1, 0, 0}, {0, 1, 0},
	},
	Basis:   monomials("1 x y z xx yy zz xy yz xz xxz xyz yyz xzz yzz"),
	Rule:    extruded(sevenPointRule(), 3),
	Reduced: extruded(tri6.Rule, 3),
	Facets: []Facet{
		{tri6, []int{0, 2, 1, 8, 7, 6}},
		{tri6, []int{3, 4, 5, 9, 10, 11}},
		{quad8, []int{0, 1, 4, 3, 6, 13, 9, 12}},
		{quad8, []int{1, 2, 5, 4, 7, 14, 10, 13}},
		{quad8, []int{2, 0, 3, 5, 8, 12, 11, 14}},
	},
	Tiling:    wedge6.Tiling,
	NodePairs: 59,
	Gmsh:      Code{Type: 18, Order: []int{0, 1, 2, 3, 4, 5, 6, 8, 12, 7, 13, 14, 9, 11, 10}},
	VTK:       Code{Type: 26},
})
