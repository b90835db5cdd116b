package refcell

// Tri3 is the linear triangle.
const Tri3 = 0

var tri3 = define(Tri3, Cell{
	Name: "tri3", Dimension: 2, Corners: 3,
	Nodes: []Point{{0, 0}, {1, 0}, {0, 1}},
	Basis: monomials("1 x y"),
	Rule:  Quadrature{{Point{1. / 3, 1. / 3}, 1. / 2}},
	Facets: []Facet{
		{line2, []int{0, 1}},
		{line2, []int{1, 2}},
		{line2, []int{2, 0}},
	},
	Triangles: [][3]int{{0, 1, 2}},
	Tiling:    [][]int{{0, 1, 2}, {0, 2, 3}},
	NodePairs: 2,
	Gmsh:      Code{Type: 2},
	VTK:       Code{Type: 5},
})
