package table

import (
	"fmt"
	"io"
	"slices"

	"fvsa/internal/frame"
)

// EncodeMesh writes one of the MeshTablesOf the mesh.
func (c *Codec) EncodeMesh(w io.Writer, table string, notes Notes) error {
	var columns []frame.Column
	switch table {
	case nodesTable:
		columns = nodeColumns(c.mesh.Nodes)
	case elementsTable:
		columns = elementColumns(c.mesh.Elements)
	case materialsTable:
		columns = append(materialColumns(c.mesh.Materials), addedMaterialColumns(c.mesh.Materials)...)
	case supportsTable:
		columns = []frame.Column{column("dof", c.mesh.Supports)}
	case casesTable:
		columns = caseColumns(c.mesh.Cases)
	case loadsTable:
		columns = loadColumns(c.mesh.Cases)
	default:
		if !slices.Contains(c.optional, table) {
			return fmt.Errorf("%q is not a table of the mesh", table)
		}
		columns = optionalTables[table].columns(c.mesh)
	}
	return c.encode(w, table, "mesh", notes, columns...)
}

func nodeColumns(nodes []Node) []frame.Column {
	columns := []frame.Column{column("node", sequence(len(nodes)))}
	for axis, name := range axisColumns {
		columns = append(columns, field(name, nodes, func(n *Node) float64 { return n.Position[axis] }))
	}
	return append(columns, field("tag", nodes, func(n *Node) int64 { return n.Tag }))
}

func elementColumns(elements []Element) []frame.Column {
	columns := []frame.Column{
		column("element", sequence(len(elements))),
		field("kind", elements, func(e *Element) string { return e.Kind.String() }),
	}
	most := 0
	for i := range elements {
		most = max(most, len(elements[i].Nodes))
	}
	for i := range most {
		columns = append(columns, field(nodeColumn(i), elements, func(e *Element) int32 {
			if i < len(e.Nodes) {
				return e.Nodes[i]
			}
			return -1
		}))
	}
	for axis, name := range axisColumns {
		columns = append(columns, field(name, elements, func(e *Element) float64 { return e.Centroid[axis] }))
	}
	return append(columns,
		field("volume", elements, func(e *Element) float64 { return e.Volume }),
		field("material", elements, func(e *Element) int32 { return e.Material }),
		field("frozen", elements, func(e *Element) string { return frozenNames[e.Frozen] }),
		field("leader", elements, func(e *Element) int32 { return e.Leader }),
		field("tag", elements, func(e *Element) int64 { return e.Tag }),
	)
}

func materialColumns(materials []Material) []frame.Column {
	return []frame.Column{
		column("material", sequence(len(materials))),
		field("name", materials, func(m *Material) string { return m.Name }),
		field("law", materials, func(m *Material) string { return string(m.Law) }),
		field("young", materials, func(m *Material) float64 { return m.Young }),
		field("poisson", materials, func(m *Material) float64 { return m.Poisson }),
		field("conductivity", materials, func(m *Material) float64 { return m.Conductivity }),
		field("thickness", materials, func(m *Material) float64 { return m.Thickness }),
	}
}

func caseColumns(cases []LoadCase) []frame.Column {
	return []frame.Column{
		column("load_case", sequence(len(cases))),
		field("name", cases, func(c *LoadCase) string { return c.Name }),
		field("weight", cases, func(c *LoadCase) float64 { return c.Weight }),
	}
}

func loadColumns(cases []LoadCase) []frame.Column {
	var ids, dofs []int32
	var values []float64
	for id, c := range cases {
		for _, load := range c.Loads {
			ids, dofs, values = append(ids, int32(id)), append(dofs, load.Dof), append(values, load.Value)
		}
	}
	return []frame.Column{column("load_case", ids), column("dof", dofs), column("value", values)}
}
