package picture

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/table"
	"fvsa/internal/dofmap"
	"fvsa/internal/shape"
)

// A supportMark is a direction in which a node is held, and the axis nearest to it.
type supportMark struct {
	node, axis int32
	direction  r3.Vec
}

// supportMarks are those of all cases. A node that is held through a reference,
// or has a film, is marked along every axis.
func supportMarks(mesh *table.Mesh) (marks []supportMark) {
	width, marked := int32(mesh.DofsPerNode()), make([]bool, len(mesh.Nodes))
	add := func(terms ...table.Term) {
		mark := supportMark{node: terms[0].Dof / width, axis: terms[0].Dof % width}
		for _, t := range terms {
			mark.direction = r3.Add(mark.direction, r3.Scale(t.Coefficient, axes[t.Dof%width]))
		}
		if int(mark.node) < len(marked) {
			marks, marked[mark.node] = append(marks, mark), true
		}
	}
	for _, dof := range mesh.Supports {
		add(table.Term{Dof: dof, Coefficient: 1})
	}
	for _, c := range mesh.Cases {
		for _, own := range c.Constraints {
			add(own.Terms...)
		}
	}
	for _, node := range dofmap.HeldNodes(mesh) {
		for axis, known := int32(0), marked[node]; axis < width && !known; axis++ {
			add(table.Term{Dof: node*width + axis, Coefficient: 1})
		}
	}
	return marks
}

// prescribedMarks show prescribed displacements as if they were loads.
func prescribedMarks(mesh *table.Mesh, c *table.LoadCase) (loads []table.Load) {
	moves := func(own table.Constraint) bool { return own.Value != 0 }
	if mesh.DofsPerNode() == 1 || !slices.ContainsFunc(c.Constraints, moves) {
		return nil
	}
	dofMap, _ := dofmap.New(mesh, c)
	for _, dof := range dofMap.Dependents {
		if value := dofMap.Row(dof).Value; value != 0 && int(dof) < mesh.Dofs() {
			loads = append(loads, table.Load{Dof: dof, Value: value})
		}
	}
	return loads
}

// accelerationMarks show gravity and spin at one node of each element.
func accelerationMarks(mesh *table.Mesh, c *table.LoadCase) (loads []table.Load) {
	vec := func(p [3]float64) r3.Vec { return r3.Vec{X: p[0], Y: p[1], Z: p[2]} }
	owner := map[int32]int32{} // the one element that speaks for a node
	for _, l := range c.BodyLoads {
		node := mesh.Elements[l.Element].Nodes[0]
		if e, taken := owner[node]; taken && e != l.Element {
			continue
		}
		owner[node] = l.Element
		radius := r3.Cross(vec(l.Axis), r3.Cross(r3.Sub(shape.Position(mesh, node), vec(l.Origin)), vec(l.Axis)))
		acceleration := r3.Add(vec(l.Gravity), r3.Scale(l.Spin, radius))
		for axis, along := range axes[:mesh.Dimension()] {
			if value := r3.Dot(acceleration, along); value != 0 {
				loads = append(loads, table.Load{Dof: node*int32(mesh.Dimension()) + int32(axis), Value: value})
			}
		}
	}
	return loads
}
