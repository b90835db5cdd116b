package mesh

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/dofmap"
	"fvsa/internal/fault"
	"fvsa/internal/meshdata"
)

// applyLoads builds the load cases: the mesh file's steps, then the problem
// file's cases in order of first mention.
func (b *builder) applyLoads() error {
	if err := b.importCases(); err != nil {
		return err
	}
	unnamed := "default"
	if len(b.Mesh.Cases) == 1 {
		unnamed = b.Mesh.Cases[0].Name
	}
	if len(b.Mesh.Cases) > 0 && len(b.Problem.Loads) > 0 {
		b.note(`the problem file's loads add to the mesh file's; mesh.ignore = ["loads"] would replace them`)
	}
	b.Problem.Loads = slices.Clone(b.Problem.Loads)
	for i := range b.Problem.Loads {
		load := &b.Problem.Loads[i]
		load.Case = cmp.Or(load.Case, unnamed)
		if err := b.applyLoad(entry("load", i), *load); err != nil {
			return err
		}
	}
	if err := b.addDrivenCases(unnamed); err != nil {
		return err
	}
	if len(b.Mesh.Cases) == 0 && b.vibrates() {
		b.findOrAddCase(unnamed)
	} else if len(b.Mesh.Cases) == 0 {
		return fault.Input(`load case "default" has no load; add a [[load]] with a selector and a force, pressure or heat`)
	}
	if err := b.weighCases(); err != nil {
		return err
	}
	for i := range b.Mesh.Cases {
		c := &b.Mesh.Cases[i]
		b.checkTemperatures(c)
		for _, step := range []func(*table.LoadCase) error{b.supportCase, b.checkBodyLoads, b.sumLoads} {
			if err := step(c); err != nil {
				return err
			}
		}
	}
	b.dropUnusedProperties()
	return nil
}

func (b *builder) applyLoad(key string, load problem.Load) error {
	into := b.findOrAddCase(load.Case)
	if load.Gravity != nil {
		loads, err := b.gravityLoads(key, load)
		into.BodyLoads, into.Loads = append(into.BodyLoads, loads...), append(into.Loads, b.weighMasses(loads)...)
		return err
	}
	loads, err := b.nodalLoads(key, load)
	if err == nil && !slices.ContainsFunc(loads, b.acts) {
		b.warn("%s does nothing: it is zero or acts only on fixed dofs", key)
	}
	into.Loads = append(into.Loads, loads...)
	return err
}

// addDrivenCases adds the cases that have no load, but a support that prescribes a value.
func (b *builder) addDrivenCases(unnamed string) error {
	for _, s := range b.caseSupports {
		if s.Value != 0 && s.only != "" {
			b.findOrAddCase(s.only)
		}
	}
	if len(b.Mesh.Cases) == 0 && slices.ContainsFunc(b.caseSupports, func(s caseSupport) bool { return s.Value != 0 }) {
		b.findOrAddCase(unnamed)
	}
	for i, s := range b.Problem.Supports {
		if s.Case != "" && b.findCase(s.Case) == nil {
			return fault.Input("support.%d.case is %q, which is no load case; the cases are %s", i, s.Case, b.caseNames())
		}
	}
	return nil
}

func (b *builder) caseNames() string {
	var names []string
	for _, c := range b.Mesh.Cases {
		names = append(names, c.Name)
	}
	return quoteAll(names)
}

func (b *builder) findOrAddCase(name string) *table.LoadCase {
	if b.findCase(name) == nil {
		b.Mesh.Cases = append(b.Mesh.Cases, table.LoadCase{Name: name})
	}
	return b.findCase(name)
}

// findCase ignores the case of letters, as Abaqus does in the names of steps.
func (b *builder) findCase(name string) *table.LoadCase {
	for i := range b.Mesh.Cases {
		if strings.EqualFold(b.Mesh.Cases[i].Name, name) {
			return &b.Mesh.Cases[i]
		}
	}
	return nil
}

func (b *builder) acts(l table.Load) bool { return l.Value != 0 && !b.isFixed(l.Dof) }

