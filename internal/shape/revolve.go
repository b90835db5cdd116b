package shape

import (
	"math"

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
	for _, loop := range loops {
		for i, a := range loop {
			b := loop[(i+1)%len(loop)]
			for s := range sectors {
				if !onAxis(b) {
					triangles = append(triangles, r3.Triangle{at(a, s), at(b, s), at(b, s+1)})
				}
				if !onAxis(a) {
					triangles = append(triangles, r3.Triangle{at(a, s), at(b, s+1), at(a, s+1)})
				}
			}
		}
	}
	return triangles
}
