package cone

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"fvsa/internal/parallel"
	"fvsa/stages/internal/dense"
)

const (
	panelColumns = 48 // columns of the result in one task
	blockColumns = 8  // columns in one product; more would multiply more zeros
)

// convolution is the cone on a lattice. It lays the sites out as a matrix, the
// first axis along the columns and the other two down the rows, with zeros
// between the lines so that a shift down the rows never wraps round. The cone is
// then a sum over such shifts of the shifted matrix times a banded Toeplitz one.
type convolution struct {
	rows, cols, stride int
	margin             int   // zeros before and after the matrix in input
	place              []int // of each element in the matrix
	lines              []line

	input   []float64
	output  dense.Matrix
	scratch sync.Pool
}

// line is the part of the cone that lies shift rows above, and as far below.
type line struct {
	shift int
	reach int       // in columns
	band  []float64 // minus the weights, with blockColumns zeros on each side
}

func newConvolution(l *lattice, radius float64) *convolution {
	across, along := l.reach(1, radius), l.reach(2, radius)
	pitch := l.sites[2] + along
	c := &convolution{
		rows:   l.sites[1]*pitch - along,
		cols:   l.sites[0],
		stride: (l.sites[1] + across) * pitch,
		margin: across*pitch + along,
		place:  make([]int, len(l.index)),
	}
	for e, at := range l.index {
		c.place[e] = int(at[0])*c.stride + int(at[1])*pitch + int(at[2])
	}
	for j := 0; j <= across; j++ {
		for k := -along; k <= along; k++ {
			if weights := l.profile(radius, j, k); len(weights) > 0 && (j > 0 || k >= 0) {
				c.lines = append(c.lines, newLine(j*pitch+k, weights))
			}
		}
	}
	c.input = make([]float64, c.cols*c.stride+2*c.margin)
	c.output = dense.New(c.stride, c.cols).View(0, 0, c.rows, c.cols)
	c.scratch.New = func() any { return new([]float64) }
	return c
}

func newLine(shift int, weights []float64) line {
	reach := len(weights) - 1
	middle := reach + blockColumns
	band := make([]float64, 2*middle+1)
	for i, weight := range weights {
		band[middle-i], band[middle+i] = -weight, -weight
	}
	return line{shift, reach, band}
}

func (c *convolution) spread(sum, value []float64) {
	for e, place := range c.place {
		c.input[c.margin+place] = value[e]
	}
	clear(c.output.Data)
	parallel.Ranges(c.cols, panelColumns, func(lo, hi int) {
		scratch := c.scratch.Get().(*[]float64)
		defer c.scratch.Put(scratch)
		for _, line := range c.lines {
			c.addLine(line, lo, hi, scratch)
		}
	})
	for e, place := range c.place {
		sum[e] = c.output.Data[place]
	}
}

// addLine adds a line's share to the columns [lo, hi) of the output.
func (c *convolution) addLine(l line, lo, hi int, scratch *[]float64) {
	first := max(0, lo-l.reach)
	source := c.folded(l.shift, first, min(c.cols, hi+l.reach), scratch)
	for j := lo; j < hi; j += blockColumns {
		width := min(blockColumns, hi-j)
		from, to := max(0, j-l.reach), min(c.cols, j+width+l.reach)
		toeplitz := dense.Operand{Data: l.band, RowStep: 1, ColStep: -1, Offset: len(l.band)/2 + from - j}
		dense.MulSub(c.output.View(0, j, c.rows, width), source.View(0, from-first, c.rows, to-from), toeplitz)
	}
}

// folded is the columns [lo, hi) of the input shifted up plus the same shifted
// down. Both have the same weights, so this halves the products.
func (c *convolution) folded(shift, lo, hi int, scratch *[]float64) dense.Matrix {
	start, n := c.margin+lo*c.stride, (hi-lo)*c.stride
	data := c.input[start:][:n]
	if shift > 0 {
		*scratch = slices.Grow((*scratch)[:0], n)
		data = floats.AddTo((*scratch)[:n], c.input[start-shift:][:n], c.input[start+shift:][:n])
	}
	return dense.Shape(data, c.stride, hi-lo)
}
