package cone

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"fvsa/formats/table"
	"fvsa/internal/parallel"
)

const (
	// storedWeights is how many weights a cellList keeps, at 12 bytes each. It
	// computes the rest anew each time, to the same bits.
	storedWeights = 8 << 20
	// blockPoints is how many points make one task.
	blockPoints = 64
)

// cellList is the cone on any mesh. It sorts the centroids into cubic bins, last
// axis fastest, so that a point's neighbours lie in a few runs of points.
//
// A mesh of tetrahedra has too many weights to keep, so every iteration searches
// again. gonum's k-d tree is slower at that by enough to show in a whole run:
// see BenchmarkAgainstKDTree and docs/performance.md.
type cellList struct {
	radius  float64
	origin  [3]float64
	width   float64 // of a bin
	bins    [3]int
	first   []int32      // each bin's first point
	point   [][3]float64 // centroids, in bin order
	element []int32      // of each point

	stored  []*weights // by block; nil where not kept
	budget  atomic.Int64
	scratch sync.Pool
}

// weights lists the neighbours of a block of points.
type weights struct {
	end     []int // of each point's part of the lists below
	element []int32
	weight  []float64
}

func (w *weights) clone() *weights {
	return &weights{slices.Clone(w.end), slices.Clone(w.element), slices.Clone(w.weight)}
}

func newCellList(mesh *table.Mesh, radius float64, budget int64) *cellList {
	n := len(mesh.Elements)
	c := &cellList{radius: radius, stored: make([]*weights, (n+blockPoints-1)/blockPoints)}
	c.budget.Store(budget)
	c.scratch.New = func() any { return new(weights) }
	c.chooseBins(mesh)
	c.sortPoints(mesh)
	return c
}

// chooseBins makes bins half a radius wide, or wider if most would be empty.
func (c *cellList) chooseBins(mesh *table.Mesh) {
	low, high := bounds(mesh)
	c.origin = low
	along := func(axis int) float64 { return math.Floor((high[axis]-low[axis])/c.width) + 1 }
	c.width = max(c.radius/2, math.SmallestNonzeroFloat64)
	for along(0)*along(1)*along(2) > 4*float64(len(mesh.Elements)) {
		c.width *= 2
	}
	c.bins = [3]int{int(along(0)), int(along(1)), int(along(2))}
}

// binAlong is the nearest bin to x+shift on one axis.
func (c *cellList) binAlong(axis int, x [3]float64, shift float64) int {
	return int(max(0, min((x[axis]+shift-c.origin[axis])/c.width, float64(c.bins[axis]-1))))
}

func (c *cellList) bin(i, j, k int) int { return (i*c.bins[1]+j)*c.bins[2] + k }

func (c *cellList) sortPoints(mesh *table.Mesh) {
	binOf := func(e int) int {
		x := mesh.Elements[e].Centroid
		return c.bin(c.binAlong(0, x, 0), c.binAlong(1, x, 0), c.binAlong(2, x, 0))
	}
	c.first = make([]int32, c.bins[0]*c.bins[1]*c.bins[2]+1)
	for e := range mesh.Elements {
		c.first[binOf(e)+1]++
	}
	for bin := range c.first[1:] {
		c.first[bin+1] += c.first[bin]
	}
	c.point = make([][3]float64, len(mesh.Elements))
	c.element = make([]int32, len(mesh.Elements))
	next := slices.Clone(c.first)
	for e := range mesh.Elements {
		slot := &next[binOf(e)]
		c.point[*slot], c.element[*slot] = mesh.Elements[e].Centroid, int32(e)
		*slot++
	}
}

func (c *cellList) spread(sum, value []float64) {
	parallel.Ranges(len(c.point), blockPoints, func(lo, hi int) {
		w := c.stored[lo/blockPoints]
		if w == nil {
			w = c.scratch.Get().(*weights)
			defer c.scratch.Put(w)
			c.search(w, c.point[lo:hi])
			if c.budget.Add(-int64(len(w.weight))) >= 0 {
				c.stored[lo/blockPoints] = w.clone()
			}
		}
		start := 0
		for i, end := range w.end {
			total, elements := 0.0, w.element[start:end]
			for k, weight := range w.weight[start:end] {
				total += weight * value[elements[k]]
			}
			sum[c.element[lo+i]], start = total, end
		}
	})
}

// search fills w with the neighbours of the points.
func (c *cellList) search(w *weights, points [][3]float64) {
	w.end, w.element, w.weight = w.end[:0], w.element[:0], w.weight[:0]
	for _, x := range points {
		var low, high [3]int
		for axis := range x {
			low[axis], high[axis] = c.binAlong(axis, x, -c.radius), c.binAlong(axis, x, c.radius)
		}
		for i := low[0]; i <= high[0]; i++ {
			for j := low[1]; j <= high[1]; j++ {
				c.searchRun(w, x, c.first[c.bin(i, j, low[2])], c.first[c.bin(i, j, high[2])+1])
			}
		}
		w.end = append(w.end, len(w.weight))
	}
}

func (c *cellList) searchRun(w *weights, x [3]float64, lo, hi int32) {
	for p := lo; p < hi; p++ {
		y := &c.point[p]
		dx, dy, dz := x[0]-y[0], x[1]-y[1], x[2]-y[2]
		if square := dx*dx + dy*dy + dz*dz; square < c.radius*c.radius {
			w.element = append(w.element, c.element[p])
			w.weight = append(w.weight, c.radius-math.Sqrt(square))
		}
	}
}
