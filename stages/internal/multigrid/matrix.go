package multigrid

import (
	"slices"

	"fvsa/internal/parallel"
	"fvsa/stages/internal/dense"
	"fvsa/stages/internal/ordering"
)

// A matrix is symmetric, with a square block for each pair of neighbouring nodes.
// It stores the lower half, so a pass reads each block once and uses it both ways.
type matrix struct {
	width      int     // of a block
	start, col []int32 // row i has the blocks start[i] to start[i+1], left of its diagonal
	waves      [][]slab

	values []float64             // those blocks, and then the diagonal ones, each row after row
	exact  dense.Blocks[float64] // a view of them
	// Smoothing waits for memory, and needs few digits. This copy's diagonal holds inverses.
	rough dense.Blocks[float32]
}

func newMatrix(g *ordering.Graph, width int, waves [][]slab) *matrix {
	a := &matrix{width: width, waves: waves, start: make([]int32, 1, len(g.Start))}
	a.col = make([]int32, 0, len(g.Adjacent)/2)
	for i := range int32(len(g.Position)) {
		for _, j := range g.Neighbours(i) {
			if j < i {
				a.col = append(a.col, j)
			}
		}
		slices.Sort(a.col[a.start[i]:])
		a.start = append(a.start, int32(len(a.col)))
	}
	area := width * width
	lower, diagonal := area*len(a.col), area*a.nodes()
	a.values = dense.Padded[float64](lower + diagonal)
	a.exact = dense.Blocks[float64]{
		Width: width, Start: a.start, Col: a.col, Lower: a.values[:lower], Diagonal: a.values[lower:],
	}
	a.rough = dense.Blocks[float32]{
		Width: width, Start: a.start, Col: a.col,
		Lower: dense.Padded[float32](lower), Diagonal: dense.Padded[float64](diagonal),
	}
	return a
}

func (a *matrix) nodes() int { return len(a.start) - 1 }

func (a *matrix) newVector() []float64 { return dense.Padded[float64](a.width * a.nodes()) }

// find numbers the block (i, j), where j ≤ i.
func (a *matrix) find(i, j int32) int {
	if i == j {
		return len(a.col) + int(i)
	}
	at, _ := slices.BinarySearch(a.col[a.start[i]:a.start[i+1]], j)
	return int(a.start[i]) + at
}

func (a *matrix) block(n int) []float64 { return a.values[n*a.width*a.width:][:a.width*a.width] }

func (a *matrix) diagonal(i int) []float64 { return a.block(len(a.col) + i) }

// prepareSmoother derives rough from the values.
func (a *matrix) prepareSmoother() {
	area := a.width * a.width
	parallel.Ranges(a.nodes(), 1024, func(lo, hi int) {
		from, to := area*int(a.start[lo]), area*int(a.start[hi])
		rough := a.rough.Lower[from:to]
		for i, value := range a.values[from:to] {
			rough[i] = float32(value)
		}
		for i := lo; i < hi; i++ {
			invert(a.rough.Diagonal[area*i:][:area], a.diagonal(i), a.width)
		}
	})
}

// invert is Gauss-Jordan elimination. It passes over the empty rows of fixed dofs.
func invert(inverse, block []float64, n int) {
	copy(inverse, block)
	for p := range n {
		pivot := inverse[p*n+p]
		if pivot == 0 {
			continue
		}
		inverse[p*n+p] = 1
		for j := range n {
			inverse[p*n+j] /= pivot
		}
		for i := range n {
			if factor := inverse[i*n+p]; i != p {
				inverse[i*n+p] = 0
				for j := range n {
					inverse[i*n+j] -= factor * inverse[p*n+j]
				}
			}
		}
	}
}

// multiply sets y = Ax.
func (a *matrix) multiply(y, x []float64) {
	for _, wave := range a.waves {
		parallel.Each(len(wave), func(s int) { dense.Multiply(&a.exact, wave[s].lo, wave[s].hi, y, x) })
	}
}

// smoothDown is a forward Gauss-Seidel sweep from x = 0. It leaves b − Ax in r.
func (a *matrix) smoothDown(x, r, b []float64) {
	for _, wave := range a.waves {
		parallel.Each(len(wave), func(s int) {
			clear(r[a.width*wave[s].lo : a.width*wave[s].hi])
			dense.Relax(&a.rough, wave[s].lo, wave[s].hi, false, x, r, b)
		})
	}
}

// smoothUp is the same sweep backwards, which makes a cycle symmetric. It uses up b.
func (a *matrix) smoothUp(x, b []float64) {
	for _, wave := range slices.Backward(a.waves) {
		parallel.Each(len(wave), func(s int) { dense.Relax(&a.rough, wave[s].lo, wave[s].hi, true, x, b, b) })
	}
}
