package small

import (
	"math"

	"fvsa/stages/internal/dense"
)

// Whiten overwrites v with L⁻¹v, where LLᵀ = I + sA, and destroys a. The product of
// two columns is then vᵀ(I + sA)⁻¹w. No pivot is below ε but by rounding, so none is let be.
func Whiten(a, v dense.Matrix, s, softKill float64) {
	n := a.Rows
	for j := range n {
		col := a.Col(j)
		scale := 1 / math.Sqrt(max(1+s*col[j], softKill))
		for i := j + 1; i < n; i++ {
			col[i] *= scale
		}
		for k := j + 1; k < n; k++ {
			target, factor := a.Col(k)[:len(col)], s*col[k]
			for i := k; i < len(col); i++ {
				target[i] -= factor * col[i]
			}
		}
		for c := range v.Cols {
			target := v.Col(c)[:len(col)]
			target[j] *= scale
			for i, factor := j+1, s*target[j]; i < len(col); i++ {
				target[i] -= factor * col[i]
			}
		}
	}
}
