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
