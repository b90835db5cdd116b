package gmsh

import (
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/refcell"
)

// A shape is one of Gmsh's element types.
type shape struct {
	dimension, nodes int
	kind             table.Kind // from dimension 2 up
}

const quad9 = 10

// shapes holds the types that can be read, by their numbers.
var shapes = func() map[int64]*shape {
	byType := map[int64]*shape{
		15:    {dimension: 0, nodes: 1},
		1:     {dimension: 1, nodes: 2},
		8:     {dimension: 1, nodes: 3},
		quad9: {2, 9, table.Quad8},
	}
	for kind, c := range refcell.All() {
		byType[int64(c.Gmsh.Type)] = &shape{c.Dimension, len(c.Nodes), table.Kind(kind)}
	}
	return byType
}()

// unsupported says what the commonest other types are, and how to avoid them.
var unsupported = map[int64]string{
	6:  "a prism; extrude quadrilaterals, or leave out Recombine",
	13: "a second-order prism; leave out Recombine to get tetrahedra",
	18: "a second-order prism; leave out Recombine to get tetrahedra",
	7:  "a pyramid; leave out Recombine to get only tetrahedra",
	14: "a second-order pyramid; leave out Recombine to get only tetrahedra",
	19: "a second-order pyramid; leave out Recombine to get only tetrahedra",
	12: "a 27-node hexahedron; mesh with -order 1, or with tetrahedra",
	17: "a 20-node hexahedron; mesh with -order 1, or with tetrahedra",
}

func (f *file) shapeOf(gmshType, element int64) *shape {
	if s, ok := shapes[gmshType]; ok {
		return s
	}
	advice, ok := unsupported[gmshType]
	if !ok {
		advice = "unknown or of third order or more; mesh with -order 1 or -order 2"
	}
	f.fail("element %d has the unsupported type %d, which is %s", element, gmshType, advice)
	return &shape{}
}

// reorder turns Gmsh's order of nodes into that of the kind, and drops the
// centre of a quad9.
func (s *shape) reorder(nodes []int32) []int32 {
	if s.dimension < 2 {
		return nodes
	}
	code, ours := refcell.Of(s.kind).Gmsh, nodes[:s.kind.Nodes()]
	if code.Order != nil {
		for place, node := range slices.Clone(ours) {
			ours[code.Node(place)] = node
		}
	}
	return ours
}
