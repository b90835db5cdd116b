package mesh

import (
	"slices"

	"fvsa/formats/part"
	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/internal/refcell"
)

// importCases makes a load case of each step of the mesh file.
func (b *builder) importCases() error {
	if !b.uses("loads") {
		return nil
	}
	for _, step := range b.part.Cases {
		c, err := b.importCase(step)
		if err != nil {
			return fault.Input("mesh.file: load case %q %w", step.Name, err)
		}
		b.Mesh.Cases = append(b.Mesh.Cases, c)
	}
	return nil
}

func (b *builder) importCase(step part.Case) (c table.LoadCase, err error) {
	c = table.LoadCase{Name: step.Name, BodyLoads: slices.Clone(step.BodyLoads)}
	for _, t := range step.Temperatures {
		if t.Node = b.nodeID[t.Node]; t.Node != unused {
			c.Temperatures = append(c.Temperatures, t)
		}
	}
	for _, film := range step.Films {
		sides, err := b.facetsOf([]part.Side{film.Side})
		if err != nil {
			return c, err
		}
		for _, side := range sides {
			c.Films = append(c.Films,
				table.Film{Element: side.element, Side: int32(side.index), Coefficient: film.Coefficient, Sink: film.Sink})
		}
	}
	slices.SortStableFunc(c.Films, func(f, g table.Film) int { return int(f.Element - g.Element) })
	c.Loads, err = b.stepLoads(step)
	return c, err
}

func (b *builder) stepLoads(step part.Case) ([]table.Load, error) {
	var loads []table.Load
	for _, force := range step.Forces {
		switch node, tag := b.nodeID[force.Node], b.part.Nodes[force.Node].Tag; {
		case force.Value == 0:
		case b.references[table.Reference{Node: b.part.Nodes[force.Node], Axis: force.Axis}] != 0:
			loads = append(loads, table.Load{Dof: b.partDof(force.Node, force.Axis), Value: force.Value})
		case node == unused:
			return nil, fault.Input("loads node %d, which belongs to no element; load a node of the mesh", tag)
		case force.Axis >= b.Mesh.DofsPerNode():
			return nil, fault.Input("loads node %d out of the model's plane; remove that load, or mesh in 3D", tag)
		default:
			loads = append(loads, table.Load{Dof: b.dof(node, force.Axis), Value: force.Value})
		}
	}
	for _, pressure := range step.Pressures {
		sides, err := b.facetsOf([]part.Side{{Element: pressure.Element, Corners: pressure.Corners}})
		if err != nil {
			return nil, err
		}
		for _, side := range sides {
			loads = b.press(loads, side, pressure.Value, pressure.Traction)
		}
	}
	for _, source := range step.Sources {
		for _, s := range b.appendBodyShares(nil, source.Element) {
			loads = append(loads, table.Load{Dof: b.dof(s.node, 0), Value: source.Value * s.weight})
		}
	}
	return loads, nil
}

// facetsOf finds sides by their corners, as an element may have been turned. One
// that has collapsed to no area is left out.
func (b *builder) facetsOf(sides []part.Side) (facets []facet, err error) {
	for _, side := range sides {
		e, corners := &b.Mesh.Elements[side.Element], b.keptNodes(side.Corners)
		if len(corners) < b.dimension && hasRepeats(side.Corners) {
			continue
		}
		f := slices.IndexFunc(refcell.Of(e.Kind).Facets, func(f refcell.Facet) bool {
			return allSelected(distinct(pick(e.Nodes, f.Nodes)), corners)
		})
		if f < 0 {
			return nil, fault.Input("presses on a side that %s lacks; correct its face number", b.nameElement(side.Element))
		}
		facets = append(facets, newFacet(side.Element, e, f))
	}
	return facets, nil
}
