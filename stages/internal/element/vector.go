package element

import "math"

type vector = [3]float64

func dot(a, b vector) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func norm(a vector) float64 { return math.Sqrt(dot(a, a)) }

func minus(a, b vector) vector { return vector{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }

func scaled(s float64, a vector) vector { return vector{s * a[0], s * a[1], s * a[2]} }

func cross(a, b vector) vector {
	return vector{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

func addScaled(sum *vector, s float64, a vector) {
	sum[0] += s * a[0]
	sum[1] += s * a[1]
	sum[2] += s * a[2]
}

func mean(points []vector) (sum vector) {
	for _, p := range points {
		addScaled(&sum, 1, p)
	}
	n := float64(len(points))
	return vector{sum[0] / n, sum[1] / n, sum[2] / n}
}

// stackNodes is the most nodes for which scratch space stays off the heap.
const stackNodes = 20

// scratch gives n zeros, in the caller's fresh array if they fit.
func scratch[T any](stack *[stackNodes]T, n int) []T {
	if n > stackNodes {
		return make([]T, n)
	}
	return stack[:n]
}
