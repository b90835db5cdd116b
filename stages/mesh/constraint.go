package mesh

import (
	"fmt"
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/dofmap"
	"fvsa/internal/fault"
)

// none is the dof of a motion that the model lacks.
const none = -1

// motionNames are those of a reference's axes.
var motionNames = []string{"along x", "along y", "along z", "about x", "about y", "about z"}

// applyConstraints adds the mesh file's equations, links and ties.
func (b *builder) applyConstraints() error {
	if b.Problem.Model.Physics == physicsOf(b.part) {
		for _, equation := range b.part.Equations {
			var terms []table.Term
			for _, t := range equation {
				terms = append(terms, table.Term{Dof: b.partDof(t.Node, t.Axis), Coefficient: t.Coefficient})
			}
			b.constrain(terms)
		}
		for _, link := range b.part.Links {
			if err := b.importLink(link); err != nil {
				return err
			}
		}
	}
	b.applyBonds()
	if len(b.Mesh.References) > dofmap.MaxReferences {
		return fault.Input("mesh.file has %d motions of reference nodes, and the most is %d; use fewer couplings",
			len(b.Mesh.References), dofmap.MaxReferences)
	}
	return nil
}

// constrain makes a sum of terms zero in every case.
func (b *builder) constrain(terms []table.Term) {
	if terms = existing(terms); len(terms) > 0 {
		b.Mesh.Constraints = append(b.Mesh.Constraints, table.Constraint{Terms: terms})
	}
}

func existing(terms []table.Term) []table.Term {
	return slices.DeleteFunc(terms, func(t table.Term) bool { return t.Dof == none || t.Coefficient == 0 })
}

// moves reports whether the model has a motion from 0 to 5.
func (b *builder) moves(axis int) bool {
	return axis < b.Mesh.DofsPerNode() || !b.heat() && (b.dimension == 3 || axis == 5)
}

// partDof is the dof of a motion of one of the part's nodes.
func (b *builder) partDof(node int32, axis int) int32 {
	if id := b.nodeID[node]; id != unused && axis < b.Mesh.DofsPerNode() {
		return b.dof(id, axis)
	}
	return b.referenceDof(table.Reference{Node: b.part.Nodes[node], Axis: axis})
}

// referenceDof lists a reference, if it is new.
func (b *builder) referenceDof(r table.Reference) int32 {
	if !b.moves(r.Axis) {
		return none
	}
	if _, known := b.references[r]; !known {
		b.references[r], b.Mesh.References = int32(dofmap.Size(b.Mesh)), append(b.Mesh.References, r)
	}
	return b.references[r]
}

func (b *builder) nameDof(dof int32) string {
	if i := int(dof) - b.Mesh.Dofs(); i >= 0 {
		r := b.Mesh.References[i]
		return fmt.Sprintf("the reference node %d at %s, %s,", r.Tag, b.format(r.Position), motionNames[r.Axis])
	}
	node, axis := b.split(dof)
	if b.heat() {
		return b.nameNode(node)
	}
	return fmt.Sprintf("%s, %s,", b.nameNode(node), motionNames[axis])
}
