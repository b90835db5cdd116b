package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomBlocks also gives the same matrix in full. Its numbers fit a float32.
func randomBlocks(rng *rand.Rand, width, rows int) (*Blocks[float64], Matrix) {
	a, full := &Blocks[float64]{Width: width, Start: []int32{0}}, New(width*rows, width*rows)
	for i := range rows {
		for j := range i + 1 {
			if j < i && rng.IntN(2) == 0 {
				continue
			}
			for entry := range width * width {
				value := float64(rng.Float32()-0.5) / 4
				full.Set(width*i+entry/width, width*j+entry%width, value)
				full.Set(width*j+entry%width, width*i+entry/width, value)
			}
			to := &a.Diagonal
			if j < i {
				to, a.Col = &a.Lower, append(a.Col, int32(j))
			}
			for entry := range width * width {
				*to = append(*to, full.At(width*i+entry/width, width*j+entry%width))
			}
		}
		a.Start = append(a.Start, int32(len(a.Col)))
	}
	a.Lower, a.Diagonal = slices.Grow(a.Lower, 1), slices.Grow(a.Diagonal, 1)
	return a, full
}

func TestSweepsAreTheirDefinitionsOnEveryKernel(t *testing.T) {
	const rows = 9
	var first []float64
	eachKernel(t, func(t *testing.T, rng *rand.Rand) {
		var all []float64
		for w := 1; w <= 3; w++ {
			a, full := randomBlocks(rng, w, rows)
			rough := &Blocks[float32]{w, a.Start, a.Col, Padded[float32](len(a.Lower)), a.Diagonal}
			for i, value := range a.Lower {
				rough.Lower[i] = float32(value)
			}
			// product is row i of the blocks that pass a test, times v.
			product := func(i int, v []float64, counts func(row, col int) bool) (sum float64) {
				for j, value := range v {
					if counts(i/w, j/w) {
						sum += full.At(i, j) * value
					}
				}
				return sum
			}
			left, centre := func(r, c int) bool { return c < r }, func(r, c int) bool { return c == r }
			right := func(r, c int) bool { return c > r }
			check := func(name string, got []float64, want func(i int) float64) {
				for i, value := range got {
					if math.Abs(value-want(i)) > 1e-14 {
						t.Errorf("width %d: %s[%d] = %g, want %g", w, name, i, value, want(i))
					}
				}
				all = append(all, got...)
			}
			b, x, y, rest := Padded[float64](w*rows), Padded[float64](w*rows), Padded[float64](w*rows), make([]float64, w*rows)
			for i := range b {
				b[i] = rng.NormFloat64()
			}
			Relax(rough, 0, rows, false, x, y, b)
			for i := range rest {
				rest[i] = b[i] - product(i, x, left)
			}
			check("forward x", x, func(i int) float64 { return product(i, rest, centre) })
			check("forward y", y, func(i int) float64 { return -product(i, x, right) })

			old, used := slices.Clone(x), slices.Clone(b)
			Relax(rough, 0, rows, true, x, used, used)
			for i := range rest {
				rest[i] = b[i] - product(i, old, left) - product(i, x, right)
			}
			check("backward x", x, func(i int) float64 { return product(i, rest, centre) })

			Multiply(a, 0, 4, y, x)
			Multiply(a, 4, rows, y, x)
			check("Ax", y, func(i int) float64 { return product(i, x, func(int, int) bool { return true }) })
		}
		if first == nil {
			first = all
		} else if !slices.Equal(all, first) {
			t.Errorf("the bits differ from those of %s", kernels[0].name)
		}
	})
}
