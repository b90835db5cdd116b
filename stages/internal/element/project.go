package element

import (
	"math"
	"slices"
)

// Project finds the point of an edge (dimension 2) or a face (dimension 3) that
// is nearest to p. It gives the shape functions there, and the side's unit normal.
func Project(dimension int, x [][3]float64, p [3]float64) (foot [3]float64, weights []float64, normal [3]float64) {
	s := facetShapes[[2]int{dimension, len(x)}]
	at, misses := s.descend(x, p, mean(s.Nodes), []vector{{1}, {0, 1}}[:s.Dimension])
	if misses && s.Dimension == 2 { // the nearest point is on an edge
		least := math.Inf(1)
		for _, edge := range s.Edges {
			from, to := s.Nodes[edge[0]], s.Nodes[edge[1]]
			near, _ := s.descend(x, p, mean([]vector{from, to}), []vector{minus(to, from)})
			if distance := norm(minus(near.interpolate(x), p)); distance < least {
				at, least = near, distance
			}
		}
	}
	at.weight = 1
	area := at.area(dimension, x)
	return at.interpolate(x), at.value, scaled(1/norm(area), area)
}

// descend moves through the reference cell along one or two directions, by
// Gauss-Newton steps towards p. It reports whether the cell's edge stopped it.
func (s *shape) descend(x []vector, p, from vector, directions []vector) (at sample, stopped bool) {
	const most, settled = 30, 1e-13
	at = s.sampleAt(from)
	for range most {
		t, miss := at.tangents(x), minus(p, at.interpolate(x))
		var along [2]vector
		for i, d := range directions {
			addScaled(&along[i], d[0], t[0])
			addScaled(&along[i], d[1], t[1])
		}
		aa, ab, bb := dot(along[0], along[0]), dot(along[0], along[1]), dot(along[1], along[1])
		if len(directions) == 1 {
			bb = 1
		}
		a, b := dot(along[0], miss), dot(along[1], miss)
		steps := [2]float64{bb*a - ab*b, aa*b - ab*a}
		next := at.at
		for i, d := range directions {
			addScaled(&next, steps[i]/(aa*bb-ab*ab), d)
		}
		if slices.ContainsFunc(next[:], math.IsNaN) {
			return at, true
		}
		inside := s.clamp(next)
		moved := norm(minus(inside, at.at))
		if at, stopped = s.sampleAt(inside), norm(minus(inside, next)) > settled; moved < settled {
			break
		}
	}
	return at, stopped
}

// clamp brings a point into a reference line, square or triangle.
func (s *shape) clamp(at vector) vector {
	if s.Corners != 3 {
		return vector{max(-1, min(at[0], 1)), max(-1, min(at[1], 1))}
	}
	at = vector{max(at[0], 0), max(at[1], 0)}
	return scaled(1/max(1, at[0]+at[1]), at)
}
