package mesh

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dustin/go-humanize"

	"fvsa/formats/part"
	"fvsa/internal/fault"
	"fvsa/internal/refcell"
	"fvsa/internal/solver"
)

// Cost is a forecast of what a run needs, from the mesh's sizes alone. It is
// in floating point because a grid may be too large for any integer.
type Cost struct {
	Memory           float64 // bytes, at the peak
	DiskPerIteration float64 // bytes

	subject string  // names the mesh in messages
	entries float64 // in the lower triangle of K
}

// sizes are what the cost depends on.
type sizes struct {
	nodes, elements float64
	perNode         float64   // dofs
	pairs           float64   // of nodes that share an element, each with itself included
	blocks          float64   // pairs of nodes in all element matrices; a grid needs just one matrix
	solves          float64   // with one matrix, for each load case
	sides           []float64 // in nodes, of a grid that is as hard to factorise
}

// CostOf forecasts a problem's cost without building its mesh. It counts the
// cells that are cut from a grid.
func CostOf(in Input) Cost {
	p := in.Problem
	c, s := Cost{subject: fmt.Sprint("mesh.elements = ", p.Mesh.Elements)}, sizesOf(in)
	if in.Part != nil && len(in.Part.Elements) > 0 {
		c.subject = fmt.Sprintf("mesh.file, with %d elements,", len(in.Part.Elements))
	}
	if body := in.Solids.named(p.Mesh.File); body != nil {
		side := cellSide(p, body)
		c.subject = fmt.Sprintf("mesh.cell = %g, which gives about %.2g cells,", side, body.Volume/(side*side*side))
	}
	if len(s.sides) == 0 {
		return c
	}
	perNode := s.perNode
	c.entries = perNode * perNode * s.pairs
	matrices := 1.0
	if p.Sensitivity.NeedsInverse() {
		matrices = 2
	}
	// The bytes for each thing are fitted to real runs. Fronts are large in 3D,
	// and only a grid's matrices have repeats that compress.
	perFactorEntry, perStoredEntry := 13.0, 4.0
	if len(s.sides) == 3 {
		perFactorEntry = 26
	}
	const perMultigridEntry = 70
	if in.Part != nil {
		perStoredEntry = 8
	}
	cases, systems := countCases(in)
	solving := perFactorEntry*s.factorEntries() + (40+20*matrices)*c.entries
	switch s.methodFor(p) {
	case solver.Lean:
		solving = perFactorEntry*s.factorEntries()*activeShare(p, 1.85) + perMultigridEntry*c.entries
	case solver.Multigrid:
		solving = perMultigridEntry * c.entries
	}
	perSystem := solving + 16*perNode*perNode*s.blocks
	c.Memory = 45e6 + 500*s.elements + systems*perSystem
	c.DiskPerIteration = 10e3 + 8*perNode*s.nodes*cases + 24*s.elements
	if p.Output.Format == "arrow" {
		perStoredEntry = 16
		c.DiskPerIteration *= 2.5
	}
	if p.Output.Keep == "all" {
		c.DiskPerIteration += perStoredEntry * matrices * systems * c.entries
	}
	return c
}

// Check refuses a run that needs more than memory bytes, unless that is 0, or
// more entries than a table can number.
func (c Cost) Check(memory uint64) error {
	need := humanize.SIWithDigits(rounded(c.Memory, 2), 1, "B")
	if c.Memory >= 1e18 { // beyond the prefixes that people know
		need = fmt.Sprintf("%.0e bytes", c.Memory)
	}
	switch {
	case memory > 0 && c.Memory > float64(memory):
		return fault.Input("%s needs about %s of memory, and there is %s; use fewer elements, or %w",
			c.subject, need, humanize.Bytes(memory), fault.ErrMemory)
	case c.entries > math.MaxInt32:
		return fault.Input("%s needs about %s of memory, and its matrix would pass the limit of 2^31 entries; "+
			"use fewer elements", c.subject, need)
	}
	return nil
}

