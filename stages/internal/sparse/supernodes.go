package sparse

import (
	"slices"

	"fvsa/stages/internal/ordering"
)

// A supernode is a front in terms of vertices.
type supernode struct {
	pivots, later []int32
	k, r          int // their unknowns
	children      []*supernode
}

// supernodes turns a dissection into fronts, children before parents.
func (g *NodeGraph) supernodes(tree *ordering.Tree) []*supernode {
	e := elimination{g, make([]bool, len(g.Position)), make([]bool, len(g.Position))}
	return e.eliminate(tree).appendPostorder(nil)
}

type elimination struct {
	graph        *NodeGraph
	gone, listed []bool // by vertex
}

// eliminate finds what a separator is coupled to once its subtree is gone: the
// neighbours that remain, and all that its children were coupled to.
func (e *elimination) eliminate(tree *ordering.Tree) *supernode {
	children := make([]*supernode, len(tree.Children))
	for i, child := range tree.Children {
		children[i] = e.eliminate(child)
	}
	s := &supernode{pivots: tree.Vertices}
	for _, v := range s.pivots {
		e.gone[v] = true
	}
	for _, v := range s.pivots {
		s.later = e.appendRemaining(s.later, e.graph.Neighbours(v))
	}
	for _, child := range children {
		s.later = e.appendRemaining(s.later, child.later)
	}
	for _, v := range s.later {
		e.listed[v] = false
	}
	s.k, s.r = e.graph.unknowns(s.pivots), e.graph.unknowns(s.later)
	for _, child := range children {
		s.adopt(child)
	}
	return s
}

func (e *elimination) appendRemaining(list, vertices []int32) []int32 {
	for _, v := range vertices {
		if !e.gone[v] && !e.listed[v] {
			list, e.listed[v] = append(list, v), true
		}
	}
	return list
}

// What a front costs beyond its arithmetic, in flops of the same duration: a
// fixed amount, and one for each entry of F₂₂ that it hands to its parent.
const (
	frontCost    = 4000.0
	handoverCost = 4.0
)

// adopt makes child a child of s, or merges the two if working on the zeros that
// this adds is cheaper than a separate front.
func (s *supernode) adopt(child *supernode) {
	added := flops(s.k+child.k, s.r) - flops(s.k, s.r) - flops(child.k, child.r)
	if added > frontCost+handoverCost*float64(child.r*child.r) {
		s.children = append(s.children, child)
		return
	}
	s.pivots, s.k = slices.Concat(child.pivots, s.pivots), s.k+child.k
	s.children = append(s.children, child.children...)
}

func (s *supernode) appendPostorder(list []*supernode) []*supernode {
	for _, child := range s.children {
		list = child.appendPostorder(list)
	}
	return append(list, s)
}
