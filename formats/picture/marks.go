package picture

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/table"
	"fvsa/internal/shape"
)

var axes = [3]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}}

func (s *sheet) drawAxes(c *camera, origin r3.Vec) {
	for axis, name := range []string{"x", "y", "z"} {
		if axis == 2 && c.flat {
			break
		}
		direction := r3.Scale(s.em, c.turn(axes[axis]))
		tip, label := r3.Add(origin, r3.Scale(1.8, direction)), r3.Add(origin, r3.Scale(2.6, direction))
		s.write(name, label.X, label.Y, 0.5)
		s.DrawLine(origin.X, origin.Y, tip.X, tip.Y)
		s.Stroke()
	}
}

// spacer keeps marks apart.
type spacer struct {
	distance float64
	placed   map[image.Point][]r3.Vec // by square of that size
}

func newSpacer(distance float64) spacer { return spacer{distance, map[image.Point][]r3.Vec{}} }

// admits reports whether there is room for a mark at p, and if so takes it.
func (s spacer) admits(p r3.Vec) bool {
	square := image.Pt(int(p.X/s.distance), int(p.Y/s.distance))
	for i := range 9 {
		for _, q := range s.placed[square.Add(image.Pt(i/3-1, i%3-1))] {
			if math.Hypot(p.X-q.X, p.Y-q.Y) < s.distance {
				return false
			}
		}
	}
	s.placed[square] = append(s.placed[square], p)
	return true
}

// pen chooses the colour for a mark on a node, and gives the node's pixel.
func (s *sheet) pen(v *view, node int32, colour color.RGBA) r3.Vec {
	opacity := 255
	if _, seen := v.sees(v.points[node]); !seen {
		opacity = 110
	}
	s.SetRGBA255(int(colour.R), int(colour.G), int(colour.B), opacity)
	return r3.Scale(0.5, v.points[node])
}

func (s *sheet) drawSupports(mesh *table.Mesh, v *view) {
	dofs := int32(mesh.DofsPerNode())
	centre := shape.Bounds(len(v.points), func(i int) r3.Vec { return r3.Scale(0.5, v.points[i]) }).Center()
	spacing := 1.1 * s.em * float64(mesh.Dimension()-1)
	spacers := [3]spacer{newSpacer(spacing), newSpacer(spacing), newSpacer(spacing)}
	for _, held := range supportMarks(mesh) {
		p := s.pen(v, held.node, supportColour)
		if !spacers[held.axis].admits(p) {
			continue
		}
		if dofs == 1 {
			s.DrawRectangle(p.X-0.3*s.em, p.Y-0.3*s.em, 0.6*s.em, 0.6*s.em)
			s.Fill()
			continue
		}
		inwards := v.turn(held.direction)
		if r3.Dot(inwards, r3.Sub(centre, p)) < 0 {
			inwards = r3.Scale(-1, inwards)
		}
		s.wedge(p, inwards, 0.75*s.em, 0.35*s.em)
	}
}

func (s *sheet) drawLoads(mesh *table.Mesh, v *view, loads []table.Load, colour color.RGBA, spacing float64) {
	dofs := int32(mesh.DofsPerNode())
	forces, largest := make([]r3.Vec, len(mesh.Nodes)), 0.0
	for _, load := range loads {
		force := &forces[load.Dof/dofs]
		*force = r3.Add(*force, r3.Scale(load.Value, axes[load.Dof%dofs]))
		largest = max(largest, r3.Norm(*force))
	}
	spacer := newSpacer(spacing * s.em)
	for _, load := range loads {
		p, force := s.pen(v, load.Dof/dofs, colour), forces[load.Dof/dofs]
		switch {
		case !spacer.admits(p):
		case dofs == 1:
			s.DrawCircle(p.X, p.Y, 0.15*s.em)
			s.Fill()
		default:
			length := arrowLength * s.em * (0.4 + 0.6*r3.Norm(force)/largest)
			s.arrow(v, p, r3.Scale(length, v.turn(r3.Unit(force))))
		}
	}
}

// arrow draws a force that ends at p, or starts there if it would cover the part.
func (s *sheet) arrow(v *view, p, force r3.Vec) {
	covers := func(share float64) bool {
		i, _ := v.sees(r3.Scale(2, r3.Add(p, r3.Scale(share, force))))
		return v.samples[i].element >= 0
	}
	if covers(-0.5) && !covers(0.5) {
		p = r3.Add(p, force)
	}
	tail, neck := r3.Sub(p, force), r3.Sub(p, r3.Scale(0.6*s.em, r3.Unit(force)))
	s.SetLineWidth(0.13 * s.em)
	s.DrawLine(tail.X, tail.Y, neck.X, neck.Y)
	s.Stroke()
	s.wedge(p, force, 0.75*s.em, 0.28*s.em)
}

// wedge fills a triangle that points along a direction to its tip.
func (s *sheet) wedge(tip, direction r3.Vec, length, halfWidth float64) {
	s.Push()
	defer s.Pop()
	s.Translate(tip.X, tip.Y)
	s.Rotate(math.Atan2(direction.Y, direction.X))
	s.MoveTo(0, 0)
	s.LineTo(-length, halfWidth)
	s.LineTo(-length, -halfWidth)
	s.Fill()
}
