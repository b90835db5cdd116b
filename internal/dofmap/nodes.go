package dofmap

import (
	"slices"

	"fvsa/internal/meshdata"
	"fvsa/internal/refcell"
)

// HeldNodes lists the nodes at which some load case meets the ground: by a
// support, a prescribed value or a film, or through a held reference. It may repeat some.
func HeldNodes(mesh *meshdata.Mesh) (nodes []int32) {
	width, first := int32(mesh.DofsPerNode()), int32(mesh.Dofs())
	for _, dof := range mesh.Supports {
		nodes = append(nodes, dof/width)
	}
	held := heldReferences(mesh)
	for c := range mesh.Cases {
		for _, own := range mesh.Cases[c].Constraints {
			nodes = appendNodes(nodes, own, width, first)
		}
		for _, film := range mesh.Cases[c].Films {
			e := &mesh.Elements[film.Element]
			for _, place := range refcell.Of(e.Kind).Facets[film.Side].Nodes {
				nodes = append(nodes, e.Nodes[place])
			}
		}
	}
	for _, c := range mesh.Constraints {
		if slices.ContainsFunc(c.Terms, func(t term) bool { return held[t.Dof] }) {
			nodes = appendNodes(nodes, c, width, first)
		}
	}
	return nodes
}

func heldReferences(mesh *meshdata.Mesh) map[int32]bool {
	held := map[int32]bool{}
	for c := range mesh.Cases {
		for _, own := range mesh.Cases[c].Constraints {
			for _, t := range own.Terms {
				if int(t.Dof) >= mesh.Dofs() {
					held[t.Dof] = true
				}
			}
		}
	}
	return held
}

func appendNodes(nodes []int32, c constraint, width, firstReference int32) []int32 {
	for _, t := range c.Terms {
		if t.Dof < firstReference {
			nodes = append(nodes, t.Dof/width)
		}
	}
	return nodes
}

// JoinedNodes lists the groups of nodes between which constraints pass loads:
// those of one equation, or of all that share a reference. The nodes that a free
// reference merely follows are no such group.
func JoinedNodes(mesh *meshdata.Mesh) (groups [][]int32) {
	width, first := int32(mesh.DofsPerNode()), int32(mesh.Dofs())
	used := heldReferences(mesh)
	for _, c := range mesh.Constraints {
		for i := 1; i < len(c.Terms) && c.Terms[0].Dof < first; i++ {
			used[c.Terms[i].Dof] = true
		}
	}
	groupOf := map[meshdata.Node]int{} // by reference node
	for _, c := range mesh.Constraints {
		if c.Terms[0].Dof >= first && !used[c.Terms[0].Dof] {
			continue
		}
		g := len(groups)
		if i := slices.IndexFunc(c.Terms, func(t term) bool { return t.Dof >= first }); i >= 0 {
			reference := mesh.References[c.Terms[i].Dof-first].Node
			if _, known := groupOf[reference]; !known {
				groupOf[reference] = g
			}
			g = groupOf[reference]
		}
		if g == len(groups) {
			groups = append(groups, nil)
		}
		groups[g] = appendNodes(groups[g], c, width, first)
	}
	for g := range groups {
		slices.Sort(groups[g])
		groups[g] = slices.Compact(groups[g])
	}
	return groups
}

// DrivenNodes marks those that some case moves by a prescribed value, or holds
// above its lowest temperature.
func DrivenNodes(mesh *meshdata.Mesh) []bool {
	driven := make([]bool, len(mesh.Nodes))
	for c := range mesh.Cases {
		own := &mesh.Cases[c]
		if len(own.Constraints) == 0 {
			continue
		}
		var rest float64
		if mesh.DofsPerNode() == 1 {
			rest, _ = meshdata.HeldRange(mesh, own)
		}
		m, _ := New(mesh, own)
		for _, dof := range m.Dependents {
			if value := m.Row(dof).Value; int(dof) < mesh.Dofs() && value != 0 && value != rest {
				driven[int(dof)/mesh.DofsPerNode()] = true
			}
		}
	}
	return driven
}
