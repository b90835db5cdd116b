package refcell

// Quad8 is the serendipity quadrilateral.
const Quad8 = 3

var quad8 = define(Quad8, Cell{
	Name: "quad8", Dimension: 2, Corners: 4,
	Nodes:   []Point{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}, {0, -1}, {1, 0}, {0, 1}, {-1, 0}},
	Basis:   monomials("1 x y xx xy yy xxy xyy"),
	Rule:    Gauss(3, 2),
	Reduced: Gauss(2, 2),
	Facets: []Facet{
		{line3, []int{0, 1, 4}},
		{line3, []int{1, 2, 5}},
		{line3, []int{2, 3, 6}},
		{line3, []int{3, 0, 7}},
	},
	Triangles: [][3]int{{0, 4, 7}, {4, 1, 5}, {5, 2, 6}, {6, 3, 7}, {4, 5, 6}, {4, 6, 7}},
	Tiling:    quad4.Tiling,
	NodePairs: 25,
	Gmsh:      Code{Type: 16},
	VTK:       Code{Type: 23},
})
