package refcell

// Hex20 is the serendipity hexahedron.
const Hex20 = 7

var _ = define(Hex20, Cell{
	Name: "hex20", Dimension: 3, Corners: 8,
	Nodes: []Point{
		{-1, -1, -1}, {1, -1, -1}, {1, 1, -1}, {-1, 1, -1},
		{-1, -1, 1}, {1, -1, 1}, {1, 1, 1}, {-1, 1, 1},
		{0, -1, -1}, {1, 0, -1}, {0, 1, -1}, {-1, 0, -1},
		{0, -1, 1}, {1, 0, 1}, {0, 1, 1}, {-1, 0, 1},
		{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0},
	},
	Basis:   monomials("1 x y z xx yy zz xy yz xz xxy xxz xyy yyz xzz yzz xyz xxyz xyyz xyzz"),
	Rule:    Gauss(3, 3),
	Reduced: Gauss(2, 3),
	Facets: []Facet{
		{quad8, []int{0, 3, 2, 1, 11, 10, 9, 8}},
		{quad8, []int{4, 5, 6, 7, 12, 13, 14, 15}},
		{quad8, []int{0, 1, 5, 4, 8, 17, 12, 16}},
		{quad8, []int{1, 2, 6, 5, 9, 18, 13, 17}},
		{quad8, []int{2, 3, 7, 6, 10, 19, 14, 18}},
		{quad8, []int{3, 0, 4, 7, 11, 16, 15, 19}},
	},
	Tiling:    [][]int{{0, 1, 2, 3, 4, 5, 6, 7}},
	NodePairs: 119,
	Gmsh:      Code{Type: 17, Order: []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 16, 9, 17, 10, 18, 19, 12, 15, 13, 14}},
	VTK:       Code{Type: 25},
})
