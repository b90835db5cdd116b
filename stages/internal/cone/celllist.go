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
	at := (x[axis] + shift - c.origin[axis]) / c.width
	if last := c.bins[axis] - 1; at >= float64(last) {
		return last
	} else if at > 0 {
		return int(at)
	}
	return 0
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
		low, high := c.binAlong(1, x, -c.radius), c.binAlong(1, x, c.radius)
		for i, last := c.binAlong(0, x, -c.radius), c.binAlong(0, x, c.radius); i <= last; i++ {
			left := c.radius*c.radius - c.squaredGap(0, x, i)
			for j := low; j <= high; j++ {
				if square := left - c.squaredGap(1, x, j); square >= 0 { // the ball reaches this column
					reach := math.Sqrt(square)
					from, to := c.bin(i, j, c.binAlong(2, x, -reach)), c.bin(i, j, c.binAlong(2, x, reach))
					c.searchRun(w, x, c.first[from], c.first[to+1])
				}
			}
		}
		w.end = append(w.end, len(w.weight))
	}
	for i, square := range w.weight {
		w.weight[i] = c.radius - math.Sqrt(square)
	}
}

// squaredGap is that between x and a layer of bins, which it takes a little wider for rounding.
func (c *cellList) squaredGap(axis int, x [3]float64, layer int) float64 {
	gap := math.Abs(x[axis]-c.origin[axis]-(float64(layer)+0.5)*c.width) - 0.501*c.width
	gap += math.Abs(gap)
	return gap * gap / 4
}

// searchRun appends the points within the radius, with their squared distances. It writes
// every point and keeps those, as a branch would be mispredicted half the time.
func (c *cellList) searchRun(w *weights, x [3]float64, lo, hi int32) {
	n, room, limit := len(w.weight), int(hi-lo), c.radius*c.radius
	elements, squares := slices.Grow(w.element, room)[:n+room], slices.Grow(w.weight, room)[:n+room]
	points := c.point[lo:hi]
	for p, element := range c.element[lo:hi] {
		y := &points[p]
		dx, dy, dz := x[0]-y[0], x[1]-y[1], x[2]-y[2]
		square := dx*dx + dy*dy + dz*dz
		elements[n], squares[n] = element, square
		n += int(math.Float64bits(square-limit) >> 63)
	}
	w.element, w.weight = elements[:n], squares[:n]
}
