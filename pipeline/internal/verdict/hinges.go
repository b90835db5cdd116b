package verdict

import (
	"math"
	"slices"

	"fvsa/internal/dofmap"
)

// A hinge is a node at which pieces meet or, in 3D, a line of edges.
type hinge struct {
	node   int32 // its lowest
	pieces []int
}

// loadedHinges gives a node of each hinge that load passes through. A piece with
// no load, no support and one hinge only dangles, and so may the next without it.
func (p *parts) loadedHinges() (nodes []int32) {
	if len(p.pieces) < 2 {
		return nil
	}
	at := p.piecesAtNodes()
	hinges, held, loaded := p.hinges(at), p.held(at), p.loaded(at)
	hingesOf := make([][]*hinge, len(p.pieces))
	for _, h := range hinges {
		for _, piece := range h.pieces {
			hingesOf[piece] = append(hingesOf[piece], h)
		}
	}
	joinsNothing := func(h *hinge) bool { return len(h.pieces) < 2 }
	for dropped := true; dropped; {
		dropped = false
		for piece := range hingesOf {
			own := slices.DeleteFunc(hingesOf[piece], joinsNothing)
			if len(own) == 1 && !held[piece] && !loaded[piece] {
				own[0].pieces = slices.DeleteFunc(own[0].pieces, func(other int) bool { return other == piece })
				own, dropped = nil, true
			}
			hingesOf[piece] = own
		}
	}

	// Of what is left, only the hinges that a load can reach count.
	var queue []int
	for piece, is := range loaded {
		if is {
			queue = append(queue, piece)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, h := range hingesOf[queue[0]] {
			if !joinsNothing(h) {
				nodes, queue, h.pieces = append(nodes, h.node), append(queue, h.pieces...), nil
			}
		}
	}
	slices.Sort(nodes)
	return nodes
}

// piecesAtNodes lists the pieces that have each node, in ascending order.
func (p *parts) piecesAtNodes() [][]int {
	at := make([][]int, len(p.mesh.Nodes))
	for piece, elements := range p.pieces {
		for _, e := range elements {
			for _, node := range p.mesh.Elements[e].Nodes {
				if !slices.Contains(at[node], piece) {
					at[node] = append(at[node], piece)
				}
			}
		}
	}
	return at
}

func (p *parts) hinges(at [][]int) (hinges []*hinge) {
	taken := make([]bool, len(at))
	for first := range at {
		if taken[first] || len(at[first]) < 2 {
			continue
		}
		taken[first] = true
		var pieces []int
		for line := []int32{int32(first)}; len(line) > 0; line = line[1:] {
			pieces = append(pieces, at[line[0]]...)
			for _, node := range p.alongEdges(line[0]) {
				if !taken[node] {
					taken[node], line = true, append(line, node)
				}
			}
		}
		slices.Sort(pieces)
		hinges = append(hinges, &hinge{int32(first), slices.Compact(pieces)})
	}
	return hinges
}

// alongEdges lists the nodes that two solids of different pieces share, if they share the given one.
func (p *parts) alongEdges(node int32) (nodes []int32) {
	star := p.around.At(int(node))
	for _, a := range star {
		for _, b := range star {
			if p.pieceOf[a] == void || p.pieceOf[a] >= p.pieceOf[b] {
				continue
			}
			for _, shared := range p.mesh.Elements[a].Nodes {
				if slices.Contains(p.mesh.Elements[b].Nodes, shared) {
					nodes = append(nodes, shared)
				}
			}
		}
	}
	return nodes
}

// held marks the pieces that have a support. One on a hinge counts for the largest piece there.
func (p *parts) held(at [][]int) []bool {
	held := make([]bool, len(p.pieces))
	for _, node := range dofmap.HeldNodes(p.mesh) {
		if pieces := at[node]; len(pieces) > 0 {
			held[pieces[0]] = true
		}
	}
	return held
}

// leastLoad is the share of a load case from which a piece counts as loaded. A
// source in every element would otherwise make a load path of every crumb.
const leastLoad = 0.01

// loaded marks the pieces that bear a load. One on a hinge counts for the largest piece there.
func (p *parts) loaded(at [][]int) []bool {
	loaded := make([]bool, len(p.pieces))
	for node, driven := range dofmap.DrivenNodes(p.mesh) {
		if driven && len(at[node]) > 0 {
			loaded[at[node][0]] = true
		}
	}
	for _, c := range p.mesh.Cases {
		for piece, elements := range p.pieces {
			heavy := len(c.BodyLoads) > 0 && float64(len(elements)) > leastLoad*float64(len(p.pieces[0]))
			loaded[piece] = loaded[piece] || heavy
		}
		borne, total := make([]float64, len(p.pieces)), 0.0
		for _, load := range c.Loads {
			total += math.Abs(load.Value)
			if pieces := at[int(load.Dof)/p.mesh.DofsPerNode()]; len(pieces) > 0 {
				borne[pieces[0]] += math.Abs(load.Value)
			}
		}
		for piece, load := range borne {
			loaded[piece] = loaded[piece] || load > leastLoad*total
		}
	}
	return loaded
}
