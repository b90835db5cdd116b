package solid

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// flattestFold is the least angle between two neighbours. Gmsh refuses a tenth of a degree.
const flattestFold = 0.5 * math.Pi / 180

// Crossings lists, in ascending order, the triangles that keep a surface from being meshed: those
// with no area, and those that meet another away from shared corners or lie folded onto it. Two
// count as meeting if they come within a clearance, which is a share of their size.
func Crossings(triangles []r3.Triangle, clearance float64) (found []int) {
	if len(triangles) == 0 {
		return nil
	}
	tree, bad := NewTree(triangles), make([]bool, len(triangles))
	boxes := make([]r3.Box, len(triangles))
	for i, t := range triangles {
		boxes[i] = BoxOf(t)
	}
	for i := range triangles {
		gap := clearance * r3.Norm(boxes[i].Size())
		margin := r3.Vec{X: gap, Y: gap, Z: gap}
		around := r3.Box{Min: r3.Sub(boxes[i].Min, margin), Max: r3.Add(boxes[i].Max, margin)}
		tree.Near(around, func(j int) {
			if j > i && overlap(&around, &boxes[j]) && cross(&triangles[i], &triangles[j], gap) {
				bad[i], bad[j] = true, true
			}
		})
		if bad[i] || area(triangles[i]) == 0 {
			found = append(found, i)
		}
	}
	return found
}

func cross(a, b *r3.Triangle, gap float64) bool {
	for i, apex := range a {
		p, q := a[(i+1)%3], a[(i+2)%3]
		if j, k := slices.Index(b[:], p), slices.Index(b[:], q); j >= 0 && k >= 0 && j != k {
			edge := r3.Sub(q, p)
			return r3.Cos(r3.Cross(edge, r3.Sub(apex, p)), r3.Cross(edge, r3.Sub(b[3-j-k], p))) > math.Cos(flattestFold)
		}
	}
	return anEdgeMeets(a, b, gap) || anEdgeMeets(b, a, gap)
}

// anEdgeMeets clips the edges of a to b, made a gap thick to each side. That serves if both lie in one plane too.
func anEdgeMeets(a, b *r3.Triangle, gap float64) bool {
	normal := b.Normal()
	if normal == (r3.Vec{}) {
		return false
	}
	normal = r3.Scale(1/math.Sqrt(r3.Norm2(normal)), normal)
	for i, p := range a {
		q := a[(i+1)%3]
		if slices.Contains(b[:], p) || slices.Contains(b[:], q) {
			continue
		}
		from, to := 0.0, 1.0
		// keep leaves the part of the edge where a linear function with these end values is not negative.
		keep := func(atP, atQ float64) bool {
			if atP < 0 && atQ < 0 {
				return false
			} else if atP < 0 {
				from = max(from, atP/(atP-atQ))
			} else if atQ < 0 {
				to = min(to, atP/(atP-atQ))
			}
			return from <= to
		}
		heightP, heightQ := r3.Dot(normal, r3.Sub(p, b[0])), r3.Dot(normal, r3.Sub(q, b[0]))
		meets := keep(gap+heightP, gap+heightQ) && keep(gap-heightP, gap-heightQ)
		for j := 0; meets && j < 3; j++ {
			inwards := r3.Cross(normal, r3.Sub(b[(j+1)%3], b[j]))
			meets = keep(r3.Dot(inwards, r3.Sub(p, b[j])), r3.Dot(inwards, r3.Sub(q, b[j])))
		}
		if meets {
			return true
		}
	}
	return false
}
