package picture

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/table"
	"fvsa/internal/shape"
)

// The 3D view, in radians: round the y axis from +z, and above the horizon.
const azimuth, elevation = 0.55, 0.42

// camera is a parallel projection onto pixels: x to the right, y down and z
// towards the viewer.
type camera struct {
	flat             bool
	width, height    int
	right, down, out r3.Vec
	scale, offset    r3.Vec
}

// newCamera fits the mesh, and a margin of some pixels, into a square.
func newCamera(mesh *table.Mesh, size, margin int) camera {
	c := camera{flat: mesh.Dimension() == 2, right: r3.Vec{X: 1}, out: r3.Vec{Z: 1}}
	if !c.flat {
		c.right = r3.Vec{X: math.Cos(azimuth), Z: -math.Sin(azimuth)}
		c.out = r3.Vec{
			X: math.Sin(azimuth) * math.Cos(elevation), Y: math.Sin(elevation), Z: math.Cos(azimuth) * math.Cos(elevation),
		}
		margin = max(margin, size/50)
	}
	c.down = r3.Cross(c.right, c.out)

	box := shape.Bounds(len(mesh.Nodes), func(node int) r3.Vec { return c.turn(shape.Position(mesh, int32(node))) })
	extent := box.Size()
	scale := float64(max(1, size-2*margin)) / max(extent.X, extent.Y)
	width, height := max(1, math.Round(scale*extent.X)), max(1, math.Round(scale*extent.Y))
	c.width, c.height = int(width)+2*margin, int(height)+2*margin
	// Stretching by a fraction of a pixel leaves no half-covered border.
	c.scale = r3.Vec{X: width / extent.X, Y: height / extent.Y, Z: scale}
	c.offset = r3.Sub(r3.Vec{X: float64(margin), Y: float64(margin)}, c.stretch(box.Min))
	return c
}

// turn gives a direction in the camera's axes.
func (c *camera) turn(p r3.Vec) r3.Vec {
	return r3.Vec{X: r3.Dot(p, c.right), Y: r3.Dot(p, c.down), Z: r3.Dot(p, c.out)}
}

func (c *camera) stretch(p r3.Vec) r3.Vec {
	return r3.Vec{X: p.X * c.scale.X, Y: p.Y * c.scale.Y, Z: p.Z * c.scale.Z}
}

// project gives a point in pixels. Its z is 0 at the back of the mesh.
func (c *camera) project(p r3.Vec) r3.Vec { return r3.Add(c.stretch(c.turn(p)), c.offset) }
