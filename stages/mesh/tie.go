package mesh

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/part"
	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/stages/internal/element"
)

// A bond ties a node to a point of a side, whose nodes it follows by the weights.
type bond struct {
	node    int32
	side    []int32
	weights []float64
}

// findBonds locates the nodes of every tie on its sides, and closes the gaps.
func (b *builder) findBonds() error {
	var moved []int32
	for _, tie := range b.part.Ties {
		sides, err := b.facetsOf(tie.Sides)
		if err != nil {
			return err
		}
		boxes := make([]box, len(sides))
		for i, side := range sides { // a curved side bulges beyond its nodes
			boxes[i] = boxAround(b.positions(side.nodes), tie.Gap+tie.Margin+b.widths[side.element]/4)
		}
		index, nodes := newBoxIndex(boxes), b.keptNodes(tie.Nodes)
		var missed []int32
		for _, node := range nodes {
			position := &b.Mesh.Nodes[node].Position
			found, foot := b.nearestBond(node, tie, sides, index.holding(*position))
			if found.side == nil {
				missed = append(missed, node)
			} else if b.bonds = append(b.bonds, found); tie.Adjust && distance(foot, *position) > 1e-9*b.tolerance {
				*position, moved = foot, append(moved, node)
			}
		}
		if len(missed) == len(nodes) {
			return fault.Input("mesh.file: the tie %q joins nothing, as no node of its first surface is within %.3g of its "+
				"second; check the surfaces, or raise its POSITION TOLERANCE", tie.Name, tie.Gap)
		} else if missed != nil {
			b.note("the tie %q leaves %d of its %d nodes free, such as %s, as they are not within %.3g of its second surface",
				tie.Name, len(missed), len(nodes), b.nameNode(missed[0]), tie.Gap)
		}
	}
	for _, e := range b.elementsAt(moved) {
		if err := b.measure(int(e)); err != nil {
			return fault.Input("%w (a *TIE has moved its nodes; ADJUST=NO would leave them)", err)
		}
	}
	return nil
}

// nearestBond gives no side if none of the candidates is within the tie's reach.
func (b *builder) nearestBond(node int32, tie part.Tie, sides []facet, candidates []int32) (best bond, at point) {
	p, least := b.Mesh.Nodes[node].Position, math.Inf(1)
	for _, i := range candidates {
		foot, weights, normal := element.Project(b.dimension, b.positions(sides[i].nodes), p)
		miss := r3.Sub(vec(p), vec(foot))
		gap, beyond := math.Abs(r3.Dot(miss, vec(normal))), r3.Norm(r3.Cross(miss, vec(normal)))
		if gap <= tie.Gap && beyond <= tie.Margin && r3.Norm(miss) < least {
			best, at, least = bond{node, sides[i].nodes, weights}, foot, r3.Norm(miss)
		}
	}
	return best, at
}

// applyBonds passes over a dof that is held or already follows others, as CalculiX does.
func (b *builder) applyBonds() {
	const rounding = 1e-10
	taken := map[int32]bool{}
	for _, c := range b.Mesh.Constraints {
		taken[c.Terms[0].Dof] = true
	}
	for _, bond := range b.bonds {
		for axis := range b.Mesh.DofsPerNode() {
			dof := b.dof(bond.node, axis)
			if taken[dof] || b.isFixed(dof) || slices.Contains(bond.side, bond.node) {
				continue
			}
			terms := []table.Term{{Dof: dof, Coefficient: 1}}
			for a, weight := range bond.weights {
				if math.Abs(weight) > rounding {
					terms = append(terms, table.Term{Dof: b.dof(bond.side[a], axis), Coefficient: -weight})
				}
			}
			taken[dof] = true
			b.constrain(terms)
		}
	}
}
