package dense

import "math"

// Real is the type of a stored block. The arithmetic is always in float64.
type Real interface{ float32 | float64 }

// Blocks is a sparse symmetric matrix of square blocks, by its lower half. A sweep
// over some rows reads each block once, and uses it both ways. Width 3 has a vector kernel,
// which reads one number beyond the end of Lower, of Diagonal and of a vector.
type Blocks[T Real] struct {
	Width      int
	Start, Col []int32   // row i has the blocks Start[i] to Start[i+1]; the kernel trusts them
	Lower      []T       // each row after row
	Diagonal   []float64 // likewise
}

// Padded makes a slice with the spare capacity that Blocks needs.
func Padded[T Real](n int) []T { return make([]T, n, n+1) }

// A sweep is one call of the kernel: count rows from first on, by a step of ±1.
type sweep struct {
	first, count, step int
	x, y, b            []float64
}

// Multiply does the part of y = Ax that the rows lo to hi have. It sets their entries,
// and adds to those of earlier rows.
func Multiply(a *Blocks[float64], lo, hi int, y, x []float64) {
	if s := (sweep{lo, hi - lo, 1, x, y, nil}); a.check(&s) {
		multiplyBlocks(a, &s)
	}
}

// Relax is a Gauss-Seidel sweep over the rows lo to hi, where Diagonal holds inverses. It
// solves the lower half of each row for x, and takes that x's force on earlier rows from y.
func Relax(a *Blocks[float32], lo, hi int, backwards bool, x, y, b []float64) {
	s := sweep{lo, hi - lo, 1, x, y, b}
	if backwards {
		s.first, s.step = hi-1, -1
	}
	if _ = b[:len(x)]; a.check(&s) {
		relaxBlocks(a, &s)
	}
}

// check tests bounds for the kernel, and reports whether there is any work.
func (a *Blocks[T]) check(s *sweep) bool {
	rows, area := len(a.Start)-1, a.Width*a.Width
	_, _, _, _ = a.Lower[:area*len(a.Col)+1], a.Diagonal[:area*rows+1], s.x[:a.Width*rows+1], s.y[:a.Width*rows]
	_ = a.Start[max(s.first, s.first+s.step*s.count)]
	return s.count > 0
}

// What follows is the assembly's twin in Go, and its specification.

func multiplyPortable(a *Blocks[float64], s *sweep) {
	w := a.Width
	for i := s.first; i < s.first+s.count; i++ {
		var own, left, centre [3]float64
		copy(own[:], s.x[w*i:][:w])
		a.gather(&left, i, s.x)
		a.applyDiagonal(&centre, i, &own)
		for c := range w {
			s.y[w*i+c] = left[c] + centre[c]
		}
		a.scatter(s.y, i, -own[0], -own[1], -own[2])
	}
}

func relaxPortable(a *Blocks[float32], s *sweep) {
	w := a.Width
	for i, n := s.first, 0; n < s.count; i, n = i+s.step, n+1 {
		var own, rest [3]float64
		a.gather(&rest, i, s.x)
		for c := range w {
			rest[c] = s.b[w*i+c] - rest[c]
		}
		a.applyDiagonal(&own, i, &rest)
		copy(s.x[w*i:][:w], own[:])
		a.scatter(s.y, i, own[0], own[1], own[2])
	}
}

func (a *Blocks[T]) applyDiagonal(product *[3]float64, i int, v *[3]float64) {
	w := a.Width
	block := a.Diagonal[w*w*i:][:w*w]
	for c := range w {
		product[c] = block[c] * v[0]
		for r := 1; r < w; r++ {
			product[c] = math.FMA(block[w*r+c], v[r], product[c])
		}
	}
}

// gather sets sum to the product of row i's lower blocks with x.
func (a *Blocks[T]) gather(sum *[3]float64, i int, x []float64) {
	w, cols := a.Width, a.Col[a.Start[i]:a.Start[i+1]]
	for r := range w {
		var s0, s1, s2 float64
		at := w * (w*int(a.Start[i]) + r)
		for n, col := range cols {
			b, v := a.Lower[at+n*w*w:][:w], x[w*int(col):][:w]
			if s0 = math.FMA(float64(b[0]), v[0], s0); w > 1 {
				if s1 = math.FMA(float64(b[1]), v[1], s1); w > 2 {
					s2 = math.FMA(float64(b[2]), v[2], s2)
				}
			}
		}
		sum[r] = s0 + s1 + s2
	}
}

// scatter subtracts from y the product of those blocks' transposes with v.
func (a *Blocks[T]) scatter(y []float64, i int, v0, v1, v2 float64) {
	w, cols := a.Width, a.Col[a.Start[i]:a.Start[i+1]]
	blocks := a.Lower[w*w*int(a.Start[i]):]
	switch w {
	case 1:
		for n, col := range cols {
			y[col] -= float64(blocks[n]) * v0
		}
	case 2:
		for n, col := range cols {
			b, to := blocks[4*n:][:4], y[2*col:][:2]
			to[0] -= float64(b[0])*v0 + float64(b[2])*v1
			to[1] -= float64(b[1])*v0 + float64(b[3])*v1
		}
	default:
		for n, col := range cols {
			b, to := blocks[9*n:][:9], y[3*col:][:3]
			to[0] -= math.FMA(float64(b[6]), v2, math.FMA(float64(b[3]), v1, float64(b[0])*v0))
			to[1] -= math.FMA(float64(b[7]), v2, math.FMA(float64(b[4]), v1, float64(b[1])*v0))
			to[2] -= math.FMA(float64(b[8]), v2, math.FMA(float64(b[5]), v1, float64(b[2])*v0))
		}
	}
}