func sizesOf(in Input) sizes {
	s, physics := gridSizes(in.Problem.Mesh.Elements), in.Problem.Model.Physics
	if in.Part != nil && len(in.Part.Elements) > 0 {
		s, physics = partSizes(in.Part), cmp.Or(physics, physicsOf(in.Part))
	}
	if body := in.Solids.named(in.Problem.Mesh.File); body != nil {
		s = gridSizes(gridLike(body, cellSide(in.Problem, body)))
	}
	if s.perNode = float64(len(s.sides)); physics == "heat" {
		s.perNode = 1
	}
	s.solves = solvesOf(in)
	return s
}

// factorEntries counts those of the whole mesh's factor.
func (s sizes) factorEntries() float64 { return s.perNode * s.perNode * s.nodes * fill(s.sides) }

// flops is the work of that factor: for each entry, about the dofs of a cross-section.
func (s sizes) flops() float64 {
	return s.factorEntries() * s.perNode * s.nodes / slices.Max(s.sides) * 0.5 * float64(len(s.sides)-1)
}

// fill is the factor's entries for each node of a grid with one dof a node.
// Nested dissection of a plate b nodes wide and c thick gives 7¾ c log₂(b/c)
// on top of what its cubes of side c take. The offsets are fitted.
func fill(sides []float64) float64 {
	sorted := slices.Sorted(slices.Values(sides))
	if len(sorted) == 2 {
		return max(7.75*math.Log2(sorted[0])-17, 13)
	}
	thickness, breadth := sorted[0], sorted[1]
	return max(11.5*thickness-32, 3*thickness) + 7.75*thickness*math.Log2(breadth/thickness)
}

func gridSizes(cells []int) sizes {
	s := sizes{nodes: 1, elements: 1}
	for _, count := range cells {
		s.sides = append(s.sides, float64(count)+1)
		s.nodes *= float64(count) + 1
		s.elements *= float64(count)
	}
	s.pairs = s.nodes * (math.Pow(3, float64(len(cells))) + 1) / 2
	return s
}

// partSizes takes a part for a grid with its proportions and as many nodes.
func partSizes(p *part.Part) sizes {
	s := sizes{nodes: float64(len(p.Nodes)), elements: float64(len(p.Elements))}
	for _, e := range p.Elements {
		s.pairs += refcell.Of(e.Kind).NodePairs
		s.blocks += float64(len(e.Nodes) * len(e.Nodes))
	}
	dimension, bounds, product := p.Elements[0].Kind.Dimension(), boundsOf(p.Nodes), 1.0
	for axis := range dimension {
		product *= bounds.side(axis)
	}
	spacing := math.Pow(product/s.nodes, 1/float64(dimension))
	for axis := range dimension {
		side := bounds.side(axis) / spacing
		if !(side >= 2 && side <= s.nodes) { // a flat or broken part
			side = 2
		}
		s.sides = append(s.sides, side)
	}
	return s
}

// countCases also counts their distinct supports and films, as each has a factor of its own.
func countCases(in Input) (cases, systems float64) {
	held := map[string][]byte{}
	for _, load := range in.Problem.Loads {
		held[load.Case] = nil
	}
	if in.Part != nil {
		for _, step := range in.Part.Cases {
			var key []byte
			for _, f := range step.Fixed {
				key = fmt.Appendln(key, f.Node, f.Axis, f.Along)
			}
			for _, f := range step.Films {
				key = fmt.Appendln(key, f.Side, f.Coefficient)
			}
			held[step.Name] = key
		}
	}
	for _, support := range in.Problem.Supports {
		if support.Case != "" {
			held[support.Case] = fmt.Appendln(held[support.Case], support.Selector, support.Fix)
		}
	}
	distinct := map[string]bool{}
	for _, key := range held {
		distinct[string(key)] = true
	}
	return float64(len(held)), float64(max(1, len(distinct)))
}
