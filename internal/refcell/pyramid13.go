package refcell

// Pyramid13 is the pyramid with quadratic edges.
const Pyramid13 = 11

var _ = define(Pyramid13, Cell{
	Name: "pyramid13", Dimension: 3, Corners: 5,
	Nodes: []Point{
		{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}, {0, 0, 1},
		{0, -1, 0}, {1, 0, 0}, {0, 1, 0}, {-1, 0, 0},
		{-.5, -.5, .5}, {.5, -.5, .5}, {.5, .5, .5}, {-.5, .5, .5},
	},
	Basis: append(monomials("1 x y z xx yy zz xy yz xz"), overDepth(monomials("xy xxy xyy"))...),
	Rule:  tapered(Gauss(3, 3)),
	Facets: []Facet{
		{quad8, []int{0, 3, 2, 1, 8, 7, 6, 5}},
		{tri6, []int{0, 1, 4, 5, 10, 9}},
		{tri6, []int{1, 2, 4, 6, 11, 10}},
		{tri6, []int{2, 3, 4, 7, 12, 11}},
		{tri6, []int{3, 0, 4, 8, 9, 12}},
	},
	Tiling:    pyramid5.Tiling,
	NodePairs: 38,
	Gmsh:      Code{Type: 19, Order: []int{0, 1, 2, 3, 4, 5, 8, 9, 6, 10, 7, 11, 12}},
	VTK:       Code{Type: 27},
})
