package mesh

import (
	"fmt"
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/cell"
	"fvsa/internal/dofmap"
	"fvsa/internal/fault"
)

// checkRestrained refuses a mesh that can move without straining, which has no
// solution, and one whose loads rest on void regions, which has an absurd one.
func (b *builder) checkRestrained() error {
	present := slices.Repeat([]bool{true}, len(b.Mesh.Elements))
	systems := dofmap.Systems(b.Mesh)
	for _, cases := range systems {
		supports, c := "the supports", &b.Mesh.Cases[cases[0]]
		if len(systems) > 1 {
			supports = fmt.Sprintf("the supports of load case %q", c.Name)
		}
		if err := b.checkPieces(b.pieces(present, c), supports); err != nil {
			return err
		}
	}
	if b.nodeID != nil {
		b.warnOfUnjoined()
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

func (b *builder) checkPieces(pieces []*piece, supports string) error {
	for _, p := range pieces {
		mechanism := b.mechanism(p)
		switch {
		case mechanism == "" && len(p.bodies) > mostBodies && !b.heat():
			b.warn("%d groups of elements meet without sharing a side, as at %s: too many to check that none can swing",
				len(p.bodies), b.nameNode(p.firstJoint()))
		case mechanism == "":
		case len(pieces) == 1:
			return fault.Input("%s leave the mesh %s", supports, mechanism)
		default:
			return fault.Input("the mesh is in %d separate parts, and %s leave the one with %s %s, "+
				"or merge the nodes that the parts should share",
				len(pieces), supports, b.nameElement(p.bodies[0]), mechanism)
		}
	}
	return nil
}

// unrestrainedLoad finds a loaded node that the present elements do not hold still.
func (b *builder) unrestrainedLoad(present []bool) (node int32, found bool) {
	for _, system := range dofmap.Systems(b.Mesh) {
		var cases []table.LoadCase
		for _, c := range system {
			cases = append(cases, b.Mesh.Cases[c])
		}
		unrestrained := b.nodesLoadedIn(cases...)
		for _, c := range b.Mesh.Constraints { // it hands its load on
			if dof := c.Terms[0].Dof; int(dof) < b.Mesh.Dofs() && !b.hasElement(dof, present) {
				node, _ := b.split(dof)
				unrestrained[node] = false
			}
		}
		for _, p := range b.pieces(present, &cases[0]) {
			if slices.ContainsFunc(p.nodes, func(node int32) bool { return unrestrained[node] }) && b.mechanism(p) == "" {
				for _, node := range p.nodes {
					unrestrained[node] = false
				}
			}
		}
		if first := slices.Index(unrestrained, true); first >= 0 {
			return int32(first), true
		}
	}
	return 0, false
}

// hasElement reports whether a dof belongs to a present element.
func (b *builder) hasElement(dof int32, present []bool) bool {
	node, _ := b.split(dof)
	return int(node) < len(b.Mesh.Nodes) &&
		slices.ContainsFunc(b.around.At(int(node)), func(e int32) bool { return present[e] })
}

// A piece is a set of elements joined by nodes or constraints. It is made of bodies,
// whose elements are joined by whole facets and so can only move as one.
type piece struct {
	nodes  []int32
	bodies []int32 // the first element of each
	fixed  []restraint
	joints []joint
	// Each is a sum of dofs that a constraint keeps at zero.
	relations [][]restraint
}

func (p *piece) firstJoint() int32 {
	if len(p.joints) > 0 {
		return p.joints[0].node
	}
	return p.nodes[0]
}

// A restraint is a fixed dof of one of a piece's bodies, or a term of a relation.
type restraint struct {
	body, axis  int
	at          point
	coefficient float64
}

// A joint is a node that two of a piece's bodies share.
type joint struct {
	body, other int
	node        int32
}

// pieceLabels floods through shared nodes and through constraints.
func (b *builder) pieceLabels(present []bool, constraints []table.Constraint) []int32 {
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
				visit(b.around.At(int(pending[0])))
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

// pieces divides the present elements into pieces, with the supports of a load case.
func (b *builder) pieces(present []bool, c *table.LoadCase) []*piece {
	constraints, _ := dofmap.Without(b.Mesh.Supports, slices.Concat(c.Constraints, b.Mesh.Constraints),
		func(dof int32) bool { return !b.hasElement(dof, present) })
	bodyOf := flood(present, func(e int32, visit func([]int32)) { visit(b.across.At(int(e))) })
	pieceOf := b.pieceLabels(present, constraints)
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
				p.fixed = append(p.fixed, restraint{body, axis, b.Mesh.Nodes[node].Position, 1})
			}
		}
	}
	for _, own := range constraints {
		var p *piece
		var relation []restraint
		for _, t := range own.Terms {
			node, axis := b.split(t.Dof)
			around := b.around.At(int(node))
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
