package shape

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/internal/meshdata"
	"fvsa/internal/solid"
)

// Single is a design's surface in single precision, as an STL file holds it.
type Single struct {
	Triangles []r3.Triangle
	Shift     r3.Vec   // added to every point, if the mesh is too far from the origin for that precision
	Flaws     []r3.Vec // where triangles cross or have no area, before the shift
}

// InSingle is Triangles, rounded and then checked.
func InSingle(mesh *meshdata.Mesh, design []bool, smooth bool) Single {
	s := Single{Shift: shiftFor(mesh)}
	if s.Shift != (r3.Vec{}) {
		moved := *mesh
		moved.Nodes = slices.Clone(mesh.Nodes)
		for i := range moved.Nodes {
			p := r3.Add(Position(mesh, int32(i)), s.Shift)
			moved.Nodes[i].Position = [3]float64{p.X, p.Y, p.Z}
		}
		mesh = &moved
	}
	s.Triangles = Triangles(mesh, design, smooth)
	for i := range s.Triangles {
		for j, p := range s.Triangles[i] {
			s.Triangles[i][j] = r3.Vec{X: float64(float32(p.X)), Y: float64(float32(p.Y)), Z: float64(float32(p.Z))}
		}
	}
	checked := s.Triangles
	if mesh.Dimension() == 2 {
		isLid := func(t r3.Triangle) bool { return t[0].Z == t[1].Z && t[1].Z == t[2].Z }
		checked = slices.DeleteFunc(slices.Clone(checked), isLid)
	}
	for _, i := range solid.Crossings(checked, 1e-9) {
		s.Flaws = append(s.Flaws, r3.Sub(checked[i].Centroid(), s.Shift))
	}
	return s
}

// shiftFor brings the mesh near the origin by round numbers, along each axis
// where a hair would otherwise have to be over twice its usual share of an element.
func shiftFor(mesh *meshdata.Mesh) r3.Vec {
	shortest := math.Inf(1)
	for _, e := range mesh.Elements {
		if side := r3.Norm(r3.Sub(Position(mesh, e.Nodes[1]), Position(mesh, e.Nodes[0]))); side > 0 {
			shortest = min(shortest, side)
		}
	}
	bounds := Bounds(len(mesh.Nodes), func(i int) r3.Vec { return Position(mesh, int32(i)) })
	size := r3.Norm(bounds.Size())
	step := math.Pow(10, math.Floor(math.Log10(size)))
	along := func(centre float64) float64 {
		if math.Abs(centre) < max(10*size, 2*hairShare/hairPrecision*shortest) {
			return 0
		}
		return -step * math.Round(centre/step)
	}
	switch c := bounds.Center(); {
	case mesh.Materials[0].Axisymmetric:
		return r3.Vec{Y: along(c.Y)}
	case mesh.Dimension() == 2:
		return r3.Vec{X: along(c.X), Y: along(c.Y)}
	default:
		return r3.Vec{X: along(c.X), Y: along(c.Y), Z: along(c.Z)}
	}
}
