package mesh

import (
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/fault"
)

// placeMasses lists the point masses of the mesh file, and then those of the problem file.
func (b *builder) placeMasses() error {
	if b.heat() {
		if len(b.Problem.Masses) > 0 {
			return fault.Input(`mass.0 applies only to elasticity; remove it`)
		}
		return nil
	}
	for _, mass := range b.part.Masses {
		for axis := range b.dimension {
			b.Mesh.Masses = append(b.Mesh.Masses, table.PointMass{Dof: b.partDof(mass.Node, axis), Mass: mass.Value})
		}
	}
	for i, mass := range b.Problem.Masses {
		nodes, err := b.selectNodes(entry("mass", i), mass.Selector)
		if err != nil {
			return err
		}
		for _, node := range nodes {
			for axis := range b.dimension {
				share := table.PointMass{Dof: b.dof(node, axis), Mass: mass.Mass / float64(len(nodes))}
				b.Mesh.Masses = append(b.Mesh.Masses, share)
			}
		}
	}
	weighed := slices.ContainsFunc(b.Problem.Loads, func(l problem.Load) bool { return l.Gravity != nil })
	if len(b.Problem.Masses) > 0 && !weighed && !b.vibrates() {
		b.warn("mass.0 only keeps material at its nodes, as the problem has no frequency and no gravity")
	}
	return nil
}

// weighMasses gives the weight of the point masses on the elements that some gravity acts
// on. A mass on a reference belongs to no element, so it weighs if they all do.
func (b *builder) weighMasses(gravity []table.BodyLoad) (loads []table.Load) {
	weighed := make([]bool, len(b.Mesh.Elements))
	for _, load := range gravity {
		weighed[load.Element] = true
	}
	everywhere := !slices.Contains(weighed, false)
	for _, mass := range b.Mesh.Masses {
		axis, weighs := 0, everywhere
		if i := int(mass.Dof) - b.Mesh.Dofs(); i >= 0 {
			axis = b.Mesh.References[i].Axis
		} else {
			var node int32
			node, axis = b.split(mass.Dof)
			weighs = slices.ContainsFunc(b.around.At(int(node)), func(e int32) bool { return weighed[e] })
		}
		if weighs {
			loads = append(loads, table.Load{Dof: mass.Dof, Value: mass.Mass * gravity[0].Gravity[axis]})
		}
	}
	return loads
}
