package mesh

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"fvsa/formats/part"
	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/dofmap"
	"fvsa/internal/fault"
)

// A caseSupport is one that mesh/supports cannot hold: it is for one case, has a
// value, is slanted or is on a reference.
type caseSupport struct {
	table.Constraint
	only string // the name of its case; empty for all
}

// applySupports holds what the mesh file or the problem file does.
func (b *builder) applySupports() error {
	if err := b.importSupports(); err != nil {
		return err
	}
	if len(b.Mesh.Supports)+len(b.caseSupports) > 0 && len(b.Problem.Supports) > 0 {
		b.note(`the problem file's supports add to the mesh file's; mesh.ignore = ["supports"] would replace them`)
	}
	b.Problem.Supports = slices.Clone(b.Problem.Supports)
	for i := range b.Problem.Supports {
		if err := b.applySupport(entry("support", i), &b.Problem.Supports[i]); err != nil {
			return err
		}
	}
	slices.Sort(b.Mesh.Supports)
	b.Mesh.Supports = slices.Compact(b.Mesh.Supports)
	return nil
}

func (b *builder) importSupports() error {
	if !b.uses("supports") {
		return nil
	}
	// A deck's one held temperature was taken as zero, which a second one undoes.
	var level float64
	stated := func(s problem.Support) bool { return s.Temperature != nil }
	if levels := b.part.Levels; len(levels) > 0 && slices.ContainsFunc(b.Problem.Supports, stated) {
		if level = levels[0]; len(levels) > 1 {
			return fault.Input("a [[support]] has a temperature, but each step of the mesh file has its own; " +
				"put that support in the deck")
		}
		b.note("as a [[support]] has a temperature, temperatures are absolute after all")
	}
	add := func(all []part.Fixed, only string) {
		for _, held := range all {
			terms := []table.Term{{Dof: b.partDof(held.Node, held.Axis), Coefficient: 1}}
			if held.Along != (point{}) {
				dofs := []int32{terms[0].Dof, b.partDof(held.Node, held.Axis+1), b.partDof(held.Node, held.Axis+2)}
				terms = largestFirst(along(nil, dofs, vec(held.Along), 1e-14))
			}
			b.hold(existing(terms), held.Value+level, only)
		}
	}
	add(b.part.Fixed, "")
	for i := 0; i < len(b.part.Cases) && b.uses("loads"); i++ {
		add(b.part.Cases[i].Fixed, b.part.Cases[i].Name)
	}
	return nil
}

func (b *builder) hold(terms []table.Term, value float64, only string) {
	switch {
	case len(terms) == 0:
	case len(terms) == 1 && value == 0 && only == "" && int(terms[0].Dof) < b.Mesh.Dofs():
		b.Mesh.Supports = append(b.Mesh.Supports, terms[0].Dof)
	default:
		b.caseSupports = append(b.caseSupports, caseSupport{table.Constraint{Terms: terms, Value: value}, only})
	}
}

func (b *builder) applySupport(key string, support *problem.Support) error {
	names, values := axisNames[:b.dimension], support.Displacement
	switch {
	case b.heat() && values != nil:
		return fault.Input(`%s has a displacement, but model.physics is "heat"; give a temperature instead`, key)
	case b.heat():
		names, values = []string{"temperature"}, []float64{*cmp.Or(support.Temperature, new(0.0))}
	case support.Temperature != nil:
		return fault.Input(`%s has a temperature, but model.physics is "elasticity"; set that to "heat", or remove it`, key)
	case values == nil:
		values = make([]float64, b.dimension)
	case len(values) != b.dimension:
		return fault.Input("%s.displacement has %d components, but the mesh is %dD; give %[3]d",
			key, len(values), b.dimension)
	}
	nodes, err := b.selectNodes(key, support.Selector)
	if err != nil {
		return err
	}
	if support.Fix == nil {
		support.Fix = slices.Clone(names)
	}
	for _, name := range support.Fix {
		if !slices.Contains(names, name) {
			return fault.Input("%s.fix has %q, but %s in %dD has only %s",
				key, name, b.Problem.Model.Physics, b.dimension, quoteAll(names))
		}
	}
	for axis, name := range names {
		if slices.Contains(support.Fix, name) {
			for _, node := range nodes {
				b.hold([]table.Term{{Dof: b.dof(node, axis), Coefficient: 1}}, values[axis], support.Case)
			}
		} else if values[axis] != 0 {
			return fault.Input("%s.displacement moves the nodes along %s, which its fix leaves free; add %[2]q to it", key, name)
		}
	}
	return nil
}

// supportCase gives a load case its own supports, and refuses any that contradict.
func (b *builder) supportCase(c *table.LoadCase) error {
	for _, s := range b.caseSupports {
		if s.only == "" || strings.EqualFold(s.only, c.Name) {
			c.Constraints = append(c.Constraints, s.Constraint)
		}
	}
	if c.Constraints == nil {
		return nil
	}
	// Cases that hold the same dofs then list them alike, and share a factor.
	slices.SortStableFunc(c.Constraints, func(s, t table.Constraint) int {
		return cmp.Or(len(s.Terms)-len(t.Terms), int(s.Terms[0].Dof-t.Terms[0].Dof))
	})
	c.Constraints = slices.CompactFunc(c.Constraints, func(s, t table.Constraint) bool {
		return s.Value == t.Value && slices.Equal(s.Terms, t.Terms)
	})
	_, err := dofmap.New(b.Mesh, c)
	if conflict, ok := errors.AsType[*dofmap.Conflict](err); ok {
		return fault.Input("load case %q holds %s at two different values, directly or through a constraint; "+
			"remove one of the supports", c.Name, b.nameDof(conflict.Dof))
	}
	return err
}

func (b *builder) dof(node int32, axis int) int32 {
	return node*int32(b.Mesh.DofsPerNode()) + int32(axis)
}

// split is the inverse of dof.
func (b *builder) split(dof int32) (node int32, axis int) {
	n := int32(b.Mesh.DofsPerNode())
	return dof / n, int(dof % n)
}

// isFixed reports whether every case holds a dof at zero.
func (b *builder) isFixed(dof int32) bool {
	_, found := slices.BinarySearch(b.Mesh.Supports, dof)
	return found
}
