// Package eigen finds the lowest modes of Kφ = λMφ, by the band Lanczos method on K⁻¹M.
package eigen

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"fvsa/internal/parallel"
)

// A Pencil is the two matrices. M may be singular.
type Pencil struct {
	Size  int
	Mass  func(x []float64) []float64 // Mx; it is called from several threads
	Solve func(b ...[]float64) error  // overwrites each b with K⁻¹b
}

const (
	widest    = 6     // block; it finds a value that is repeated so many times
	mostSteps = 40    // blocks, beyond those that the modes themselves fill
	spent     = 1e-10 // the share of a vector that is left once the basis spans it
)

// Lowest gives so many eigenvalues, ascending, and their vectors with φᵀMφ = 1; or
// all, if there are fewer. The vectors' relative residuals are within the tolerance,
// and the values' errors within about its square.
//
// A guess at the vectors saves most of the solves, but may hide a mode that is unlike all of them.
func Lowest(p Pencil, count int, tolerance float64, guess ...[]float64) ([]float64, [][]float64, error) {
	b, block := &basis{Pencil: p}, cloned(guess)
	if len(guess) != count {
		block = randomBlock(p, min(count, widest))
		if err := p.Solve(block...); err != nil {
			return nil, nil, err
		}
	}
	b.extend(block)
	var values []float64
	var vectors [][]float64
	steps := mostSteps + 3*count/len(block)
	for converged := false; !converged && len(b.h) < len(b.v) && steps > 0; steps-- {
		block = cloned(b.mv[len(b.h):])
		if err := p.Solve(block...); err != nil {
			return nil, nil, err
		}
		b.images = append(b.images, cloned(block)...)
		b.h = append(b.h, b.extend(block)...)
		values, vectors, converged = b.ritz(count, tolerance)
	}
	if len(values) == 0 {
		return nil, nil, ErrNoMode
	}
	b.expand(vectors)
	return values, vectors, nil
}

func cloned(vectors [][]float64) (copies [][]float64) {
	for _, x := range vectors {
		copies = append(copies, slices.Clone(x))
	}
	return copies
}

// ErrNoMode says that nothing with a mass can move.
var ErrNoMode = errors.New("there is no mode")

// randomBlock is the same on every call, and has a part of every mode.
func randomBlock(p Pencil, width int) (block [][]float64) {
	random := rand.NewPCG(1, 2)
	for range width {
		x := make([]float64, p.Size)
		for i := range x {
			x[i] = float64(int64(random.Uint64())) / (1 << 63)
		}
		block = append(block, p.Mass(x))
	}
	return block
}

// basis is an M-orthonormal one of the Krylov space.
type basis struct {
	Pencil
	v, mv  [][]float64
	images [][]float64 // K⁻¹M v_j
	h      [][]float64 // K⁻¹M v_j = Σ h[j][i] v_i
}

// extend adds what is new in each vector of a block, and gives their coordinates.
func (b *basis) extend(block [][]float64) [][]float64 {
	coordinates, old := make([][]float64, len(block)), len(b.v)
	parallel.Each(len(block), func(j int) { coordinates[j] = b.project(block[j], 0, old) })
	for j, w := range block {
		h := append(coordinates[j], b.project(w, old, len(b.v))...)
		mw := b.Mass(w)
		if norm := math.Sqrt(floats.Dot(w, mw)); norm > spent*floats.Norm(h, 2) {
			floats.Scale(1/norm, w)
			floats.Scale(1/norm, mw)
			b.v, b.mv, h = append(b.v, w), append(b.mv, mw), append(h, norm)
		}
		coordinates[j] = h
	}
	return coordinates
}

// project takes out of w its parts along the vectors lo to hi. Twice is enough.
func (b *basis) project(w []float64, lo, hi int) []float64 {
	parts := make([]float64, hi-lo)
	for range 2 {
		for i := range parts {
			part := floats.Dot(b.mv[lo+i], w)
			floats.AddScaled(w, -part, b.v[lo+i])
			parts[i] += part
		}
	}
	return parts
}

// ritz gives the best values so far, with their vectors' coordinates.
func (b *basis) ritz(count int, tolerance float64) (values []float64, vectors [][]float64, converged bool) {
	n := len(b.h)
	projected := mat.NewSymDense(n, nil)
	for j, h := range b.h {
		for i := range j + 1 {
			projected.SetSym(i, j, h[i])
		}
	}
	var solution mat.EigenSym
	if !solution.Factorize(projected, true) {
		return nil, nil, false
	}
	var y mat.Dense
	solution.VectorsTo(&y)
	converged = n >= count
	for k, inverse := range slices.Backward(solution.Values(nil)) {
		if len(values) == count || !(inverse > 0) {
			break
		}
		residual := make([]float64, len(b.v)-n)
		for j, h := range b.h {
			for i := n; i < len(h); i++ {
				residual[i-n] += h[i] * y.At(j, k)
			}
		}
		converged = converged && floats.Norm(residual, 2) <= tolerance*inverse
		values, vectors = append(values, 1/inverse), append(vectors, mat.Col(nil, k, &y))
	}
	return values, vectors, converged
}

// expand replaces coordinates by vectors, whose largest entries are positive. It sums the
// images, which are right on the massless dofs too, where the inner product sees nothing.
func (b *basis) expand(vectors [][]float64) {
	parallel.Each(len(vectors), func(k int) {
		x := make([]float64, b.Size)
		for j, part := range vectors[k] {
			floats.AddScaled(x, part, b.images[j])
		}
		floats.Scale(math.Copysign(1/math.Sqrt(floats.Dot(x, b.Mass(x))), slices.Max(x)+slices.Min(x)), x)
		vectors[k] = x
	})
}
