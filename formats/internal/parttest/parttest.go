// Package parttest holds what the tests of the mesh readers share.
package parttest

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"fvsa/formats/part"
)

// Check fails the test unless p keeps the promises that the mesh stage relies on.
func Check(t *testing.T, p *part.Part) {
	t.Helper()
	require := func(ok bool, what string) {
		if !ok {
			t.Fatalf("bad %s in %+v", what, p)
		}
	}
	within := func(limit int, ids ...int32) bool {
		return !slices.ContainsFunc(ids, func(id int32) bool { return id < 0 || int(id) >= limit })
	}
	finite := func(values ...float64) bool {
		return !slices.ContainsFunc(values, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
	}
	require(len(p.Elements) > 0, "count of elements")
	dimension := p.Elements[0].Kind.Dimension()
	moves := func(axis int) bool {
		return within(dimension, int32(axis)) || len(p.Links) > 0 && within(6, int32(axis))
	}
	for _, node := range p.Nodes {
		require(finite(node.Position[:]...), "position")
	}
	for _, e := range p.Elements {
		require(e.Kind.Dimension() == dimension && len(e.Nodes) == e.Kind.Nodes(), "kind")
		require(within(len(p.Nodes), e.Nodes...), "element")
		require(e.Material == -1 && len(p.Materials) == 0 || within(len(p.Materials), e.Material), "material")
	}
	names := map[string]bool{}
	for _, g := range p.Groups {
		require(!names[g.Name], "group name")
		names[g.Name] = true
		require(within(len(p.Nodes), slices.Concat(append(g.Facets, g.Nodes)...)...), "group node")
		require(within(len(p.Elements), g.Elements...), "group element")
	}
	for _, fixed := range p.Fixed {
		require(within(len(p.Nodes), fixed.Node) && moves(fixed.Axis), "support")
	}
	for _, c := range p.Cases {
		for _, force := range c.Forces {
			require(within(len(p.Nodes), force.Node) && moves(force.Axis), "force")
		}
		for _, pressure := range c.Pressures {
			require(within(len(p.Elements), pressure.Element) && within(len(p.Nodes), pressure.Corners...), "pressure")
		}
		for _, source := range c.Sources {
			require(within(len(p.Elements), source.Element), "source")
		}
	}
}

// Summary gives a part's size, and each group's nodes/facets/elements.
func Summary(p *part.Part) string {
	s := fmt.Sprintf("%d nodes, %d elements", len(p.Nodes), len(p.Elements))
	for _, g := range p.Groups {
		s += fmt.Sprintf("; %s: %d/%d/%d", g.Name, len(g.Nodes), len(g.Facets), len(g.Elements))
	}
	return s
}
