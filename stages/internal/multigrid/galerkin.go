package multigrid

import (
	"sync"

	"gonum.org/v1/gonum/floats"

	"fvsa/internal/parallel"
)

// project sets the next level's matrix to PᵀAP. With only the lower half L of A in
// hand, it forms G = Pᵀ(L + D/2)P row by row, and adds G to its transpose.
func (l *level) project(coarse *matrix) {
	if l.upper == nil {
		l.upper = make([]float64, len(coarse.values))
	}
	area, scratch := coarse.width*coarse.width, sync.Pool{New: func() any {
		return &[2]accumulator{newAccumulator(l.matrix), newAccumulator(coarse)}
	}}
	parallel.Ranges(coarse.nodes(), 128, func(lo, hi int) {
		sums := scratch.Get().(*[2]accumulator)
		defer scratch.Put(sums)
		clear(coarse.values[area*int(coarse.start[lo]) : area*int(coarse.start[hi])])
		for i := int32(lo); i < int32(hi); i++ {
			g := l.rowOfG(i, &sums[0], &sums[1])
			for n, j := range g.nodes {
				if j <= i {
					copy(coarse.block(coarse.find(i, j)), g.block(n))
				}
				if j >= i {
					copy(l.upper[area*coarse.find(j, i):], g.block(n))
				}
			}
		}
	})
	w := coarse.width
	parallel.Ranges(len(coarse.values)/area, 4096, func(lo, hi int) {
		for n := lo; n < hi; n++ {
			block, upper := coarse.block(n), l.upper[area*n:][:area]
			for i := range w {
				for j := range w {
					block[i*w+j] += upper[j*w+i]
				}
			}
		}
	})
}

func (l *level) rowOfG(i int32, half, g *accumulator) *accumulator {
	half.reset()
	for _, child := range l.children.of(int(i)) {
		lo, hi := l.start[child.node], l.start[child.node+1]
		half.addRow(l.col[lo:hi], child.weight, l.values[half.area*int(lo):])
		half.addRow([]int32{child.node}, child.weight/2, l.diagonal(int(child.node)))
	}
	g.reset()
	for n, node := range half.nodes {
		g.spread(l.parents.of(int(node)), half.block(n))
	}
	return g
}

// An accumulator sums the blocks of one sparse row.
type accumulator struct {
	area   int
	place  []int32 // of each node in nodes, counting from 1
	nodes  []int32
	values []float64 // zero beyond the blocks of those nodes
}

func newAccumulator(a *matrix) accumulator {
	return accumulator{area: a.width * a.width, place: make([]int32, a.nodes())}
}

func (a *accumulator) block(n int) []float64 { return a.values[n*a.area:][:a.area] }

// at is where a node's block starts in values, which must have room for a new one.
func (a *accumulator) at(node int32) int {
	if a.place[node] == 0 {
		a.nodes = append(a.nodes, node)
		a.place[node] = int32(len(a.nodes))
	}
	return a.area * int(a.place[node]-1)
}

func (a *accumulator) makeRoom(blocks int) {
	if need := a.area * (len(a.nodes) + blocks); need > len(a.values) {
		a.values = append(a.values, make([]float64, need)...)
	}
}

// addRow adds a multiple of some blocks, each to its node.
func (a *accumulator) addRow(nodes []int32, factor float64, blocks []float64) {
	a.makeRoom(len(nodes))
	for n, node := range nodes {
		addScaled(a.values[a.at(node):], factor, blocks[n*a.area:][:a.area])
	}
}

// spread adds one block to several nodes, by their weights.
func (a *accumulator) spread(links []link, block []float64) {
	a.makeRoom(len(links))
	for _, l := range links {
		addScaled(a.values[a.at(l.node):], l.weight, block)
	}
}

func (a *accumulator) reset() {
	for _, node := range a.nodes {
		a.place[node] = 0
	}
	clear(a.values[:a.area*len(a.nodes)])
	a.nodes = a.nodes[:0]
}

// addScaled adds factor·block to the start of sum.
func addScaled(sum []float64, factor float64, block []float64) {
	if len(block) != 9 {
		floats.AddScaled(sum[:len(block)], factor, block)
		return
	}
	s, b := (*[9]float64)(sum), (*[9]float64)(block)
	s[0] += factor * b[0]
	s[1] += factor * b[1]
	s[2] += factor * b[2]
	s[3] += factor * b[3]
	s[4] += factor * b[4]
	s[5] += factor * b[5]
	s[6] += factor * b[6]
	s[7] += factor * b[7]
	s[8] += factor * b[8]
}
