package refcell

// Tri6 is the quadratic triangle.
const Tri6 = 1

var tri6 = define(Tri6, Cell{
	Name: "tri6", Dimension: 2, Corners: 3,
	Nodes: []Point{{0, 0}, {1, 0}, {0, 1}, {.5, 0}, {.5, .5}, {0, .5}},
	Basis: monomials("1 x y xx xy yy"),
	Rule: Quadrature{
		{Point{1. / 6, 1. / 6}, 1. / 6}, {Point{2. / 3, 1. / 6}, 1. / 6}, {Point{1. / 6, 2. / 3}, 1. / 6},
	},
	Facets: []Facet{
		{line3, []int{0, 1, 3}},
		{line3, []int{1, 2, 4}},
		{line3, []int{2, 0, 5}},
	},
	Triangles: [][3]int{{0, 3, 5}, {3, 1, 4}, {5, 4, 2}, {3, 4, 5}},
	Tiling:    tri3.Tiling,
	NodePairs: 12.5,
	Gmsh:      Code{Type: 9},
	VTK:       Code{Type: 22},
})
