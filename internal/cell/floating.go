package cell

import (
	"fvsa/internal/dofmap"
	"fvsa/internal/meshdata"
)

// Floating lists the solid pieces that reach no support. Elements that share a
// node or a constraint belong to one piece. Pieces, and the elements in each, are in id order.
func Floating(mesh *meshdata.Mesh, solid []bool) [][]int32 {
	// One extra node stands for the ground.
	ground := int32(len(mesh.Nodes))
	joined := newForest(len(mesh.Nodes) + 1)
	for _, node := range dofmap.HeldNodes(mesh) {
		joined.unite(ground, node)
	}
	for _, group := range dofmap.JoinedNodes(mesh) {
		for _, node := range group {
			joined.unite(group[0], node)
		}
	}
	for e := range mesh.Elements {
		if nodes := mesh.Elements[e].Nodes; solid[e] {
			for _, node := range nodes[1:] {
				joined.unite(nodes[0], node)
			}
		}
	}

	var pieces [][]int32
	pieceOf := map[int32]int{}
	for e := range mesh.Elements {
		root := joined.root(mesh.Elements[e].Nodes[0])
		if !solid[e] || root == joined.root(ground) {
			continue
		}
		if _, known := pieceOf[root]; !known {
			pieceOf[root] = len(pieces)
			pieces = append(pieces, nil)
		}
		pieces[pieceOf[root]] = append(pieces[pieceOf[root]], int32(e))
	}
	return pieces
}

// forest holds disjoint sets as each member's parent.
type forest []int32

func newForest(n int) forest {
	f := make(forest, n)
	for i := range f {
		f[i] = int32(i)
	}
	return f
}

func (f forest) root(i int32) int32 {
	for f[i] != i {
		f[i] = f[f[i]]
		i = f[i]
	}
	return i
}

func (f forest) unite(a, b int32) { f[f.root(b)] = f.root(a) }
