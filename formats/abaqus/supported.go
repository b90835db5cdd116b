package abaqus

import (
	"slices"

	"fvsa/internal/cell"
	"fvsa/internal/dofmap"
)

// keepSupported chooses the elements to write. Voids held every piece in place
// during the run; without them a loose piece would make the deck singular.
func (w *writer) keepSupported(solid []bool) {
	w.kept = slices.Clone(solid)
	if dropped := w.drop(cell.Floating(w.mesh, solid)); dropped > 0 {
		w.note("solid elements left out, as they reach no support: %d", dropped)
	}
	if !w.conducts() && !w.mesh.Materials[0].Axisymmetric {
		w.dropDangling()
	}
	w.present = make([]bool, len(w.mesh.Nodes))
	for e := range w.mesh.Elements {
		for _, node := range w.mesh.Elements[e].Nodes {
			w.present[node] = w.present[node] || w.kept[e]
		}
	}
}

func (w *writer) drop(pieces [][]int32) int {
	elements := slices.Concat(pieces...)
	for _, e := range elements {
		w.kept[e] = false
	}
	return len(elements)
}

// dropDangling leaves out the unloaded pieces that can swing on one node, or in
// 3D on two.
func (w *writer) dropDangling() {
	mesh := w.mesh
	supported, loaded := make([]bool, len(mesh.Nodes)), make([]bool, len(mesh.Nodes))
	for _, node := range slices.Concat(dofmap.HeldNodes(mesh), slices.Concat(dofmap.JoinedNodes(mesh)...)) {
		supported[node] = true
	}
	for _, c := range mesh.Cases {
		for _, load := range c.Loads {
			loaded[int(load.Dof)/mesh.DofsPerNode()] = true
		}
	}
	around := cell.AroundNodes(mesh)
	pieces, pieceOf := w.rigidPieces(cell.AcrossFacets(mesh, around))
	dangles := func(piece []int32) bool {
		inOther := func(e int32) bool { return w.kept[e] && pieceOf[e] != pieceOf[piece[0]] }
		pins := map[int32]bool{}
		for _, e := range piece {
			for a, node := range mesh.Elements[e].Nodes {
				shared := slices.ContainsFunc(around.At(int(node)), inOther)
				if (shared || supported[node]) && a < mesh.Elements[e].Kind.Corners() {
					pins[node] = true
				}
				if len(pins) >= mesh.Dimension() || loaded[node] && !shared {
					return false
				}
			}
		}
		return true
	}
	dropped := 0
	for before := -1; dropped > before; { // a piece may have held up only another
		before = dropped
		for _, piece := range pieces {
			if w.kept[piece[0]] && dangles(piece) {
				dropped += w.drop([][]int32{piece})
			}
		}
	}
	if dropped > 0 {
		w.note("solid elements left out, as they hang unloaded on a hinge: %d", dropped)
	}
}

// rigidPieces groups the kept elements that are joined across their sides.
func (w *writer) rigidPieces(across cell.Lists) (pieces [][]int32, pieceOf []int) {
	pieceOf = slices.Repeat([]int{-1}, len(w.kept))
	for seed, kept := range w.kept {
		if !kept || pieceOf[seed] >= 0 {
			continue
		}
		piece := []int32{int32(seed)}
		pieceOf[seed] = len(pieces)
		for i := 0; i < len(piece); i++ {
			for _, e := range across.At(int(piece[i])) {
				if e != cell.Outside && w.kept[e] && pieceOf[e] < 0 {
					piece, pieceOf[e] = append(piece, e), len(pieces)
				}
			}
		}
		pieces = append(pieces, piece)
	}
	return pieces, pieceOf
}
