package field

import (
	"gonum.org/v1/gonum/floats"

	"fvsa/formats/picture"
	"fvsa/formats/table"
)

// Map is a value for each element, with a scale that suits the solids.
type Map struct {
	Values []float64
	Scale  picture.Scale
}

// Names are what the problem's physics calls its stress and its solution.
func Names(mesh *table.Mesh) (stress, solution string) {
	if mesh.DofsPerNode() == 1 {
		return "heat flux", "temperature"
	}
	return "von Mises stress", "displacement"
}

// Stress maps the von Mises stress, or the size of the heat flux, in load case c. A void has 0.
func Stress(mesh *table.Mesh, solid []bool, s *table.Stress, c int) Map {
	values := make([]float64, len(mesh.Elements))
	for row, e := range s.Element {
		if int(s.LoadCase[row]) == c {
			values[e] = s.Intensity[row]
		}
	}
	name, _ := Names(mesh)
	return Map{values, StressScale(name, solid, values)}
}

// Solution maps the size of the displacement, or the temperature, as the mean of each element's nodes.
func Solution(mesh *table.Mesh, solid []bool, u []float64) Map {
	values, width := make([]float64, len(mesh.Elements)), mesh.DofsPerNode()
	for e := range values {
		nodes := mesh.Elements[e].Nodes
		for _, node := range nodes {
			value := u[node]
			if width > 1 {
				value = floats.Norm(u[width*int(node):][:width], 2)
			}
			values[e] += value / float64(len(nodes))
		}
	}
	scale := picture.LinearScale(OnSolids(solid, values))
	_, scale.Label = Names(mesh)
	return Map{values, scale}
}
