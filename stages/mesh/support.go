package mesh

import (
	"slices"

	"fvsa/internal/fault"
)

// applySupports fixes the dofs that the mesh file or the problem file holds.
func (b *builder) applySupports() error {
	names := axisNames[:b.dimension]
	if b.heat() {
		names = []string{"temperature"}
	}
	var fixed []int32
	if b.uses("supports") {
		for _, held := range b.part.Fixed {
			if node := b.nodeID[held.Node]; node != unused && held.Axis < len(names) {
				fixed = append(fixed, b.dof(node, held.Axis))
			}
		}
	}
	if len(fixed) > 0 && len(b.Problem.Supports) > 0 {
		b.note(`the problem file's supports add to the mesh file's; mesh.ignore = ["supports"] would replace them`)
	}
	b.Problem.Supports = slices.Clone(b.Problem.Supports)
	for i := range b.Problem.Supports {
		support := &b.Problem.Supports[i]
		nodes, err := b.selectNodes(entry("support", i), support.Selector)
		if err != nil {
			return err
		}
		if support.Fix == nil {
			support.Fix = slices.Clone(names)
		}
		for _, name := range support.Fix {
			axis := slices.Index(names, name)
			if axis < 0 {
				return fault.Input("support.%d.fix has %q, but %s in %dD has only %s",
					i, name, b.Problem.Model.Physics, b.dimension, quoteAll(names))
			}
			for _, node := range nodes {
				fixed = append(fixed, b.dof(node, axis))
			}
		}
	}
	slices.Sort(fixed)
	b.Mesh.Supports = slices.Compact(fixed)
	return nil
}

func (b *builder) dof(node int32, axis int) int32 {
	return node*int32(b.Mesh.DofsPerNode()) + int32(axis)
}

// split is the inverse of dof.
func (b *builder) split(dof int32) (node int32, axis int) {
	n := int32(b.Mesh.DofsPerNode())
	return dof / n, int(dof % n)
}

func (b *builder) isFixed(dof int32) bool {
	_, found := slices.BinarySearch(b.Mesh.Supports, dof)
	return found
}
