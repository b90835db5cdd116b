// Package multigrid solves a stiffness matrix by conjugate gradients, with one
// multigrid cycle as the preconditioner.
//
// The coarse levels are regular lattices laid over the nodes, whatever the mesh.
// Their matrices are Galerkin products, so they know the design. Every sum has a
// fixed order, and every solve starts from zero.
package multigrid

import (
	"math"
	"slices"
	"sort"

	"fvsa/formats/table"
	"fvsa/internal/parallel"
	"fvsa/stages/internal/sparse"
)

// Hierarchy is the levels for one pattern. It serves one call at a time.
type Hierarchy struct {
	levels   []*level
	coarsest *coarsest

	dof    []int32 // of each entry of a finest vector, or −1
	source []int32 // of each finest value in the pattern, or −1
	scale  float64 // that the values were multiplied by, to fit a float32
	cg     struct{ x, r, p, q []float64 }
}

type level struct {
	*matrix
	parents, children *interpolation // to the next level and back; nil on the last
	upper             []float64      // room for project
	x, b, r           []float64
}

// A direct solve of this many nodes costs little beside a sweep of the finest level.
func coarsestNodes(finest int) int { return min(max(finest/40, 30), 20000) }

// New lays out the levels. The nodes from firstReference on stand for references,
// whose dofs are no displacements of a point.
func New(pattern *table.Pattern, dofsPerNode int, nodes []table.Node, firstReference int) *Hierarchy {
	graph := sparse.NewNodeGraph(pattern, dofsPerNode, nodes)
	proper := sort.Search(len(graph.Position), func(v int) bool {
		return int(graph.Dofs(int32(v))[0])/dofsPerNode >= firstReference
	})
	h := new(Hierarchy)
	fine, number := h.addLevel(measure(&graph.Graph, proper), dofsPerNode)
	h.locate(pattern, graph, number, dofsPerNode*len(nodes))

	// The smaller scales suit tetrahedra, and elements with nodes along their edges.
	for scales := []float64{0.7, 1, 1.4, 2}; len(fine.Position) > coarsestNodes(len(number)); scales = []float64{2} {
		coarse, parents := fine.coarsen(scales...)
		if len(coarse.Position) > len(fine.Position)*2/3 { // it is mostly references
			break
		}
		coarse.connect(fine, parents)
		l := h.levels[len(h.levels)-1]
		coarse, renumbered := h.addLevel(coarse, dofsPerNode)
		for i := range parents.links {
			parents.links[i].node = renumbered[parents.links[i].node]
		}
		l.parents, l.children, fine = parents, parents.transposed(len(renumbered)), coarse
	}
	h.coarsest = newCoarsest(h.levels[len(h.levels)-1].matrix, fine.Position)
	first := h.levels[0]
	h.cg.x, h.cg.r, h.cg.p, h.cg.q = first.newVector(), first.newVector(), first.newVector(), first.newVector()
	return h
}

func (h *Hierarchy) addLevel(g grid, width int) (arranged grid, number []int32) {
	arranged, number, waves := g.arranged()
	a := newMatrix(arranged.Graph, width, waves)
	h.levels = append(h.levels, &level{matrix: a, x: a.newVector(), b: a.newVector(), r: a.newVector()})
	return arranged, number
}

// locate ties the finest level to the pattern's dofs and entries.
func (h *Hierarchy) locate(pattern *table.Pattern, graph *sparse.NodeGraph, number []int32, dofs int) {
	a, none := h.levels[0].matrix, []int32{-1}
	w, place := int32(a.width), make([]int32, dofs)
	h.dof, h.source = slices.Repeat(none, a.width*a.nodes()), slices.Repeat(none, len(a.values))
	for v, i := range number {
		for _, dof := range graph.Dofs(int32(v)) {
			place[dof] = w*i + dof%w
			h.dof[place[dof]] = dof
		}
	}
	parallel.Ranges(len(pattern.Row), 1<<16, func(lo, hi int) {
		for entry := lo; entry < hi; entry++ {
			row, col := place[pattern.Row[entry]], place[pattern.Col[entry]]
			row, col = max(row, col), min(row, col)
			block := h.source[a.width*a.width*a.find(row/w, col/w):]
			if block[row%w*w+col%w] = int32(entry); row/w == col/w {
				block[col%w*w+row%w] = int32(entry)
			}
		}
	})
}

// Prepare takes a matrix's values, given in the order of its pattern.
func (h *Hierarchy) Prepare(values []float64) error {
	first := h.levels[0]
	var largest float64
	for _, from := range h.source[len(first.exact.Lower):] {
		if from >= 0 {
			largest = max(largest, values[from])
		}
	}
	_, exponent := math.Frexp(largest)
	h.scale = math.Ldexp(1, -exponent)
	parallel.Ranges(len(h.source), 1<<16, func(lo, hi int) {
		part := first.values[lo:hi]
		for i, from := range h.source[lo:hi] {
			if from >= 0 {
				part[i] = h.scale * values[from]
			}
		}
	})
	last := len(h.levels) - 1
	for i, l := range h.levels[:last] {
		l.prepareSmoother()
		l.project(h.levels[i+1].matrix)
	}
	return h.coarsest.factorise(h.levels[last].matrix)
}

// cycle sets x to about A⁻¹b on one level, and uses up b.
func (h *Hierarchy) cycle(depth int) {
	l := h.levels[depth]
	if l.parents == nil {
		copy(l.x, l.b)
		h.coarsest.factor.Solve(l.x)
		return
	}
	next := h.levels[depth+1]
	l.smoothDown(l.x, l.r, l.b)
	clear(next.b)
	l.children.add(next.b, l.r, l.width)
	h.cycle(depth + 1)
	l.parents.add(l.x, next.x, l.width)
	l.smoothUp(l.x, l.b)
}

// add adds to each node of y the weighted values of those that it is linked to.
func (p *interpolation) add(y, x []float64, width int) {
	parallel.Ranges(len(p.start)-1, 2048, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			if width == 3 {
				var s0, s1, s2 float64
				for _, l := range p.of(i) {
					v := x[3*l.node:][:3]
					s0, s1, s2 = s0+l.weight*v[0], s1+l.weight*v[1], s2+l.weight*v[2]
				}
				y[3*i], y[3*i+1], y[3*i+2] = y[3*i]+s0, y[3*i+1]+s1, y[3*i+2]+s2
				continue
			}
			for _, l := range p.of(i) {
				for c := range width {
					y[width*i+c] += l.weight * x[width*int(l.node)+c]
				}
			}
		}
	})
}
