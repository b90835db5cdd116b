package table

import (
	"io"
	"slices"
)

// EncodeTopology writes a design, with those of its further columns that it has.
func (c *Codec) EncodeTopology(w io.Writer, t *Topology, notes Notes) error {
	stage := "update"
	if t.Iteration == 0 {
		stage = "mesh"
	}
	columns := c.byElement(t.Iteration, column("solid", t.Solid))
	add := func(name string, values []float64) {
		if values != nil {
			columns = append(columns, column(name, values))
		}
	}
	repeated := func(value float64) []float64 {
		if value == 0 {
			return nil
		}
		return slices.Repeat([]float64{value}, len(t.Solid))
	}
	add("density", t.Density)
	add("penalty", repeated(t.Penalty))
	add("soft_kill", repeated(t.SoftKill))
	add("level", t.Level)
	add("velocity", t.Velocity)
	add("exponent", repeated(t.Exponent))
	add("compliance_weight", repeated(t.ComplianceWeight))
	for i, multiplier := range t.Multipliers {
		add(multiplierColumn(i), repeated(multiplier))
	}
	return c.encode(w, topologyTable, stage, notes, columns...)
}

// EncodeBest writes the design that a run returns.
func (c *Codec) EncodeBest(w io.Writer, t *Topology, notes Notes) error {
	return c.encode(w, bestTable, "update", notes, c.byElement(t.Iteration, column("solid", t.Solid))...)
}

// DecodeTopology reads a design, from whichever iteration or run on this mesh,
// as that of the given iteration.
func (c *Codec) DecodeTopology(f *File, iteration int) (*Topology, error) {
	r := c.elementReader(f, topologyTable, bestTable)
	t := &Topology{Iteration: iteration, Solid: r.bools("solid")}
	if !c.hasAddedColumns(f) {
		return result(r, t)
	}
	t.Density, t.Level, t.Velocity = r.floatsIfAny("density"), r.floatsIfAny("level"), r.floatsIfAny("velocity")
	t.Penalty, t.SoftKill = r.constant("penalty"), r.constant("soft_kill")
	r.steering(t, c.mesh)
	if slices.ContainsFunc(t.Density, func(density float64) bool { return density < 0 || density > 1 }) {
		r.fail("has a density outside 0 to 1")
	}
	if t.Density != nil && (t.Penalty < 1 || t.Penalty > 100) {
		r.fail("has densities, so it needs a column penalty, from 1 to 100; or leave out density")
	}
	if t.SoftKill != 0 && (t.SoftKill < 1e-15 || t.SoftKill >= 1) {
		r.fail("has soft_kill = %g: it must be at least 1e-15 and below 1", t.SoftKill)
	}
	return result(r, t)
}

// DecodeBest reads a design with the iteration that the file gives.
func (c *Codec) DecodeBest(f *File) (*Topology, error) {
	r := c.elementReader(f, bestTable, topologyTable)
	return result(r, &Topology{Iteration: r.iteration(), Solid: r.bools("solid")})
}

func (r *reader) floatsIfAny(name string) []float64 {
	if !r.file.Has(name) {
		return nil
	}
	return r.floats(name)
}

// constant reads a column that has one value in every row; 0 if there is none.
func (r *reader) constant(name string) float64 {
	values := r.floatsIfAny(name)
	if len(values) == 0 {
		return 0
	}
	if slices.Min(values) != slices.Max(values) {
		r.fail("has several values of %s: give every row the same", name)
	}
	return values[0]
}
