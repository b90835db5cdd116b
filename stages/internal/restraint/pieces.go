// Package restraint finds out whether supports and constraints hold some of a
// mesh's elements still, and how these can move if they do not.
package restraint

import (
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/cell"
	"fvsa/internal/dofmap"
)

// Parts divides any choice of a mesh's elements into pieces.
type Parts struct {
	Mesh           *table.Mesh
	Around, Across cell.Lists
}

func (b *Parts) split(dof int32) (node int32, axis int) {
	width := int32(b.Mesh.DofsPerNode())
	return dof / width, int(dof % width)
}

// HasElement reports whether a dof belongs to a present element.
func (b *Parts) HasElement(dof int32, present []bool) bool {
	node, _ := b.split(dof)
	return int(node) < len(b.Mesh.Nodes) &&
		slices.ContainsFunc(b.Around.At(int(node)), func(e int32) bool { return present[e] })
}

// A Piece is a set of elements joined by nodes or constraints. It is made of bodies,
// whose elements are joined by whole facets and so can only move as one.
type Piece struct {
	Nodes  []int32
	Bodies []int32 // the first element of each
	fixed  []restraint
	Joints []Joint
	// Each is a sum of dofs that a constraint keeps at zero.
	relations [][]restraint
}

// FirstJoint is a node at which bodies meet, or any node of a single body.
func (p *Piece) FirstJoint() int32 {
	if len(p.Joints) > 0 {
		return p.Joints[0].Node
	}
	return p.Nodes[0]
}

// A restraint is a fixed dof of one of a piece's bodies, or a term of a relation.
type restraint struct {
	body, axis  int
	at          [3]float64
	coefficient float64
}

// A Joint is a node that two of a piece's bodies share.
type Joint struct {
	Body, Other int
	Node        int32
}

// Labels floods through shared nodes and through constraints.
func (b *Parts) Labels(present []bool, constraints []table.Constraint) []int32 {
	users := map[int32][]int{} // the constraints on each node, or on each reference by its negated dof
	owner := func(dof int32) int32 {
		if int(dof) >= b.Mesh.Dofs() {
			return -dof
		}
		return dof / int32(b.Mesh.DofsPerNode())
	}
	for i, c := range constraints {
		for _, t := range c.Terms {
			users[owner(t.Dof)] = append(users[owner(t.Dof)], i)
		}
	}
	followed := make([]bool, len(constraints))
	return flood(present, func(e int32, visit func([]int32)) {
		for pending := slices.Clip(b.Mesh.Elements[e].Nodes); len(pending) > 0; pending = pending[1:] {
			if pending[0] >= 0 {
				visit(b.Around.At(int(pending[0])))
			}
			for _, i := range users[pending[0]] {
				for j := 0; j < len(constraints[i].Terms) && !followed[i]; j++ {
					pending = append(pending, owner(constraints[i].Terms[j].Dof))
				}
				followed[i] = true
			}
			delete(users, pending[0])
		}
	})
}

// Pieces divides the present elements into pieces, with the supports of a load case.
func (b *Parts) Pieces(present []bool, c *table.LoadCase) []*Piece {
	constraints, _ := dofmap.Without(b.Mesh.Supports, slices.Concat(c.Constraints, b.Mesh.Constraints),
		func(dof int32) bool { return !b.HasElement(dof, present) })
	bodyOf := flood(present, func(e int32, visit func([]int32)) { visit(b.Across.At(int(e))) })
	pieceOf, first := bodyOf, int32(slices.Index(present, true))
	if slices.ContainsFunc(bodyOf, func(body int32) bool { return body > first }) { // else one body is one piece
		pieceOf = b.Labels(present, constraints)
	}
	fixed := make([]bool, dofmap.Size(b.Mesh))
	for _, dof := range b.Mesh.Supports {
		fixed[dof] = true
	}
	var pieces []*Piece
	place := make([]int, len(present)) // of a piece in pieces, at its first element
	index := make([]int, len(present)) // of a body in its piece, likewise
	for e := range int32(len(present)) {
		if pieceOf[e] == e {
			place[e], pieces = len(pieces), append(pieces, &Piece{})
		}
		if bodyOf[e] == e {
			p := pieces[place[pieceOf[e]]]
			index[e], p.Bodies = len(p.Bodies), append(p.Bodies, e)
		}
	}
	for node := range int32(len(b.Mesh.Nodes)) {
		var p *Piece
		var body int
		for _, e := range b.Around.At(int(node)) {
			switch {
			case !present[e]:
			case p == nil:
				p, body = pieces[place[pieceOf[e]]], index[bodyOf[e]]
				p.Nodes = append(p.Nodes, node)
			case index[bodyOf[e]] != body:
				p.Joints = append(p.Joints, Joint{body, index[bodyOf[e]], node})
			}
		}
		for axis := range b.Mesh.DofsPerNode() {
			if p != nil && fixed[int(node)*b.Mesh.DofsPerNode()+axis] {
				p.fixed = append(p.fixed, restraint{body, axis, b.Mesh.Nodes[node].Position, 1})
			}
		}
	}
	for _, own := range constraints {
		var p *Piece
		var relation []restraint
		for _, t := range own.Terms {
			node, axis := b.split(t.Dof)
			around := b.Around.At(int(node))
			e := around[slices.IndexFunc(around, func(e int32) bool { return present[e] })]
			p = pieces[place[pieceOf[e]]]
			relation = append(relation, restraint{index[bodyOf[e]], axis, b.Mesh.Nodes[node].Position, t.Coefficient})
		}
		if len(relation) == 1 {
			relation[0].coefficient = 1
			p.fixed = append(p.fixed, relation[0])
		} else {
			p.relations = append(p.relations, relation)
		}
	}
	for _, film := range c.Films {
		if e := film.Element; present[e] {
			p := pieces[place[pieceOf[e]]]
			p.fixed = append(p.fixed, restraint{body: index[bodyOf[e]], coefficient: 1})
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

// IsFixedAlong reports whether a support acts on the piece along an axis.
func (p *Piece) IsFixedAlong(axis int) bool {
	return slices.ContainsFunc(p.fixed, func(r restraint) bool { return r.axis == axis })
}

// IsConstrained reports whether any constraint ties several of the piece's dofs.
func (p *Piece) IsConstrained() bool { return len(p.relations) > 0 }
