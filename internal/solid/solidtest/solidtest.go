// Package solidtest makes closed surfaces for tests.
package solidtest

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Box is a block between two corners, with each face cut into n × n rectangles.
func Box(low, high r3.Vec, n int) (triangles []r3.Triangle) {
	for axis := range 3 {
		for _, level := range []int{0, n} {
			at := func(i, j int) r3.Vec {
				if level == 0 {
					i, j = j, i
				}
				var share [3]float64
				for k, step := range [3]int{level, i, j} {
					share[(axis+k)%3] = float64(step) / float64(n)
				}
				size := r3.Sub(high, low)
				return r3.Add(low, r3.Vec{X: share[0] * size.X, Y: share[1] * size.Y, Z: share[2] * size.Z})
			}
			triangles = append(triangles, sheet(n, n, at)...)
		}
	}
	return triangles
}

// Tube stands on z = 0, round the z axis.
func Tube(inner, outer, height float64) []r3.Triangle {
	const sectors = 96
	section := [][2]float64{{inner, 0}, {outer, 0}, {outer, height}, {inner, height}}
	return sheet(sectors, len(section), func(i, j int) r3.Vec {
		sin, cos := math.Sincos(2 * math.Pi * float64(i%sectors) / sectors)
		p := section[j%len(section)]
		return r3.Vec{X: p[0] * cos, Y: p[0] * sin, Z: p[1]}
	})
}

func sheet(rows, columns int, at func(i, j int) r3.Vec) (triangles []r3.Triangle) {
	for i := range rows {
		for j := range columns {
			a, b, c, d := at(i, j), at(i+1, j), at(i+1, j+1), at(i, j+1)
			triangles = append(triangles, r3.Triangle{a, b, c}, r3.Triangle{a, c, d})
		}
	}
	return triangles
}

// Moved applies a map to every corner.
func Moved(triangles []r3.Triangle, move func(r3.Vec) r3.Vec) []r3.Triangle {
	moved := make([]r3.Triangle, len(triangles))
	for i, t := range triangles {
		moved[i] = r3.Triangle{move(t[0]), move(t[1]), move(t[2])}
	}
	return moved
}
