package table

import "fvsa/internal/refcell"

// Kind is an element's shape and order. Its nodes come in the order that VTK
// and Abaqus share: corners first, anticlockwise, then the middles of edges.
type Kind uint8

// The element kinds. Files hold their names, never these numbers.
const (
	Tri3  Kind = refcell.Tri3
	Tri6  Kind = refcell.Tri6
	Quad4 Kind = refcell.Quad4
	Quad8 Kind = refcell.Quad8
	Tet4  Kind = refcell.Tet4
	Tet10 Kind = refcell.Tet10
	Hex8  Kind = refcell.Hex8
)

func (k Kind) String() string { return refcell.Of(k).Name }

// Dimension is 2 or 3.
func (k Kind) Dimension() int { return refcell.Of(k).Dimension }

// Nodes is the number of nodes of an element of this kind.
func (k Kind) Nodes() int { return len(refcell.Of(k).Nodes) }

// Corners is how many of those nodes, the first ones, are corners.
func (k Kind) Corners() int { return refcell.Of(k).Corners }

func kindNamed(name string) (Kind, bool) {
	for kind, c := range refcell.All() {
		if c.Name == name {
			return Kind(kind), true
		}
	}
	return 0, false
}
