package multigrid

import (
	"math"
	"slices"

	"fvsa/stages/internal/ordering"
)

// A grid is the geometry of one level.
type grid struct {
	*ordering.Graph
	reach   [][3]float64 // how far each node's elements extend along each axis
	spacing [3]float64   // the usual reach
}

// everywhere is the reach of a reference, which no lattice can stand in for.
var everywhere = [3]float64{math.Inf(1), math.Inf(1), math.Inf(1)}

// measure finds the reaches of a mesh, whose vertices from firstReference on are no nodes.
func measure(g *ordering.Graph, firstReference int) grid {
	m := grid{Graph: g, reach: slices.Repeat([][3]float64{everywhere}, len(g.Position))}
	for v, p := range g.Position[:firstReference] {
		m.reach[v] = [3]float64{}
		for _, w := range g.Neighbours(int32(v)) {
			for axis := 0; axis < 3 && int(w) < firstReference; axis++ {
				m.reach[v][axis] = max(m.reach[v][axis], math.Abs(g.Position[w][axis]-p[axis]))
			}
		}
	}
	for axis := range m.spacing {
		var lengths []float64
		for _, reach := range m.reach[:firstReference] {
			if reach[axis] > 0 {
				lengths = append(lengths, reach[axis])
			}
		}
		// Of a graded mesh, the fine part is coarsened first.
		if m.spacing[axis] = 1; len(lengths) > 0 {
			slices.Sort(lengths)
			m.spacing[axis] = lengths[len(lengths)/4]
		}
	}
	return m
}

// An interpolation lists, for each node of one level, its links to the nodes of another.
type interpolation struct {
	start []int32
	links []link
}

type link struct {
	node   int32
	weight float64
}

func (p *interpolation) of(i int) []link { return p.links[p.start[i]:p.start[i+1]] }

func (p *interpolation) transposed(nodes int) *interpolation {
	t := &interpolation{make([]int32, nodes+1), make([]link, len(p.links))}
	for _, l := range p.links {
		t.start[l.node+1]++
	}
	for i := range nodes {
		t.start[i+1] += t.start[i]
	}
	next := slices.Clone(t.start)
	for i := range len(p.start) - 1 {
		for _, l := range p.of(i) {
			t.links[next[l.node]] = link{int32(i), l.weight}
			next[l.node]++
		}
	}
	return t
}

// leastReduction is how many times fewer nodes a level should have than the one before,
// for each axis that is coarsened, up to two.
const leastReduction = 1.9

// coarsen lays over a level the finest lattice that has clearly fewer nodes. It tries
// each of the given multiples of the spacing, and then doubles the last.
func (fine grid) coarsen(scales ...float64) (coarse grid, parents *interpolation) {
	low, high := bounds(fine.Position)
	stretch, tight := fine.stretches(low, high)
	reduction := math.Pow(leastReduction, float64(min(tight, 2)))
	for i := 0; ; i++ {
		if i == len(scales) {
			scales = append(scales, 2*scales[i-1])
		}
		var spacing [3]float64
		whole := true // one cell spans the level
		for axis := range spacing {
			spacing[axis] = max(scales[i]/stretch[axis], min(scales[i], 1)) * fine.spacing[axis]
			whole = whole && spacing[axis] >= high[axis]-low[axis]
		}
		coarse, parents = fine.overlay(low, spacing)
		if whole || reduction*float64(len(coarse.Position)) <= float64(len(fine.Position)) {
			return coarse, parents
		}
	}
}

// stretches gives each axis's spacing over the least, as a power of two, and counts the
// axes at 1. A sweep smooths an error only along those, so the others wait to be coarsened.
func (fine grid) stretches(low, high [3]float64) (stretch [3]float64, tight int) {
	divisible := func(axis int) bool { return high[axis]-low[axis] > 1.5*fine.spacing[axis] }
	least := math.Inf(1)
	for axis, spacing := range fine.spacing {
		if divisible(axis) {
			least = min(least, spacing)
		}
	}
	for axis, spacing := range fine.spacing {
		stretch[axis] = max(1, math.Exp2(math.Floor(math.Log2(spacing/least)+0.25)))
		if stretch[axis] == 1 && divisible(axis) {
			tight++
		}
	}
	return stretch, tight
}

