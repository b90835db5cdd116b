package mesh

import (
	"math"

	"fvsa/formats/problem"
	"fvsa/formats/stl"
	"fvsa/internal/solid"
)

// By default a part gets between so many cells, which run in minutes.
const fewestCells, mostCells = 50e3, 100e3

func cellSide(p *problem.Problem, body *solid.Solid) float64 {
	if p.Mesh.Cell != nil {
		return *p.Mesh.Cell
	}
	return DefaultCell(body)
}

// DefaultCell is the default of mesh.cell. Among the sides of two digits that
// give a fit number of cells, and three across the walls if any does, it is the
// one whose grid moves the part's flat faces least.
func DefaultCell(body *stl.Solid) float64 {
	finest := math.Cbrt(body.Volume / mostCells)
	coarsest := min(math.Cbrt(body.Volume/fewestCells), max(body.Thickness()/3, 1.1*finest))
	best, least := 0.0, math.Inf(1)
	for trial := coarsest; trial >= finest; trial *= 0.99 {
		side := rounded(trial, 2)
		// The margin keeps the coarser of two that differ only by rounding.
		if moved := misfit(body, gridOver(body.Bounds(), side)); moved < least-1e-3*body.Volume {
			best, least = side, moved
		}
	}
	return best
}

// misfit is the volume that faces normal to an axis sweep on their way to the grid's nearest planes.
func misfit(body *solid.Solid, g grid) (volume float64) {
	sides := g.sides()
	for _, t := range body.Triangles() {
		bounds := solid.BoxOf(t)
		for axis, depth := range pointOf(bounds.Size()) {
			if depth <= slack*sides[axis] {
				offset := pointOf(bounds.Min)[axis] - g.origin[axis]
				volume += math.Abs(math.Remainder(offset, sides[axis])) * math.Abs(pointOf(t.Normal())[axis]) / 2
			}
		}
	}
	return volume
}

// gridLike gives the cells along each axis of a block with the solid's volume, area and length.
func gridLike(body *solid.Solid, side float64) []int {
	size := body.Bounds().Size()
	length := max(size.X, size.Y, size.Z)
	section, halfGirth := body.Volume/length, body.Area/(2*length)-body.Volume/(length*length)
	spread := math.Sqrt(max(0, halfGirth*halfGirth-4*section))
	breadth := max((halfGirth+spread)/2, math.Sqrt(section))
	cells := func(x float64) int { return int(max(1, min(math.Round(x/side), 1e9))) }
	return []int{cells(length), cells(breadth), cells(section / breadth)}
}
