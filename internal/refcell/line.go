package refcell

// Lines are the facets of plane cells, and no kind of element.
var (
	line2 = &Cell{
		Name: "line2", Dimension: 1, Corners: 2,
		Nodes: []Point{{-1}, {1}},
		Basis: monomials("1 x"),
		Rule:  Gauss(2, 1),
	}
	line3 = &Cell{
		Name: "line3", Dimension: 1, Corners: 2,
		Nodes: []Point{{-1}, {1}, {0}},
		Basis: monomials("1 x xx"),
		Rule:  Gauss(3, 1),
	}
)
