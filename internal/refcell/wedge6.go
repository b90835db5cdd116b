package refcell

// Wedge6 is the linear prism on a triangle.
const Wedge6 = 8

var wedge6 = define(Wedge6, Cell{
	Name: "wedge6", Dimension: 3, Corners: 6,
	Nodes:   []Point{{0, 0, -1}, {1, 0, -1}, {0, 1, -1}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
	Basis:   monomials("1 x y z xz yz"),
	Rule:    extruded(tri6.Rule, 2),
	Reduced: extruded(tri3.Rule, 2),
	Facets: []Facet{
		{tri3, []int{0, 2, 1}},
		{tri3, []int{3, 4, 5}},
		{quad4, []int{0, 1, 4, 3}},
		{quad4, []int{1, 2, 5, 4}},
		{quad4, []int{2, 0, 3, 5}},
	},
	Tiling:    [][]int{{0, 1, 2, 4, 5, 6}, {0, 2, 3, 4, 6, 7}},
	NodePairs: 5.5,
	Gmsh:      Code{Type: 6},
	VTK:       Code{Type: 13, Order: []int{0, 2, 1, 3, 5, 4}},
})
