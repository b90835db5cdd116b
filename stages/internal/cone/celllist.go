package cone

import (
	"math"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"fvsa/formats/table"
	"fvsa/internal/parallel"
)

const (
	// storedRuns is how many runs a cellList keeps, at 8 bytes each. It finds the
	// rest anew each time.
	storedRuns = 32 << 20
	// blockPoints is how many points make one task.
	blockPoints = 64
)

// cellList is the cone on any mesh. It sorts the centroids into cubic bins, last
// axis fastest, so that a point's neighbours lie in a few runs of points.
//
// A mesh of tetrahedra has too many weights to keep, so it keeps a bit for each
// point of those runs, and works out the weights in every pass. gonum's k-d tree is
// far slower: see BenchmarkAgainstKDTree and docs/performance.md.
type cellList struct {
	radius  float64
	origin  [3]float64
	width   float64 // of a bin
	bins    [3]int
	first   []int32 // each bin's first point
	point   []point // in bin order
	element []int32 // of each point

	stored  []*neighbours // by block; nil where not kept
	budget  atomic.Int64
	scratch sync.Pool
}

// A point is a centroid, with its value in the present pass.
type point struct {
	at    [3]float64
	value float64
}

// neighbours lists those of a block of points.
type neighbours struct {
	end  []int // of each point's runs
	runs []run
}

// A run has a bit for each of 32 consecutive points, set if it is a neighbour.
type run struct {
	first int32
	near  uint32
}

func newCellList(mesh *table.Mesh, radius float64, budget int64) *cellList {
	n := len(mesh.Elements)
	c := &cellList{radius: radius, stored: make([]*neighbours, (n+blockPoints-1)/blockPoints)}
	c.budget.Store(budget)
	c.scratch.New = func() any { return new(neighbours) }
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
	c.point = make([]point, len(mesh.Elements))
	c.element = make([]int32, len(mesh.Elements))
	next := slices.Clone(c.first)
	for e := range mesh.Elements {
		slot := &next[binOf(e)]
		c.point[*slot].at, c.element[*slot] = mesh.Elements[e].Centroid, int32(e)
		*slot++
	}
}

func (c *cellList) spread(sum, value []float64) {
	for p, e := range c.element {
		c.point[p].value = value[e]
	}
	parallel.Ranges(len(c.point), blockPoints, func(lo, hi int) {
		found := c.stored[lo/blockPoints]
		if found == nil {
			found = c.scratch.Get().(*neighbours)
			defer c.scratch.Put(found)
			c.search(found, c.point[lo:hi])
			if c.budget.Add(-int64(len(found.runs))) >= 0 {
				c.stored[lo/blockPoints] = &neighbours{slices.Clone(found.end), slices.Clone(found.runs)}
			}
		}
		start := 0
		for i, end := range found.end {
			sum[c.element[lo+i]], start = weigh(c.point, found.runs[start:end], &c.point[lo+i], c.radius), end
		}
	})
}

func weigh(points []point, runs []run, centre *point, radius float64) (total float64) {
	x, y, z := centre.at[0], centre.at[1], centre.at[2]
	for _, r := range runs {
		for near := r.near; near != 0; near &= near - 1 {
			p := &points[int(r.first)+bits.TrailingZeros32(near)]
			total += (radius - math.Sqrt(p.squaredDistance(x, y, z))) * p.value
		}
	}
	return total
}

func (p *point) squaredDistance(x, y, z float64) float64 {
	dx, dy, dz := x-p.at[0], y-p.at[1], z-p.at[2]
	return dx*dx + dy*dy + dz*dz
}

// search finds the neighbours of some points.
func (c *cellList) search(found *neighbours, points []point) {
	found.end, found.runs = found.end[:0], found.runs[:0]
	for _, p := range points {
		x := p.at
		low, high := c.binAlong(1, x, -c.radius), c.binAlong(1, x, c.radius)
		for i, last := c.binAlong(0, x, -c.radius), c.binAlong(0, x, c.radius); i <= last; i++ {
			left := c.radius*c.radius - c.squaredGap(0, x, i)
			for j := low; j <= high; j++ {
				if square := left - c.squaredGap(1, x, j); square >= 0 { // the ball reaches this column
					reach := math.Sqrt(square)
					from, to := c.bin(i, j, c.binAlong(2, x, -reach)), c.bin(i, j, c.binAlong(2, x, reach))
					found.runs = c.appendRuns(found.runs, x, c.first[from], c.first[to+1])
				}
			}
		}
		found.end = append(found.end, len(found.runs))
	}
}

// squaredGap is that between x and a layer of bins, which it takes a little wider for rounding.
func (c *cellList) squaredGap(axis int, x [3]float64, layer int) float64 {
	gap := math.Abs(x[axis]-c.origin[axis]-(float64(layer)+0.5)*c.width) - 0.501*c.width
	gap += math.Abs(gap)
	return gap * gap / 4
}

// appendRuns marks those of the points lo to hi that lie within the radius of x.
func (c *cellList) appendRuns(runs []run, x [3]float64, lo, hi int32) []run {
	for first := lo; first < hi; first += 32 {
		near, points := uint32(0), c.point[first:min(first+32, hi)]
		for i := len(points) - 1; i >= 0; i-- { // by the sign bit, as a branch would often be mispredicted
			near = near<<1 | uint32(math.Float64bits(points[i].squaredDistance(x[0], x[1], x[2])-c.radius*c.radius)>>63)
		}
		if near != 0 {
			runs = append(runs, run{first, near})
		}
	}
	return runs
}
