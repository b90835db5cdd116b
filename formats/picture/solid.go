package picture

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/table"
	"fvsa/internal/cell"
	"fvsa/internal/shape"
)

// lamp points at the light, in the camera's axes: above and left of the viewer.
var lamp = r3.Unit(r3.Vec{X: -0.35, Y: -0.65, Z: 0.7})

const farAway = -1e9

// drawSolid draws the exposed faces of a 3D design through a depth buffer.
func (v *view) drawSolid(mesh *table.Mesh, solid []bool) {
	across := shape.Neighbours(mesh)
	for _, side := range shape.Exposed(mesh, across, solid) {
		nodes := side.Nodes(mesh)
		for _, t := range side.Cell(mesh).Triangles {
			triangle := r3.Triangle{v.points[nodes[t[0]]], v.points[nodes[t[1]]], v.points[nodes[t[2]]]}
			light := lightOn(outward(triangle))
			v.drawTriangle(triangle, side.Element, [3]float64{light, light, light})
		}
	}
	v.drawOutlines(mesh, across)
}

// drawOutlines adds the silhouettes of what has been drawn, and the edges of the whole mesh.
func (v *view) drawOutlines(mesh *table.Mesh, across cell.Lists) {
	v.darkenSilhouettes()
	for _, ends := range shape.Creases(mesh, across) {
		v.drawCrease(v.points[ends[0]], v.points[ends[1]])
	}
}

// outward is a triangle's normal, twice as long as its area. With y down, the axes are left-handed.
func outward(t r3.Triangle) r3.Vec { return r3.Scale(-1, t.Normal()) }

func lightOn(normal r3.Vec) float64 { return 255 * (0.25 + 0.75*max(0, r3.Dot(r3.Unit(normal), lamp))) }

// drawTriangle blends the light of its three corners.
func (v *view) drawTriangle(t r3.Triangle, element int32, light [3]float64) {
	if !(r3.Unit(outward(t)).Z > 1e-9) {
		return
	}
	depthAt, lightAt := rampOver(t, [3]float64{t[0].Z, t[1].Z, t[2].Z}), rampOver(t, light)
	v.scan(t[:], func(y, from, to int) {
		for x := from; x < to; x++ {
			if i, z := y*v.stride+x, depthAt.at(x, y); float32(z) > v.depth[i] {
				// Fading with distance tells parallel faces apart.
				v.depth[i], v.samples[i] = float32(z), sample{element, uint8(min(255, lightAt.at(x, y)*(0.7+0.3*z/v.front)))}
			}
		}
	})
}

// A ramp is a value that is linear over the picture.
type ramp struct {
	origin         r3.Vec // where it has the value Z
	slopeX, slopeY float64
}

// rampOver takes given values at a triangle's corners.
func rampOver(t r3.Triangle, values [3]float64) ramp {
	t[0].Z, t[1].Z, t[2].Z = values[0], values[1], values[2]
	normal := t.Normal()
	return ramp{t[0], -normal.X / normal.Z, -normal.Y / normal.Z}
}

func (r ramp) at(x, y int) float64 {
	return r.origin.Z + r.slopeX*(float64(x)+0.5-r.origin.X) + r.slopeY*(float64(y)+0.5-r.origin.Y)
}

// gap is the difference in depth, in samples, at which one surface is taken to
// lie behind another and not to continue it.
const gap = 12

// darkenSilhouettes outlines a member where it passes in front of another.
func (v *view) darkenSilhouettes() {
	for i := v.stride; i < len(v.depth)-v.stride; i++ {
		front := max(v.depth[i-1], v.depth[i+1], v.depth[i-v.stride], v.depth[i+v.stride])
		if v.samples[i].element != nothing && front > v.depth[i]+gap {
			v.samples[i].light = 0
		}
	}
}

func (v *view) drawCrease(a, b r3.Vec) {
	steps := math.Ceil(max(math.Abs(b.X-a.X), math.Abs(b.Y-a.Y), 1))
	for step := 0.0; step <= steps; step++ {
		p := r3.Add(a, r3.Scale(step/steps, r3.Sub(b, a)))
		if i, seen := v.sees(p); seen {
			v.samples[i] = sample{crease, 255}
		}
	}
}

// sees reports whether nothing hides a point, given in samples, and its index.
func (v *view) sees(p r3.Vec) (index int, seen bool) {
	index = min(max(int(p.Y), 0), 2*v.height-1)*v.stride + min(max(int(p.X), 0), v.stride-1)
	return index, v.flat || float32(p.Z)+gap/2 >= v.depth[index]
}
