package refcell

// Tet4 is the linear tetrahedron.
const Tet4 = 4

var tet4 = define(Tet4, Cell{
	Name: "tet4", Dimension: 3, Corners: 4,
	Nodes: []Point{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
	Basis: monomials("1 x y z"),
	Rule:  Quadrature{{Point{1. / 4, 1. / 4, 1. / 4}, 1. / 6}},
	Facets: []Facet{
		{tri3, []int{0, 2, 1}},
		{tri3, []int{0, 1, 3}},
		{tri3, []int{1, 2, 3}},
		{tri3, []int{2, 0, 3}},
	},
	Tiling:    [][]int{{0, 1, 2, 6}, {0, 2, 3, 6}, {0, 3, 7, 6}, {0, 7, 4, 6}, {0, 4, 5, 6}, {0, 5, 1, 6}},
	NodePairs: 1.6,
	Gmsh:      Code{Type: 4},
	VTK:       Code{Type: 10},
})
