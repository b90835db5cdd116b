package meshdata

import "fvsa/internal/refcell"

// Kind is an element's shape and order: the number of its reference cell.
type Kind uint8

func (k Kind) String() string { return refcell.Of(k).Name }

// Dimension is 2 or 3.
func (k Kind) Dimension() int { return refcell.Of(k).Dimension }

// Nodes is the number of nodes of an element of this kind.
func (k Kind) Nodes() int { return len(refcell.Of(k).Nodes) }

// Corners is how many of those nodes, the first ones, are corners.
func (k Kind) Corners() int { return refcell.Of(k).Corners }
