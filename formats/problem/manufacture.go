package problem

import (
	"slices"

	"fvsa/internal/phase"
)

func (p *Problem) checkManufacture() error {
	var c checker
	m := &p.Manufacture
	c.optionalChoice("manufacture.extrude", &m.Extrude, "x", "y", "z")
	c.optionalChoice("manufacture.draw", &m.Draw, "+x", "-x", "x", "+y", "-y", "y", "+z", "-z", "z")
	c.number("manufacture.min_thickness", m.MinThickness, nonNegative)
	if len(m.Draw) == 2 {
		axis := m.Draw[1:]
		c.require(axis == m.Extrude || !slices.Contains(p.Symmetry.Mirror, axis),
			"manufacture.draw = %q contradicts symmetry.mirror in %s, as the mirror image pulls the other way; "+
				"use draw = %q for two halves, or extrude = %q", m.Draw, axis, axis, axis)
	}
	for _, key := range []struct {
		name  string
		given bool
	}{
		{"extrude", m.Extrude != ""}, {"draw", m.Draw != ""},
		{"min_thickness", m.MinThickness != 0}, {"one_piece", m.OnePiece},
	} {
		c.require(!key.given || !phase.IsPaper(p.Update.Rule), `update.rule = "beso" cannot keep to manufacture.%s; `+
			`use update.rule = "auto", with no evolution_rate or addition_ratio`, key.name)
	}
	return c.err
}
