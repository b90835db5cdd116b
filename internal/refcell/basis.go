package refcell

import "strings"

// Function gives its value and gradient at a point of a reference cell. It need
// not be a polynomial, as a pyramid's shape functions are not.
type Function func(at Point) (value float64, gradient Point)

// monomials reads a list such as "1 x y xxy".
func monomials(list string) (basis []Function) {
	for _, word := range strings.Fields(list) {
		basis = append(basis, monomial(strings.TrimPrefix(word, "1")))
	}
	return basis
}

func monomial(letters string) Function {
	return func(at Point) (value float64, gradient Point) {
		value = 1
		for _, letter := range letters {
			axis := letter - 'x'
			x := at[axis]
			gradient = Point{x * gradient[0], x * gradient[1], x * gradient[2]}
			gradient[axis] += value
			value *= x
		}
		return value, gradient
	}
}

// overDepth divides functions by 1 − z, the depth under a pyramid's apex. They
// must vanish there to second order; the quotient has no one gradient at the
// apex, and is given its limit along the axis.
func overDepth(functions []Function) (quotients []Function) {
	for _, f := range functions {
		quotients = append(quotients, func(at Point) (float64, Point) {
			depth := 1 - at[2]
			if depth == 0 {
				return 0, Point{}
			}
			value, g := f(at)
			return value / depth, Point{g[0] / depth, g[1] / depth, (g[2] + value/depth) / depth}
		})
	}
	return quotients
}
