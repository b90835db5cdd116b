package gmsh

import (
	"maps"
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/refcell"
)

// A shape is one of Gmsh's element types.
type shape struct {
	dimension, nodes int
	kind             table.Kind // from dimension 2 up
}

// complete are the second-order types with nodes inside their faces. They are
// read as the kinds that have only the nodes before those.
var complete = map[int64]*shape{
	10: {2, 9, table.Quad8},
	12: {3, 27, table.Hex20},
	13: {3, 18, table.Wedge15},
	14: {3, 14, table.Pyramid13},
}

// shapes holds the types that can be read, by their numbers.
var shapes = func() map[int64]*shape {
	byType := map[int64]*shape{
		15: {dimension: 0, nodes: 1},
		1:  {dimension: 1, nodes: 2},
		8:  {dimension: 1, nodes: 3},
	}
	maps.Copy(byType, complete)
	for kind, c := range refcell.All() {
		byType[int64(c.Gmsh.Type)] = &shape{c.Dimension, len(c.Nodes), table.Kind(kind)}
	}
	return byType
}()

func (f *file) shapeOf(gmshType, element int64) *shape {
	if s, ok := shapes[gmshType]; ok {
		return s
	}
	f.fail("element %d has the unsupported type %d, which is unknown or of third order or more; "+
		"mesh with -order 1 or -order 2", element, gmshType)
	return &shape{}
}

// reorder turns Gmsh's order of nodes into that of the kind, and drops those
// that the kind lacks.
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