// nodalLoads turns one [[load]] into loads on dofs.
func (b *builder) nodalLoads(key string, load problem.Load) ([]table.Load, error) {
	total := load.Force
	switch {
	case b.heat() && load.Heat == nil:
		return nil, fault.Input(`%s is a force or pressure, but model.physics is "heat"; give it heat instead`, key)
	case !b.heat() && load.Heat != nil:
		return nil, fault.Input(`%s is heat, but model.physics is "elasticity"; set that to "heat", or give a force`, key)
	case load.Link != "":
		return b.linkedLoads(key, load)
	case load.Pressure != nil:
		return b.pressOn(key, load.Selector, *load.Pressure)
	case b.heat():
		total = []float64{*load.Heat}
	case len(total) != b.dimension:
		return nil, fault.Input("%s.force has %d components, but the mesh is %dD; give %[3]d", key, len(total), b.dimension)
	}
	shares, err := b.spread(key, load)
	if err != nil {
		return nil, err
	}
	sum := 0.0
	for _, s := range shares {
		sum += s.weight
	}
	var loads []table.Load
	for _, s := range shares {
		for axis, value := range total {
			if value != 0 {
				loads = append(loads, table.Load{Dof: b.dof(s.node, axis), Value: value * (s.weight / sum)})
			}
		}
	}
	return loads, nil
}

// weighCases applies [load_weights], and drops the cases of weight 0.
func (b *builder) weighCases() error {
	names := b.caseNames()
	for i := range b.Mesh.Cases {
		b.Mesh.Cases[i].Weight = 1
	}
	for _, name := range slices.Sorted(maps.Keys(b.Problem.LoadWeights)) {
		weighed := b.findCase(name)
		if weighed == nil {
			return fault.Input("load_weights has %q, which is no load case; the cases are %s", name, names)
		}
		weighed.Weight = b.Problem.LoadWeights[name]
	}
	b.Problem.LoadWeights = map[string]float64{}
	for _, c := range b.Mesh.Cases {
		b.Problem.LoadWeights[c.Name] = c.Weight
	}
	b.Mesh.Cases = slices.DeleteFunc(b.Mesh.Cases, func(c table.LoadCase) bool { return c.Weight == 0 })
	if len(b.Mesh.Cases) == 0 {
		return fault.Input("load_weights gives every load case a weight of 0; give one of %s more", names)
	}
	return nil
}

// sumLoads leaves one load on each free dof that has any.
func (b *builder) sumLoads(c *table.LoadCase) error {
	b.Stated.Loads = append(b.Stated.Loads, c.Loads)
	sum := make([]float64, dofmap.Size(b.Mesh))
	for _, load := range c.Loads {
		sum[load.Dof] += load.Value
	}
	loaded := slices.ContainsFunc(sum, func(value float64) bool { return value != 0 })
	for _, own := range c.Constraints {
		if len(own.Terms) == 1 {
			sum[own.Terms[0].Dof] = 0
		}
	}
	if idle := dofmap.MoveToNodes(b.Mesh, sum); idle != none {
		return fault.Input("load case %q loads %s but that motion moves no node; "+
			"link it to more nodes, or remove the load", c.Name, b.nameDof(idle))
	}
	c.Loads = nil
	for dof, value := range sum {
		if load := (table.Load{Dof: int32(dof), Value: value}); b.acts(load) {
			c.Loads = append(c.Loads, load)
		}
	}
	switch {
	case meshdata.IsDriven(b.Mesh, c), !loaded && b.mayRest(c):
		return nil
	case loaded:
		return fault.Input("load case %q acts only on fixed dofs; "+
			"move its loads off the supports, or free those dofs", c.Name)
	}
	return fault.Input("load case %q is zero everywhere; give it a load, or a weight of 0 in [load_weights]", c.Name)
}

// loadedNodes marks the nodes that carry a load in any case.
func (b *builder) loadedNodes() []bool { return b.nodesLoadedIn(b.Mesh.Cases...) }

func (b *builder) nodesLoadedIn(cases ...table.LoadCase) []bool {
	loaded := make([]bool, len(b.Mesh.Nodes))
	for _, c := range cases {
		for _, load := range c.Loads {
			node, _ := b.split(load.Dof)
			loaded[node] = true
		}
	}
	return loaded
}