// overlay interpolates each node from the corners of its cell in a lattice, which
// keeps every rigid motion. A node whose elements are larger than a cell stays itself.
func (fine grid) overlay(origin, spacing [3]float64) (coarse grid, parents *interpolation) {
	coarse, parents = grid{Graph: new(ordering.Graph), spacing: spacing}, &interpolation{start: []int32{0}}
	add := func(position, reach [3]float64) int32 {
		coarse.Position, coarse.reach = append(coarse.Position, position), append(coarse.reach, reach)
		return int32(len(coarse.reach) - 1)
	}
	known := map[[3]float64]int32{}
	for v, p := range fine.Position {
		if reach := fine.reach[v]; (reach[0]/spacing[0]+reach[1]/spacing[1]+reach[2]/spacing[2])/3 > 1.5 {
			parents.links = append(parents.links, link{add(p, reach), 1})
		} else {
			eachCorner(p, origin, spacing, func(corner [3]float64, weight float64) {
				if _, ok := known[corner]; !ok {
					known[corner] = add(corner, spacing)
				}
				parents.links = append(parents.links, link{known[corner], weight})
			})
		}
		parents.start = append(parents.start, int32(len(parents.links)))
	}
	return coarse, parents
}

// eachCorner visits the corners of the cell around p that have any weight in it.
func eachCorner(p, origin, spacing [3]float64, visit func(corner [3]float64, weight float64)) {
	const steps = 1 << 14 // rounding the shares puts the nodes of a grid exactly on the lattice
	var cell, share [3]float64
	for axis := range p {
		cell[axis], share[axis] = math.Modf(math.Round(steps*(p[axis]-origin[axis])/spacing[axis]) / steps)
	}
	for corner := range 8 {
		var at [3]float64
		weight := 1.0
		for axis := range p {
			far := float64(corner >> axis & 1)
			at[axis], weight = origin[axis]+(cell[axis]+far)*spacing[axis], weight*math.Abs(1-far-share[axis])
		}
		if weight > 0 {
			visit(at, weight)
		}
	}
}

// connect joins the coarse nodes that any pair of fine neighbours is interpolated from.
func (coarse grid) connect(fine grid, parents *interpolation) {
	children := parents.transposed(len(coarse.Position))
	seenBy, fineSeenBy := make([]int, len(coarse.Position)), make([]int, len(fine.Position))
	coarse.Start = []int32{0}
	for v := range coarse.Position {
		seenBy[v] = v + 1
		visit := func(node int32) {
			if fineSeenBy[node] == v+1 {
				return
			}
			fineSeenBy[node] = v + 1
			for _, parent := range parents.of(int(node)) {
				if seenBy[parent.node] != v+1 {
					seenBy[parent.node], coarse.Adjacent = v+1, append(coarse.Adjacent, parent.node)
				}
			}
		}
		for _, child := range children.of(v) {
			visit(child.node)
			for _, neighbour := range fine.Neighbours(child.node) {
				visit(neighbour)
			}
		}
		coarse.Start = append(coarse.Start, int32(len(coarse.Adjacent)))
	}
}

// arranged numbers the nodes for sweeping, and gives each one's new number.
func (g grid) arranged() (arranged grid, number []int32, waves [][]slab) {
	arranged = grid{spacing: g.spacing, reach: make([][3]float64, len(g.reach))}
	arranged.Graph, number, waves = arrange(g.Graph, g.spacing)
	for v, reach := range g.reach {
		arranged.reach[number[v]] = reach
	}
	return arranged, number, waves
}
