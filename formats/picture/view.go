package picture

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/table"
	"fvsa/internal/refcell"
	"fvsa/internal/shape"
)

// view records what is seen at 2 × 2 samples a pixel.
type view struct {
	camera
	samples []sample
	depth   []float32 // of each sample; 3D only
	points  []r3.Vec  // the nodes, in samples
	front   float64   // the depth of the nearest node
	stride  int
}

type sample struct {
	element int32 // or one of the two below
	light   uint8
}

const (
	nothing = -1
	crease  = -2
)

// newView has seen nothing yet.
func newView(mesh *table.Mesh, c camera) *view {
	v := &view{camera: c, stride: 2 * c.width, points: make([]r3.Vec, len(mesh.Nodes))}
	v.samples = slices.Repeat([]sample{{nothing, 255}}, 4*c.width*c.height)
	for node := range v.points {
		v.points[node] = v.sampleAt(shape.Position(mesh, int32(node)))
		v.front = max(v.front, v.points[node].Z)
	}
	if !c.flat {
		v.depth = slices.Repeat([]float32{farAway}, len(v.samples))
	}
	return v
}

// sampleAt gives a point of the mesh in samples.
func (v *view) sampleAt(p r3.Vec) r3.Vec { return r3.Scale(2, v.project(p)) }

// render finds what the camera sees: every element in 2D, the solid ones in 3D.
func render(mesh *table.Mesh, solid []bool, c camera) *view {
	v := newView(mesh, c)
	if c.flat {
		v.drawElements(mesh)
	} else {
		v.drawSolid(mesh, solid)
	}
	return v
}

func (v *view) drawElements(mesh *table.Mesh) {
	var polygon []r3.Vec
	for e := range mesh.Elements {
		element := &mesh.Elements[e]
		polygon = polygon[:0]
		for _, local := range refcell.Of(element.Kind).Ring {
			polygon = append(polygon, v.points[element.Nodes[local]])
		}
		v.scan(polygon, func(y, from, to int) {
			for i := y*v.stride + from; i < y*v.stride+to; i++ {
				v.samples[i].element = int32(e)
			}
		})
	}
}

// scan reports the runs of samples whose centres lie in a polygon. Polygons that
// share an edge compute the same crossings on it, so no sample falls between them.
func (v *view) scan(polygon []r3.Vec, run func(y, from, to int)) {
	first := func(coordinate float64, limit int) int { return min(max(int(math.Ceil(coordinate-0.5)), 0), limit) }
	top, bottom := math.Inf(1), math.Inf(-1)
	for _, p := range polygon {
		top, bottom = min(top, p.Y), max(bottom, p.Y)
	}
	for y := first(top, 2*v.height); y < first(bottom, 2*v.height); y++ {
		centre := float64(y) + 0.5
		crossings := make([]int, 0, 8)
		previous := polygon[len(polygon)-1]
		for _, p := range polygon {
			a, b := previous, p
			if previous = p; a.Y > b.Y {
				a, b = b, a
			}
			if a.Y <= centre && centre < b.Y {
				crossings = append(crossings, first(a.X+(centre-a.Y)/(b.Y-a.Y)*(b.X-a.X), v.stride))
			}
		}
		slices.Sort(crossings)
		for i := 1; i < len(crossings); i += 2 {
			run(y, crossings[i-1], crossings[i])
		}
	}
}

func (v *view) pixel(x, y int) [4]sample {
	i := 2*y*v.stride + 2*x
	return [4]sample{v.samples[i], v.samples[i+1], v.samples[i+v.stride], v.samples[i+v.stride+1]}
}

// paint draws the view at the top of a picture, with a colour for each element.
func (v *view) paint(picture *image.RGBA, left int, colours []color.RGBA) {
	creaseColour := tones[creaseTone].(color.RGBA)
	for y := range v.height {
		for x := range v.width {
			var r, g, b int
			for _, s := range v.pixel(x, y) {
				colour := paper
				if s.element >= 0 {
					colour = colours[s.element]
				} else if s.element == crease {
					colour = creaseColour
				}
				// Shadows stay light enough for a colour to be read.
				light := 255 + int(s.light)
				r, g, b = r+int(colour.R)*light, g+int(colour.G)*light, b+int(colour.B)*light
			}
			const full = 4 * 510
			picture.SetRGBA(left+x, y, color.RGBA{uint8(r / full), uint8(g / full), uint8(b / full), 255})
		}
	}
}
