package refcell

// Pyramid5 is the pyramid with linear edges, which joins bricks to tetrahedra.
const Pyramid5 = 10

var pyramid5 = define(Pyramid5, Cell{
	Name: "pyramid5", Dimension: 3, Corners: 5,
	Nodes: []Point{{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}, {0, 0, 1}},
	Basis: append(monomials("1 x y z"), overDepth(monomials("xy"))...),
	Rule:  tapered(Gauss(2, 3)),
	Facets: []Facet{
		{quad4, []int{0, 3, 2, 1}},
		{tri3, []int{0, 1, 4}},
		{tri3, []int{1, 2, 4}},
		{tri3, []int{2, 3, 4}},
		{tri3, []int{3, 0, 4}},
	},
	Tiling: [][]int{
		{0, 1, 2, 3, CubeCentre}, {7, 6, 5, 4, CubeCentre}, {4, 5, 1, 0, CubeCentre},
		{5, 6, 2, 1, CubeCentre}, {6, 7, 3, 2, CubeCentre}, {7, 4, 0, 3, CubeCentre},
	},
	NodePairs: 3.2,
	Gmsh:      Code{Type: 7},
	VTK:       Code{Type: 14},
})
