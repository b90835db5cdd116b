package shape

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// sectors is how many flat strips stand for a surface of revolution. They lose 0.05% of the volume.
const sectors = 120

// revolve sweeps an outline round the y axis.
func revolve(loops [][]r2.Vec) (triangles []r3.Triangle) {
	var widest float64
	for _, loop := range loops {
		for _, p := range loop {
			widest = max(widest, p.X)
		}
	}
	onAxis := func(p r2.Vec) bool { return p.X <= 1e-6*widest }
	at := func(p r2.Vec, sector int) r3.Vec {
		if onAxis(p) {
			return r3.Vec{Y: p.Y}
		}
		sin, cos := math.Sincos(2 * math.Pi * float64(sector%sectors) / sectors)
		return r3.Vec{X: p.X * cos, Y: p.Y, Z: p.X * sin}
	}
	for _, side := range joinedSides(loops, onAxis) {
		a, b := side[0], side[1]
		for s := range sectors {
			if !onAxis(b) {
				triangles = append(triangles, r3.Triangle{at(a, s), at(b, s), at(b, s+1)})
			}
			if !onAxis(a) {
				triangles = append(triangles, r3.Triangle{at(a, s), at(b, s+1), at(a, s+1)})
			}
		}
	}
	return triangles
}

// joinedSides lists the sides of the loops. At a hinge off the axis each void gives
// way by a hair, or four strips would share a circle.
func joinedSides(loops [][]r2.Vec, onAxis func(r2.Vec) bool) [][2]r2.Vec {
	var sides [][2]r2.Vec
	leaving := map[r2.Vec][]int{}
	for _, loop := range loops {
		for i, a := range loop {
			leaving[a] = append(leaving[a], len(sides))
			sides = append(sides, [2]r2.Vec{a, loop[(i+1)%len(loop)]})
		}
	}
	joined := slices.Clone(sides)
	for i, side := range sides {
		hinge, heading := side[1], r2.Sub(side[1], side[0])
		if len(leaving[hinge]) < 2 || onAxis(hinge) {
			continue
		}
		way := func(j int) r2.Vec { return r2.Sub(sides[j][1], hinge) }
		turn := func(j int) float64 { return math.Atan2(r2.Cross(heading, way(j)), r2.Dot(heading, way(j))) }
		// The void is on the right, so the sharpest turn that way stays with it.
		next := slices.MinFunc(leaving[hinge], func(j, k int) int { return cmp.Compare(turn(j), turn(k)) })
		intoVoid := r2.Rotate(r2.Unit(heading), (turn(next)-math.Pi)/2, r2.Vec{})
		distance := hair(r3.Vec{X: hinge.X, Y: hinge.Y}, min(r2.Norm(heading), r2.Norm(way(next))))
		joined[i][1] = r2.Add(hinge, r2.Scale(distance, intoVoid))
		joined[next][0] = joined[i][1]
	}
	return joined
}
