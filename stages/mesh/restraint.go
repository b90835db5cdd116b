package mesh

import (
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/cell"
	"fvsa/internal/fault"
)

// checkRestrained refuses a mesh that can move without straining, which has no
// solution, and one whose loads rest on void regions, which has an absurd one.
func (b *builder) checkRestrained() error {
	present := slices.Repeat([]bool{true}, len(b.Mesh.Elements))
	pieces := b.pieces(present)
	for _, p := range pieces {
		mechanism := b.mechanism(p)
		switch {
		case mechanism == "" && len(p.bodies) > mostBodies && !b.heat():
			b.warn("%d groups of elements meet without sharing a side, as at %s: too many to check that none can swing",
				len(p.bodies), b.nameNode(p.joints[0].node))
		case mechanism == "":
		case len(pieces) == 1:
			return fault.Input("the supports leave the mesh %s", mechanism)
		default:
			return fault.Input("the mesh is in %d separate parts, and the supports leave the one with %s %s, "+
				"or merge the nodes that the parts should share",
				len(pieces), b.nameElement(p.bodies[0]), mechanism)
		}
	}
	for e := range present {
		present[e] = b.Mesh.Elements[e].Frozen != table.FrozenVoid
	}
	if !slices.Contains(present, false) {
		return nil
	}
	if node, found := b.unrestrainedLoad(present); found {
		return fault.Input("void regions cut the load on %s off from the supports that hold it still; "+
			"move the region, the load or the supports", b.nameNode(node))
	}
	return nil
}

// unrestrainedLoad finds a loaded node that the present elements do not hold still.
func (b *builder) unrestrainedLoad(present []bool) (node int32, found bool) {
	unrestrained := b.loadedNodes()
	for _, p := range b.pieces(present) {
		if slices.ContainsFunc(p.nodes, func(node int32) bool { return unrestrained[node] }) && b.mechanism(p) == "" {
			for _, node := range p.nodes {
				unrestrained[node] = false
			}
		}
	}
	first := slices.Index(unrestrained, true)
	return int32(first), first >= 0
}

// A piece is a set of elements joined by nodes. It is made of bodies, whose
// elements are joined by whole facets and so can only move as one.
type piece struct {
	nodes  []int32
	bodies []int32 // the first element of each
	fixed  []restraint
	joints []joint
}

// A restraint is a fixed dof of one of a piece's bodies.
type restraint struct {
	body, axis int
	at         point
}

// A joint is a node that two of a piece's bodies share.
type joint struct {
	body, other int
	node        int32
}

// pieces divides the present elements into pieces.
func (b *builder) pieces(present []bool) []*piece {
	bodyOf := flood(present, func(e int32, visit func([]int32)) { visit(b.across.At(int(e))) })
	pieceOf := flood(present, func(e int32, visit func([]int32)) {
		for _, node := range b.Mesh.Elements[e].Nodes {
			visit(b.around.At(int(node)))
		}
	})
	var pieces []*piece
	place := make([]int, len(present)) // of a piece in pieces, at its first element
	index := make([]int, len(present)) // of a body in its piece, likewise
	for e := range int32(len(present)) {
		if pieceOf[e] == e {
			place[e], pieces = len(pieces), append(pieces, &piece{})
		}
		if bodyOf[e] == e {
			p := pieces[place[pieceOf[e]]]
			index[e], p.bodies = len(p.bodies), append(p.bodies, e)
		}
	}
	for node := range int32(len(b.Mesh.Nodes)) {
		var p *piece
		var body int
		for _, e := range b.around.At(int(node)) {
			switch {
			case !present[e]:
			case p == nil:
				p, body = pieces[place[pieceOf[e]]], index[bodyOf[e]]
				p.nodes = append(p.nodes, node)
			case index[bodyOf[e]] != body:
				p.joints = append(p.joints, joint{body, index[bodyOf[e]], node})
			}
		}
		for axis := range b.Mesh.DofsPerNode() {
			if p != nil && b.isFixed(b.dof(node, axis)) {
				p.fixed = append(p.fixed, restraint{body, axis, b.Mesh.Nodes[node].Position})
			}
		}
	}
	return pieces
}

// flood labels each present element with the lowest id that it can reach
// through present neighbours, and the others with cell.Outside.
func flood(present []bool, neighbours func(e int32, visit func([]int32))) []int32 {
	label := slices.Repeat([]int32{cell.Outside}, len(present))
	var first int32
	var stack []int32
	visit := func(elements []int32) {
		for _, e := range elements {
			if e != cell.Outside && present[e] && label[e] == cell.Outside {
				label[e], stack = first, append(stack, e)
			}
		}
	}
	for ; int(first) < len(present); first++ {
		for visit([]int32{first}); len(stack) > 0; {
			e := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			neighbours(e, visit)
		}
	}
	return label
}
