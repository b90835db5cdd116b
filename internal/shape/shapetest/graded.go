package shapetest

import (
	"math"

	"fvsa/internal/meshdata"
)

// Graded is a Block whose centroids and volumes grow along x. Its nodes stay where they were.
func Graded(kind meshdata.Kind, nx, ny, nz int) *meshdata.Mesh {
	mesh := Block(kind, nx, ny, nz)
	for e := range mesh.Elements {
		element := &mesh.Elements[e]
		growth := math.Exp(element.Centroid[0] / 7)
		element.Centroid[0], element.Volume = 3*growth, element.Volume*growth
	}
	return mesh
}
