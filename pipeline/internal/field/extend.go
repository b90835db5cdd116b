package field

import (
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/cell"
)

// ExtendIntoVoids returns a solution in which each node that touches no solid
// has the values of the nearest one that does, counted in elements.
func ExtendIntoVoids(mesh *table.Mesh, solid []bool, u []float64) []float64 {
	u = slices.Clone(u)
	around, width, reached := cell.AroundNodes(mesh), mesh.DofsPerNode(), make([]bool, len(mesh.Nodes))
	var queue []int
	for node := range mesh.Nodes {
		if slices.ContainsFunc(around.At(node), func(e int32) bool { return solid[e] }) {
			reached[node], queue = true, append(queue, node)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		for _, e := range around.At(from) {
			for _, node := range mesh.Elements[e].Nodes {
				if !reached[node] {
					copy(u[width*int(node):], u[width*from:][:width])
					reached[node], queue = true, append(queue, int(node))
				}
			}
		}
	}
	return u
}
