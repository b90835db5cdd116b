package table

import (
	"fvsa/internal/meshdata"
	"fvsa/internal/refcell"
)

// Kind is an element's shape and order. Its nodes come in Abaqus's
// order: corners first, anticlockwise, then the middles of edges.
type Kind = meshdata.Kind

// The element kinds. Files hold their names, never these numbers.
const (
	Tri3  Kind = refcell.Tri3
	Tri6  Kind = refcell.Tri6
	Quad4 Kind = refcell.Quad4
	Quad8 Kind = refcell.Quad8
	Tet4  Kind = refcell.Tet4
	Tet10 Kind = refcell.Tet10
	Hex8  Kind = refcell.Hex8

	Hex20     Kind = refcell.Hex20
	Wedge6    Kind = refcell.Wedge6
	Wedge15   Kind = refcell.Wedge15
	Pyramid5  Kind = refcell.Pyramid5
	Pyramid13 Kind = refcell.Pyramid13
)

func kindNamed(name string) (Kind, bool) {
	for kind, c := range refcell.All() {
		if c.Name == name {
			return Kind(kind), true
		}
	}
	return 0, false
}
