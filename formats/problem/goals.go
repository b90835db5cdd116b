package problem

import (
	"slices"

	"fvsa/internal/meshdata"
	"fvsa/internal/phase"
)

// Objective is the [objective] section. When empty, it is the compliance.
type Objective struct {
	Kind string `toml:"kind,omitempty"` // compliance, volume, stress or frequency
	// The selector narrows a stress to some elements.
	Selector
	Case string `toml:"case,omitempty"` // the only one that counts; empty for all
}

// Limit is a [[limit]]: a bound that the result must keep to.
type Limit struct {
	Kind string `toml:"kind"` // stress, displacement, temperature or frequency
	// The selector picks the elements of a stress, or else nodes. When empty, it picks all.
	Selector
	Direction []float64 `toml:"direction,omitempty"` // of a displacement; nil for its length
	Case      string    `toml:"case,omitempty"`      // the only one that counts; empty for all
	Max       *float64  `toml:"max,omitempty"`
	Min       *float64  `toml:"min,omitempty"` // of a frequency
}

// Mass is a [[mass]]: something that the part carries, and that has no stiffness.
type Mass struct {
	Selector
	Mass float64 `toml:"mass"` // the total, in equal shares on the nodes
}

// hasGoals reports whether the problem asks for more than the stiffest design.
func (p *Problem) hasGoals() bool { return phase.HasGoals(p.Objective.Kind, len(p.Limits)) }

func (c *checker) goals(p *Problem) {
	o := &p.Objective
	c.optionalChoice("objective.kind", &o.Kind, meshdata.ObjectiveKinds...)
	if !o.Empty() {
		c.require(o.Kind == meshdata.KindStress, "objective has a selector, which applies only to a stress; remove it")
		c.elements("objective", o.Selector)
	}
	c.require(o.Case == "" || o.Kind == meshdata.KindStress || o.Kind == meshdata.KindFrequency,
		"objective.case applies only to a stress or a frequency; remove it, or weigh the cases in [load_weights]")
	c.require(o.Kind != meshdata.KindVolume || len(p.Limits) > 0,
		`objective.kind is "volume", but nothing stops the part from vanishing; add a [[limit]]`)
	for i := range p.Limits {
		c.limit(join("limit", i), &p.Limits[i])
	}
	for i, mass := range p.Masses {
		c.nodes(join("mass", i), mass.Selector)
		c.number(join("mass", i)+".mass", mass.Mass, positive)
	}
}

func (c *checker) limit(key string, l *Limit) {
	c.choice(key+".kind", &l.Kind, meshdata.LimitKinds...)
	c.require(l.Direction == nil || l.Kind == meshdata.KindDisplacement,
		"%s.direction applies only to a displacement; remove it", key)
	c.vector(key+".direction", l.Direction, finite)
	c.require(l.Direction == nil || slices.ContainsFunc(l.Direction, func(x float64) bool { return x != 0 }),
		"%s.direction is zero; give one such as [0, 1], or remove it to limit the length", key)
	if l.Kind == meshdata.KindFrequency {
		c.require(l.Min != nil && l.Max == nil, "%s limits the first frequency, so it needs min, and no max", key)
		c.require(l.Empty(), "%s limits a frequency, which belongs to the whole part; remove its selector", key)
		c.optional(key+".min", l.Min, positive)
		return
	}
	c.require(l.Max != nil && l.Min == nil, "%s limits a %s, so it needs max, and no min", key, l.Kind)
	if l.Kind == meshdata.KindTemperature {
		c.optional(key+".max", l.Max, finite)
	} else {
		c.optional(key+".max", l.Max, positive)
	}
	switch {
	case l.Empty():
	case l.Kind == meshdata.KindStress:
		c.elements(key, l.Selector)
	default:
		c.nodes(key, l.Selector)
	}
}
