package mesh

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/internal/fault"
	"fvsa/internal/refcell"
	"fvsa/stages/internal/element"
)

// refuseCopies refuses an element that is listed twice.
func (b *builder) refuseCopies() error {
	for e := range b.Mesh.Elements {
		own := &b.Mesh.Elements[e]
		for _, other := range b.around.At(int(own.Nodes[0])) {
			twin := &b.Mesh.Elements[other]
			lacks := func(node int32) bool { return !slices.Contains(twin.Nodes, node) }
			if int(other) > e && twin.Kind.Corners() == own.Kind.Corners() &&
				!slices.ContainsFunc(own.Nodes[:own.Kind.Corners()], lacks) {
				return fault.Input("mesh.file: %s and element %d have the same nodes, so it would count twice; remove one",
					b.nameElement(int32(e)), twin.Tag)
			}
		}
	}
	return nil
}

// warnOfUnjoined tells of parts that touch or overlap, and yet pass no load to each other.
func (b *builder) warnOfUnjoined() {
	present := slices.Repeat([]bool{true}, len(b.Mesh.Elements))
	pieceOf, parts := b.parts().Labels(present, b.Mesh.Constraints), 0
	for e, label := range pieceOf {
		if int(label) == e {
			parts++
		}
	}
	if parts == 1 {
		return
	}
	boxes := make([]box, len(present))
	for e := range boxes {
		boxes[e] = boxAround(b.positions(b.Mesh.Elements[e].Nodes), b.tolerance)
	}
	index := newBoxIndex(boxes)
	var touching []int32
	for node := range int32(len(b.Mesh.Nodes)) {
		at, own := b.Mesh.Nodes[node].Position, pieceOf[b.around.At(int(node))[0]]
		if slices.ContainsFunc(index.holding(at), func(e int32) bool { return pieceOf[e] != own && b.covers(e, at) }) {
			touching = append(touching, node)
		}
	}
	if touching != nil {
		b.warn("the mesh is in %d separate parts that touch or overlap without sharing nodes, so no load passes "+
			"between them: %d nodes lie in the same places as another part, such as %s; to join them, merge the nodes "+
			"(in Gmsh, with BooleanFragments or Coherence) or add a *TIE", parts, len(touching), b.nameNode(touching[0]))
	}
}

// covers reports whether a point lies in or on an element, whose sides count as flat.
func (b *builder) covers(e int32, p point) bool {
	el := &b.Mesh.Elements[e]
	for _, facet := range refcell.Of(el.Kind).Facets {
		x := b.positions(pick(el.Nodes, facet.Corners()))
		_, normals := element.FacetWeights(b.dimension, x, false)
		outside := true
		for a := range x {
			outside = outside && r3.Dot(r3.Unit(vec(normals[a])), r3.Sub(vec(p), vec(x[a]))) > b.tolerance
		}
		if outside {
			return false
		}
	}
	return true
}
