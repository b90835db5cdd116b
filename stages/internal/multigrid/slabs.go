package multigrid

import (
	"cmp"
	"math"
	"slices"

	"fvsa/internal/meshdata"
	"fvsa/stages/internal/ordering"
)

// A slab is consecutive nodes, which one thread sweeps in order. The slabs of a wave
// have no neighbour in common, so any number of threads gives the same result.
type slab struct{ lo, hi int }

const (
	mostSlabs       = 32
	slabLayers      = 2.5  // a slab this thick keeps apart the two beside it
	leastSlabNodes  = 150  // fewer are not worth waking a thread
	plentifulLayers = 30.0 // enough to keep a few threads busy
)

// arrange numbers a graph's nodes wave by wave. It returns the graph in that order,
// each node's new number, and the waves.
func arrange(g *ordering.Graph, spacing [3]float64) (arranged *ordering.Graph, number []int32, waves [][]slab) {
	slabs := cutSlabs(g, spacing)
	near := make([]uint32, len(g.Position)) // the slabs that reach each node
	for s, nodes := range slabs {
		for _, v := range nodes {
			near[v] |= 1 << s
			for _, w := range g.Neighbours(v) {
				near[w] |= 1 << s
			}
		}
	}
	slices.Sort(near)
	near = slices.Compact(near)

	var order []int32
	for done := uint32(0); len(order) < len(g.Position); {
		var wave []slab
		barred := done
		for s, nodes := range slabs {
			if barred>>s&1 == 1 {
				continue
			}
			wave, order, done = append(wave, slab{len(order), len(order) + len(nodes)}), append(order, nodes...), done|1<<s
			for _, together := range near {
				barred |= together * (together >> s & 1)
			}
		}
		waves = append(waves, wave)
	}
	arranged, number = renumber(g, order)
	return arranged, number, waves
}

// cutSlabs sorts the nodes into layers, and those into rows. It prefers layers
// across z, in which a grid's nodes come already.
func cutSlabs(g *ordering.Graph, spacing [3]float64) [][]int32 {
	low, high := bounds(g.Position)
	across, layers := 2, 0.0
	for axis := 2; axis >= 0 && layers < plentifulLayers; axis-- {
		if own := (high[axis]-low[axis])/spacing[axis] + 1; own > layers {
			across, layers = axis, own
		}
	}
	order, keys := make([]int32, len(g.Position)), make([][3]float64, len(g.Position))
	for v, p := range g.Position {
		order[v] = int32(v)
		for i := range 3 {
			axis := (across + 3 - i) % 3
			keys[v][i] = math.Round((p[axis] - low[axis]) / spacing[axis])
		}
	}
	slices.SortFunc(order, func(v, w int32) int { return cmp.Or(slices.Compare(keys[v][:], keys[w][:]), int(v-w)) })
	// Two waves, each of which two threads share evenly.
	count := max(1, min(mostSlabs, int(min(layers/slabLayers, mostSlabs)), len(order)/leastSlabNodes)/4*4)
	return slices.Collect(slices.Chunk(order, (len(order)+count-1)/count))
}

func bounds(points [][3]float64) (low, high [3]float64) {
	return meshdata.Bounds(len(points), func(i int) [3]float64 { return points[i] })
}

func renumber(g *ordering.Graph, order []int32) (renumbered *ordering.Graph, number []int32) {
	number = make([]int32, len(order))
	for i, v := range order {
		number[v] = int32(i)
	}
	r := &ordering.Graph{Start: make([]int32, 1, len(order)+1), Adjacent: make([]int32, 0, len(g.Adjacent))}
	for _, v := range order {
		for _, w := range g.Neighbours(v) {
			r.Adjacent = append(r.Adjacent, number[w])
		}
		r.Start, r.Position = append(r.Start, int32(len(r.Adjacent))), append(r.Position, g.Position[v])
	}
	return r, number
}
