package refcell

// Quad4 is the bilinear quadrilateral.
const Quad4 = 2

var quad4 = define(Quad4, Cell{
	Name: "quad4", Dimension: 2, Corners: 4,
	Nodes: []Point{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}},
	Basis: monomials("1 x y xy"),
	Rule:  Gauss(2, 2),
	Facets: []Facet{
		{line2, []int{0, 1}},
		{line2, []int{1, 2}},
		{line2, []int{2, 3}},
		{line2, []int{3, 0}},
	},
	Triangles: [][3]int{{0, 1, 2}, {0, 2, 3}},
	Tiling:    [][]int{{0, 1, 2, 3}},
	NodePairs: 5,
	Gmsh:      Code{Type: 3},
	VTK:       Code{Type: 9},
})
