package mesh

import (
	"math"
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/internal/meshdata"
)

// gravityLoads puts a [[load]]'s gravity on the elements that it selects, or on all.
func (b *builder) gravityLoads(key string, load problem.Load) (loads []table.BodyLoad, err error) {
	if b.heat() {
		return nil, fault.Input(`%s is gravity, but model.physics is "heat"; give it heat instead`, key)
	} else if len(load.Gravity) != b.dimension {
		return nil, fault.Input("%s.gravity has %d components, but the mesh is %dD; give %[3]d",
			key, len(load.Gravity), b.dimension)
	}
	selected, err := b.selectElementsOrAll(key, load.Selector)
	for _, e := range selected {
		loads = append(loads, table.BodyLoad{Element: e})
		copy(loads[len(loads)-1].Gravity[:], load.Gravity)
	}
	return loads, err
}

// checkBodyLoads orders a case's body loads, and drops those that are zero or have no mass to act on.
func (b *builder) checkBodyLoads(c *table.LoadCase) error {
	const aligned = 1e-9
	c.BodyLoads = slices.DeleteFunc(c.BodyLoads, func(l table.BodyLoad) bool {
		return l.Gravity == point{} && l.Spin == 0
	})
	slices.SortStableFunc(c.BodyLoads, func(l, m table.BodyLoad) int { return int(l.Element - m.Element) })
	var massless []int32
	for _, l := range c.BodyLoads {
		offAxis := math.Abs(l.Gravity[0]) > aligned*math.Abs(l.Gravity[1]) ||
			l.Spin != 0 && (math.Abs(l.Axis[1]) < 1-aligned || math.Abs(l.Origin[0]) > b.tolerance)
		if b.axisymmetric() && offAxis {
			return fault.Input("load case %q is not axisymmetric; let gravity act along the y axis, and spin about it", c.Name)
		}
		if b.material(l.Element).Density == 0 {
			massless = append(massless, l.Element)
		}
	}
	if massless != nil {
		return fault.Input("load case %q has gravity or spin on %s, whose material %q has no density; "+
			"give material.density, or in a deck one positive value under *DENSITY",
			c.Name, b.nameElement(massless[0]), b.material(massless[0]).Name)
	}
	return nil
}

// checkTemperatures keeps those that strain some element.
func (b *builder) checkTemperatures(c *table.LoadCase) {
	given := len(c.Temperatures)
	expands := func(e int32) bool { return b.material(e).Expansion != point{} }
	c.Temperatures = slices.DeleteFunc(c.Temperatures, func(t table.Temperature) bool {
		return !slices.ContainsFunc(b.around.At(int(t.Node)), expands)
	})
	if given > 0 && len(c.Temperatures) == 0 {
		b.note("the temperatures of load case %q do nothing, as no material there has an *EXPANSION", c.Name)
	}
}

// dropUnusedProperties keeps out of the tables what no load depends on.
func (b *builder) dropUnusedProperties() {
	weighed := slices.ContainsFunc(b.Mesh.Cases, func(c table.LoadCase) bool { return len(c.BodyLoads) > 0 })
	heated := slices.ContainsFunc(b.Mesh.Cases, func(c table.LoadCase) bool { return len(c.Temperatures) > 0 })
	for i := range b.Mesh.Materials {
		m := &b.Mesh.Materials[i]
		b.Stated.Densities = append(b.Stated.Densities, m.Density)
		if !weighed && !b.vibrates() {
			m.Density = 0
		}
		if !heated {
			m.Expansion = point{}
		}
		if !meshdata.IsAnisotropic(m) && m.Expansion == (point{}) {
			m.Orientation = table.Orientation{}
		}
	}
}
