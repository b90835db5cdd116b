package refcell

import "math"

// Quadrature integrates over a reference cell.
type Quadrature []QuadraturePoint

// QuadraturePoint is one term of a quadrature.
type QuadraturePoint struct {
	At     Point
	Weight float64
}

// gaussLegendre holds the rules on [−1, 1] by their number of points.
var gaussLegendre = [...]Quadrature{
	2: {{Point{-1 / math.Sqrt(3)}, 1}, {Point{1 / math.Sqrt(3)}, 1}},
	3: {{Point{-math.Sqrt(0.6)}, 5. / 9}, {Point{0}, 8. / 9}, {Point{math.Sqrt(0.6)}, 5. / 9}},
}

// Gauss is the rule on [−1, 1]ᵈ with 2 or 3 points along each axis, which is
// exact to degree 3 or 5.
func Gauss(points, dimension int) (rule Quadrature) {
	if dimension == 0 {
		return Quadrature{{Weight: 1}}
	}
	for _, p := range Gauss(points, dimension-1) {
		for _, q := range gaussLegendre[points] {
			p.At[dimension-1] = q.At[0]
			rule = append(rule, QuadraturePoint{p.At, p.Weight * q.Weight})
		}
	}
	return rule
}

// sevenPointRule is Radon's, exact to degree 5 on the unit triangle.
func sevenPointRule() Quadrature {
	rule := Quadrature{{Point{1. / 3, 1. / 3}, 9. / 80}}
	for _, root := range []float64{-math.Sqrt(15), math.Sqrt(15)} {
		a, weight := (6+root)/21, (155+root)/2400
		for _, at := range []Point{{a, a}, {1 - 2*a, a}, {a, 1 - 2*a}} {
			rule = append(rule, QuadraturePoint{at, weight})
		}
	}
	return rule
}

// extruded repeats a plane rule at Gauss points along z.
func extruded(plane Quadrature, points int) (rule Quadrature) {
	for _, q := range gaussLegendre[points] {
		for _, p := range plane {
			rule = append(rule, QuadraturePoint{Point{p.At[0], p.At[1], q.At[0]}, p.Weight * q.Weight})
		}
	}
	return rule
}

// tapered maps a rule on the cube onto the pyramid, by shrinking its top to a point.
func tapered(cube Quadrature) (rule Quadrature) {
	for _, p := range cube {
		depth := (1 - p.At[2]) / 2
		rule = append(rule, QuadraturePoint{Point{depth * p.At[0], depth * p.At[1], 1 - depth}, p.Weight * depth * depth / 2})
	}
	return rule
}
