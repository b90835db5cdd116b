package problem

import (
	"cmp"
	"maps"
	"slices"

	"fvsa/internal/method"
	"fvsa/internal/phase"
	"fvsa/internal/solver"
)

// check tests all that can be known without the mesh, and puts every word that
// is one of a few choices in lower case.
func (p *Problem) check() error {
	var c checker
	c.mesh(&p.Mesh)
	c.optionalChoice("model.physics", &p.Model.Physics, "elasticity", "heat")
	c.optionalChoice("model.plane", &p.Model.Plane, "stress", "strain", "axisymmetric")
	c.material(p.Material)
	for i, support := range p.Supports {
		c.nodes(join("support", i), support.Selector)
		c.choices(join("support", i)+".fix", support.Fix, "x", "y", "z", "temperature")
		c.vector(join("support", i)+".displacement", support.Displacement, finite)
		c.optional(join("support", i)+".temperature", support.Temperature, finite)
	}
	for i := range p.Loads {
		c.load(join("load", i), &p.Loads[i])
	}
	for _, name := range slices.Sorted(maps.Keys(p.LoadWeights)) {
		c.number(join("load_weights", name), p.LoadWeights[name], nonNegative)
	}
	for i := range p.Regions {
		c.elements(join("region", i), p.Regions[i].Selector)
		c.choice(join("region", i)+".state", &p.Regions[i].State, "solid", "void")
	}
	c.goals(p)
	c.choices("symmetry.mirror", p.Symmetry.Mirror, "x", "y", "z")
	c.require(p.Initial.File == "" || p.Initial.Void == nil, "initial has both file and void; keep one")
	for i, void := range p.Initial.Void {
		c.elements(join("initial.void", i), void)
	}
	c.optionalChoice("solver.method", &p.Solver.Method, solver.Methods()...)
	c.sensitivity(&p.Sensitivity)
	c.optional("filter.radius", p.Filter.Radius, nonNegative)
	c.fraction("filter.momentum", p.Filter.Momentum, belowOne)
	c.update(&p.Update)
	c.choice("output.keep", &p.Output.Keep, "all", "vectors")
	c.choice("output.format", &p.Output.Format, "parquet", "arrow")
	return c.err
}

func (c *checker) mesh(m *Mesh) {
	c.optionalChoice("mesh.dialect", &m.Dialect, "abaqus", "calculix")
	c.optionalChoice("mesh.integration", &m.Integration, "standard", "full")
	c.optional("mesh.thickness", m.Thickness, positive)
	c.choices("mesh.ignore", m.Ignore, "materials", "supports", "loads")
	c.optional("mesh.cell", m.Cell, positive)
	if m.File != "" {
		c.require(m.Elements == nil && m.Size == nil && m.Cut == nil,
			"mesh has a file, but also elements, size or cut, which describe a grid; keep one or the other")
		return
	}
	c.require(m.Ignore == nil, "mesh.ignore applies to a mesh.file; remove it")
	c.require(m.Elements == nil || len(m.Elements) == 2 || len(m.Elements) == 3,
		"mesh.elements must have two numbers, or three in 3D, not %d", len(m.Elements))
	for i, n := range m.Elements {
		c.atLeast(join("mesh.elements", i), n, 1)
	}
	c.vector("mesh.size", m.Size, positive)
	c.require(m.Size == nil || len(m.Size) == len(m.Elements),
		"mesh.size has %d numbers and mesh.elements has %d; give both one for each axis", len(m.Size), len(m.Elements))
	for i, cut := range m.Cut {
		c.require(cut.Group == "", "mesh.cut.%d needs a box or another shape, as a grid has no groups", i)
		c.elements(join("mesh.cut", i), cut)
	}
}

func (c *checker) material(m Material) {
	c.properties("material", m.Properties)
	c.number("material.soft_kill", m.SoftKill, softKill)
	for i, zone := range m.Zones {
		key := join("material.zone", i)
		c.elements(key, zone.Selector)
		c.properties(key, zone.Properties)
		c.optional(key+".thickness", zone.Thickness, positive)
		c.require(zone.Properties != Properties{} || zone.Thickness != nil,
			"%s changes nothing; give it young, poisson, conductivity, density or thickness", key)
	}
}

func (c *checker) properties(key string, p Properties) {
	c.optional(key+".young", p.Young, positive)
	c.optional(key+".poisson", p.Poisson, poisson)
	c.optional(key+".conductivity", p.Conductivity, positive)
	c.optional(key+".density", p.Density, positive)
}

func (c *checker) load(key string, l *Load) {
	l.Spread = cmp.Or(l.Spread, "auto")
	c.choice(key+".spread", &l.Spread, "auto", "nodes", "volume")
	if l.Spread != "volume" && l.Gravity == nil {
		c.nodes(key, l.Selector)
	} else if !l.Empty() { // otherwise it covers the whole mesh
		c.elements(key, l.Selector)
	}
	c.optionalChoice(key+".link", &l.Link, "rigid", "distributing")
	pushes := l.Force != nil || l.Moment != nil
	c.require(count(pushes, l.Pressure != nil, l.Heat != nil, l.Gravity != nil) == 1,
		"%s needs exactly one of force, pressure and heat, or else gravity or a moment", key)
	c.require(l.Link != "" || l.Moment == nil && l.Point == nil,
		`%s has a moment or a point, which act through a link; add link = "rigid" or "distributing"`, key)
	c.require(l.Link == "" || pushes, "%s has a link, which carries only a force or a moment; remove it", key)
	c.require(l.Gravity == nil || l.Spread != "nodes",
		"%s is gravity, which acts on whole elements; remove its spread", key)
	c.vector(key+".gravity", l.Gravity, finite)
	c.vector(key+".point", l.Point, finite)
	for i, moment := range l.Moment {
		c.number(join(key+".moment", i), moment, finite)
	}
	c.require(l.Pressure == nil || l.Spread == "auto",
		"%s is a pressure, which acts on the boundary; remove its spread", key)
	c.vector(key+".force", l.Force, finite)
	c.optional(key+".pressure", l.Pressure, finite)
	c.optional(key+".heat", l.Heat, finite)
}

func (c *checker) sensitivity(s *Sensitivity) {
	c.choice("sensitivity.method", &s.Method, method.Names()...)
	c.number("sensitivity.void_factor", s.VoidFactor, zeroToOne)
	c.atLeast("sensitivity.order", s.Order, 1)
	c.atLeast("sensitivity.steps", s.Steps, 1)
	c.choice("sensitivity.preconditioner", &s.Preconditioner, "jacobi", "none")
	c.choice("sensitivity.start", &s.Start, "equilibrium", "zero", "direction")
	c.number("sensitivity.tolerance", s.Tolerance, nonNegative)
}

func (c *checker) update(u *Update) {
	c.choice("update.rule", &u.Rule, phase.Rules()...)
	c.fraction("update.volume", u.Volume, share)
	c.fraction("update.evolution_rate", u.EvolutionRate, share)
	c.fraction("update.addition_ratio", u.AdditionRatio, zeroToOne)
	c.atLeast("update.patience", u.Patience, 0)
	c.atLeast("update.max_iterations", u.MaxIterations, 1)
}
