package refcell

// Hex8 is the trilinear hexahedron.
const Hex8 = 6

var _ = define(Hex8, Cell{
	Name: "hex8", Dimension: 3, Corners: 8,
	Nodes: []Point{
		{-1, -1, -1}, {1, -1, -1}, {1, 1, -1}, {-1, 1, -1},
		{-1, -1, 1}, {1, -1, 1}, {1, 1, 1}, {-1, 1, 1},
	},
	Basis: monomials("1 x y z xy yz xz xyz"),
	Rule:  Gauss(2, 3),
	Facets: []Facet{
		{quad4, []int{0, 3, 2, 1}},
		{quad4, []int{4, 5, 6, 7}},
		{quad4, []int{0, 1, 5, 4}},
		{quad4, []int{1, 2, 6, 5}},
		{quad4, []int{2, 3, 7, 6}},
		{quad4, []int{3, 0, 4, 7}},
	},
	Tiling:    [][]int{{0, 1, 2, 3, 4, 5, 6, 7}},
	NodePairs: 14,
	Gmsh:      Code{Type: 5},
	VTK:       Code{Type: 12},
})
