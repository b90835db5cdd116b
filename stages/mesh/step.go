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
		loads, err := b.stepLoads(step)
		if err != nil {
			return fault.Input("mesh.file: load case %q %w", step.Name, err)
		}
		b.Mesh.Cases = append(b.Mesh.Cases, table.LoadCase{Name: step.Name, Loads: loads})
	}
	return nil
}

func (b *builder) stepLoads(step part.Case) ([]table.Load, error) {
	var loads []table.Load
	for _, force := range step.Forces {
		switch node, tag := b.nodeID[force.Node], b.part.Nodes[force.Node].Tag; {
		case force.Value == 0:
		case node == unused:
			return nil, fault.Input("loads node %d, which belongs to no element; load a node of the mesh", tag)
		case force.Axis >= b.Mesh.DofsPerNode():
			return nil, fault.Input("loads node %d out of the model's plane; remove that load, or mesh in 3D", tag)
		default:
			loads = append(loads, table.Load{Dof: b.dof(node, force.Axis), Value: force.Value})
		}
	}
	for _, pressure := range step.Pressures {
		side, found := b.facetOf(pressure)
		if !found {
			return nil, fault.Input("presses on a side that %s lacks; correct its face number", b.nameElement(pressure.Element))
		}
		loads = b.press(loads, side, pressure.Value, pressure.Traction)
	}
	for _, source := range step.Sources {
		for _, s := range b.appendBodyShares(nil, source.Element) {
			loads = append(loads, table.Load{Dof: b.dof(s.node, 0), Value: source.Value * s.weight})
		}
	}
	return loads, nil
}

// facetOf finds a side by its corners, as the element may have been turned.
func (b *builder) facetOf(pressure part.Pressure) (facet, bool) {
	e, corners := &b.Mesh.Elements[pressure.Element], b.keptNodes(pressure.Corners)
	for f := range refcell.Of(e.Kind).Facets {
		if side := newFacet(pressure.Element, e, f); allSelected(slices.Sorted(slices.Values(side.nodes)), corners) {
			return side, true
		}
	}
	return facet{}, false
}
