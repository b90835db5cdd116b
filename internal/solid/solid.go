// Package solid finds the body that a soup of triangles encloses, and answers
// questions about it: what is inside, and how far away.
package solid

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// A Solid is the points that a closed surface winds round. So bodies that
// overlap are united, and a shell that faces into a body is a cavity.
type Solid struct {
	*Tree
	Volume float64  // to about a thousandth
	Area   float64  // of the surface as it was given
	Notes  []string // what was mended
}

// New mends flipped triangles and small gaps. It refuses a surface that is open, and says where.
func New(triangles []r3.Triangle) (*Solid, error) {
	m := newMesh(triangles)
	gaps, notes, err := m.close()
	if err != nil {
		return nil, err
	}
	if len(m.faces) == 0 {
		return nil, errors.New("has no triangles; export the body again")
	}
	s, closed := &Solid{Notes: notes}, make([]r3.Triangle, len(m.faces))
	for i := range closed {
		closed[i] = m.triangle(i)
		s.Area += area(closed[i])
	}
	for _, g := range gaps {
		closed = append(closed, g.cover...)
	}
	s.Tree = NewTree(closed)
	if s.Volume = s.sampleVolume(); !(s.Volume > 1e-7*s.Area*m.size) {
		return nil, errors.New("encloses no volume; export a solid body, not a sheet")
	}
	return s, nil
}

// Closed takes triangles that are known to be closed, and measures nothing.
func Closed(triangles []r3.Triangle) *Solid { return &Solid{Tree: NewTree(triangles)} }

// Triangles is the closed surface.
func (s *Solid) Triangles() []r3.Triangle { return s.triangles }

// Thickness is that of a plate with the solid's volume and area.
func (s *Solid) Thickness() float64 { return 2 * s.Volume / s.Area }

// Distance is how far outside p lies, or 0.
func (s *Solid) Distance(p r3.Vec) float64 {
	for _, span := range s.Spans(p.X, p.Y) {
		if span[0] <= p.Z && p.Z <= span[1] {
			return 0
		}
	}
	return s.Tree.Distance(p)
}

// Spans lists, from below, the ranges of z that are inside at x and y.
func (s *Solid) Spans(x, y float64) (spans [][2]float64) {
	type crossing struct {
		z    float64
		turn int
	}
	var crossings []crossing
	s.Near(r3.Box{Min: r3.Vec{X: x, Y: y, Z: math.Inf(-1)}, Max: r3.Vec{X: x, Y: y, Z: math.Inf(1)}}, func(i int) {
		if z, turn := pierce(&s.triangles[i], x, y); turn != 0 {
			crossings = append(crossings, crossing{z, turn})
		}
	})
	slices.SortFunc(crossings, func(a, b crossing) int { return cmp.Compare(a.z, b.z) })
	winding, from := 0, 0.0
	for _, c := range crossings {
		if winding == 0 {
			from = c.z
		}
		if winding += c.turn; winding == 0 {
			spans = append(spans, [2]float64{from, c.z})
		}
	}
	return spans
}

// pierce finds where the vertical line at x and y meets a triangle. The turn is
// ±1 by the way that it faces, or 0 if the line misses it. This is the winding
// number of its shadow, and each edge gives the same value to both its
// triangles, so that no line slips between them or is counted twice.
func pierce(t *r3.Triangle, x, y float64) (z float64, turn int) {
	var sum float64
	for i := range t {
		a, b, sign := t[i], t[(i+1)%3], 1
		if cmp.Or(cmp.Compare(a.Y, b.Y), cmp.Compare(a.X, b.X)) > 0 {
			a, b, sign = b, a, -1
		}
		left := float64((b.X-a.X)*(y-a.Y)) - float64((b.Y-a.Y)*(x-a.X)) // the conversions forbid fusing
		if a.Y <= y && y < b.Y && left > 0 {
			turn += sign
		}
		z, sum = z+float64(sign)*left*t[(i+2)%3].Z, sum+float64(sign)*left
	}
	if sum == 0 {
		return t[0].Z, turn
	}
	return min(max(z/sum, min(t[0].Z, t[1].Z, t[2].Z)), max(t[0].Z, t[1].Z, t[2].Z)), turn
}

// sampleVolume sums the spans over a Fibonacci lattice. The divergence theorem
// would count twice where bodies overlap.
func (s *Solid) sampleVolume() (volume float64) {
	const lines, stride = 17711, 10946
	low, size := s.Bounds().Min, s.Bounds().Size()
	for i := range lines {
		x, y := (float64(i)+0.5)/lines, (float64(i*stride%lines)+0.5)/lines
		for _, span := range s.Spans(low.X+x*size.X, low.Y+y*size.Y) {
			volume += span[1] - span[0]
		}
	}
	return volume * size.X * size.Y / lines
}
