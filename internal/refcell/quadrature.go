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
