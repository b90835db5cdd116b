package cgm

import (
	"math"

	"fvsa/formats/problem"
	"fvsa/stages/internal/fem"
)

// Cost is that of taking every step of the iteration for a number of elements.
func Cost(m *fem.Model, s problem.Sensitivity, elements int) fem.Cost {
	nodes := float64(len(m.Mesh.Nodes))
	perNode := 4*float64(len(m.Pattern().Row))/nodes + 12*float64(m.Mesh.DofsPerNode())
	visited := nodes * float64(s.Steps)
	if s.Start != starts[direction] {
		// The patch is a square or cube that gains two nodes a side with each step.
		dimension := float64(m.Mesh.Dimension())
		visited = min(visited, math.Pow(2*float64(s.Steps)+3, dimension+1)/(2*dimension+2))
	}
	return fem.Cost(float64(elements*len(m.Mesh.Cases)) * visited * perNode / fem.SparseRate)
}
