package picture

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/table"
	"fvsa/internal/shape"
)

// SmoothDesign is Design with the steps between elements evened out, as in a smoothed STL.
func SmoothDesign(mesh *table.Mesh, solid []bool, width int) image.Image {
	return renderSmooth(mesh, solid, newCamera(mesh, width, 0)).design(solid, nil)
}

// SmoothField is Field on that shape. Each point of it has the colour of the nearest solid.
func SmoothField(mesh *table.Mesh, solid []bool, values []float64, scale Scale, width int) image.Image {
	return renderSmooth(mesh, solid, newCamera(mesh, width, 0)).field(solid, values, scale, width)
}

// renderSmooth gives each sample inside the smoothed shape to a solid element, and in 2D each other one to a void.
func renderSmooth(mesh *table.Mesh, solid []bool, c camera) *view {
	if !slices.Contains(solid, true) || !slices.Contains(solid, false) {
		return render(mesh, solid, c) // there are no steps
	}
	v := newView(mesh, c)
	if c.flat {
		v.drawElements(mesh)
		v.recut(mesh, solid)
		return v
	}
	triangles := shape.Triangles(mesh, solid, true)
	for i, t := range triangles {
		triangles[i] = r3.Triangle{v.sampleAt(t[0]), v.sampleAt(t[1]), v.sampleAt(t[2])}
	}
	for i, light := range blendedLight(triangles) {
		v.drawTriangle(triangles[i], int32(i), light)
	}
	v.handToSolids(triangles, v.sitesOf(mesh, solid))
	v.drawOutlines(mesh, shape.Neighbours(mesh))
	return v
}

// recut moves the border between solids and voids to the smoothed outline.
func (v *view) recut(mesh *table.Mesh, solid []bool) {
	inside := make([]bool, len(v.samples))
	for _, loop := range shape.Outline(mesh, solid, true) {
		polygon := make([]r3.Vec, len(loop))
		for i, p := range loop {
			polygon[i] = v.sampleAt(r3.Vec{X: p.X, Y: p.Y})
		}
		if len(polygon) == 0 {
			continue
		}
		v.scan(polygon, func(y, from, to int) {
			for i := y*v.stride + from; i < y*v.stride+to; i++ {
				inside[i] = !inside[i] // a hole's loop undoes its piece's
			}
		})
	}
	solids, void := v.sitesOf(mesh, solid), int32(slices.Index(solid, false))
	for i := range v.samples {
		switch e := &v.samples[i].element; {
		case *e < 0 || solid[*e] == inside[i]:
		case inside[i]:
			*e = nearest(solids.around(v.centreOf(i), 0), v.centreOf(i))
		default:
			*e = void
		}
	}
}

// centreOf gives the point that a sample shows.
func (v *view) centreOf(i int) r3.Vec {
	p := r3.Vec{X: float64(i%v.stride) + 0.5, Y: float64(i/v.stride) + 0.5}
	if !v.flat {
		p.Z = float64(v.depth[i])
	}
	return p
}

// handToSolids replaces the triangle that each sample shows by the solid element nearest to it.
func (v *view) handToSolids(triangles []r3.Triangle, solids sites) {
	candidates := make([][]site, len(triangles))
	for i, s := range v.samples {
		if s.element < 0 {
			continue
		}
		if t := triangles[s.element]; candidates[s.element] == nil {
			centre, radius := t.Centroid(), 0.0
			for _, corner := range t {
				radius = max(radius, r3.Norm(r3.Sub(corner, centre)))
			}
			candidates[s.element] = solids.around(centre, radius)
		}
		v.samples[i].element = nearest(candidates[s.element], v.centreOf(i))
	}
}

// blendedLight lights each corner by the mean normal of the triangles there, which
// hides the facets. It leaves out those beyond a sharp edge, so that stays sharp.
func blendedLight(triangles []r3.Triangle) [][3]float64 {
	sharp := math.Cos(40 * math.Pi / 180)
	around := map[r3.Vec][]r3.Vec{}
	for _, t := range triangles {
		for _, corner := range t {
			around[corner] = append(around[corner], outward(t))
		}
	}
	lights := make([][3]float64, len(triangles))
	for i, t := range triangles {
		own := r3.Unit(outward(t))
		for j, corner := range t {
			var sum r3.Vec
			for _, normal := range around[corner] {
				if r3.Dot(own, normal) > sharp*r3.Norm(normal) {
					sum = r3.Add(sum, normal)
				}
			}
			lights[i][j] = lightOn(sum)
		}
	}
	return lights
}
