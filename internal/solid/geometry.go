package solid

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

func array(v r3.Vec) [3]float64 { return [3]float64{v.X, v.Y, v.Z} }

// Format writes a position as a problem file would, to the precision of an STL file.
func Format(p r3.Vec) string { return fmt.Sprintf("[%.7g, %.7g, %.7g]", p.X+0, p.Y+0, p.Z+0) }

// BoxOf is the smallest box round a triangle.
func BoxOf(t r3.Triangle) r3.Box { return grown(r3.Box{Min: t[0], Max: t[0]}, t[1], t[2]) }

func grown(b r3.Box, points ...r3.Vec) r3.Box {
	for _, p := range points {
		b.Min = r3.Vec{X: min(b.Min.X, p.X), Y: min(b.Min.Y, p.Y), Z: min(b.Min.Z, p.Z)}
		b.Max = r3.Vec{X: max(b.Max.X, p.X), Y: max(b.Max.Y, p.Y), Z: max(b.Max.Z, p.Z)}
	}
	return b
}

func overlap(a, b *r3.Box) bool {
	return a.Min.X <= b.Max.X && b.Min.X <= a.Max.X && a.Min.Y <= b.Max.Y && b.Min.Y <= a.Max.Y &&
		a.Min.Z <= b.Max.Z && b.Min.Z <= a.Max.Z
}

func squaredGap(b r3.Box, p r3.Vec) float64 {
	return r3.Norm2(r3.Vec{
		X: max(b.Min.X-p.X, 0, p.X-b.Max.X), Y: max(b.Min.Y-p.Y, 0, p.Y-b.Max.Y), Z: max(b.Min.Z-p.Z, 0, p.Z-b.Max.Z),
	})
}

func area(t r3.Triangle) float64 { return r3.Norm(t.Normal()) / 2 }

func nearestOnSegment(a, b, p r3.Vec) r3.Vec {
	if a == b {
		return a
	}
	along := r3.Sub(b, a)
	return r3.Add(a, r3.Scale(min(max(r3.Dot(r3.Sub(p, a), along)/r3.Norm2(along), 0), 1), along))
}

func nearestOnTriangle(t r3.Triangle, p r3.Vec) (nearest r3.Vec) {
	normal, least := t.Normal(), math.Inf(1)
	for i, a := range t {
		b := t[(i+1)%3]
		if r3.Dot(r3.Cross(r3.Sub(b, a), r3.Sub(p, a)), normal) > 0 {
			continue // p is on the inner side of this edge
		}
		if q := nearestOnSegment(a, b, p); r3.Norm2(r3.Sub(q, p)) < least {
			nearest, least = q, r3.Norm2(r3.Sub(q, p))
		}
	}
	if math.IsInf(least, 1) {
		return r3.Sub(p, r3.Scale(r3.Dot(r3.Sub(p, t[0]), normal)/r3.Norm2(normal), normal))
	}
	return nearest
}

// solidAngle is what a triangle covers of the view from p, signed by the side
// that p sees (Van Oosterom and Strackee, 1983).
func solidAngle(t r3.Triangle, p r3.Vec) float64 {
	a, b, c := r3.Sub(t[0], p), r3.Sub(t[1], p), r3.Sub(t[2], p)
	la, lb, lc := r3.Norm(a), r3.Norm(b), r3.Norm(c)
	return 2 * math.Atan2(r3.Dot(a, r3.Cross(b, c)), la*lb*lc+r3.Dot(a, b)*lc+r3.Dot(b, c)*la+r3.Dot(c, a)*lb)
}
