package update

import (
	"slices"

	"fvsa/formats/table"
)

// claims marks the nodes of the elements that a batch switches. Switches that
// share no node barely interact, and cannot undo each other's topology checks.
type claims struct {
	mesh    *table.Mesh
	ranking *ranking
	solid   []bool
	claimed []bool
}

func (u *Updater) newClaims(solid []bool) *claims {
	return &claims{u.mesh, u.ranking, solid, make([]bool, len(u.mesh.Nodes))}
}

func (c *claims) set(chosen candidate, claimed bool) {
	for e := range c.ranking.images(c.solid, chosen.element) {
		for _, node := range c.mesh.Elements[e].Nodes {
			c.claimed[node] = claimed
		}
	}
}

func (c *claims) touch(other candidate) bool {
	for e := range c.ranking.images(c.solid, other.element) {
		if slices.ContainsFunc(c.mesh.Elements[e].Nodes, func(node int32) bool { return c.claimed[node] }) {
			return true
		}
	}
	return false
}

// disjointQueue is a source that passes over the neighbours of what has been taken.
type disjointQueue struct {
	sorted []candidate
	claims *claims
}

func (q *disjointQueue) peek() (c candidate, ok bool) {
	for ; len(q.sorted) > 0; q.sorted = q.sorted[1:] {
		if !q.claims.touch(q.sorted[0]) {
			return q.sorted[0], true
		}
	}
	return c, false
}

func (q *disjointQueue) pop() candidate {
	c, _ := q.peek()
	q.claims.set(c, true)
	return c
}
