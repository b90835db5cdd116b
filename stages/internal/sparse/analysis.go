// Package sparse is a multifrontal Cholesky solver with selected inversion.
//
// Nested dissection gives a tree of fronts. A front is a dense symmetric matrix on
// k pivots, which it eliminates, and the r later unknowns that they are coupled to:
//
//	⎡F₁₁    ⎤ k
//	⎣F₂₁ F₂₂⎦ r
//
// Factorisation walks the tree from the leaves up, and inversion from the root down.
package sparse

import (
	"fvsa/formats/table"
	"fvsa/stages/internal/ordering"
)

// Analysis is all that depends on a matrix's pattern and not on its values.
type Analysis struct {
	Entries int     // of L, counting the zeros that its dense blocks hold
	Flops   float64 // of one factorisation; an inversion takes twice as many

	fronts  []front // children before parents
	dof     []int32 // of each unknown, in the order of elimination
	entries []entry // of the matrix, front by front
	storage int     // that the panels of L take
}

type front struct {
	first        int // unknown of the first pivot
	pivots, rest int // k and r
	parent       int // or −1
	children     []int
	// runs say where the r later unknowns stand in the parent. The first
	// pivotRuns of them land on its pivots.
	runs      []run
	pivotRuns int

	entries []entry
	panel   int // where [L₁₁; L₂₁] starts in the factor's storage
}

func (f *front) size() int { return f.pivots + f.rest }

// A run is consecutive rows of a front's F₂₂ that are consecutive in its parent.
type run struct{ from, to, length int }

// An entry ties a value of the matrix to its place in a front's leading columns.
type entry struct {
	value int32
	place uint32
}

// leafUnknowns is the size at which a dense front beats further dissection.
const leafUnknowns = 18

// Analyse orders the dofs that appear in the pattern, and plans their elimination.
func Analyse(pattern *table.Pattern, dofsPerNode int, nodes []table.Node) *Analysis {
	return analyse(pattern, dofsPerNode, nodes, 0)
}

func analyse(pattern *table.Pattern, dofsPerNode int, nodes []table.Node, roughNodes int) *Analysis {
	graph := NewNodeGraph(pattern, dofsPerNode, nodes)
	tree := ordering.Dissect(&graph.Graph, leafUnknowns/dofsPerNode, roughNodes)
	supernodes := graph.supernodes(tree)

	a := &Analysis{fronts: make([]front, len(supernodes))}
	firstUnknown := a.number(graph, supernodes)
	later := laterUnknowns(graph, supernodes, firstUnknown)
	a.groupEntries(pattern, dofsPerNode*len(nodes), later)
	for s := range a.fronts {
		f := &a.fronts[s]
		if f.parent >= 0 {
			f.findRuns(later[s], &a.fronts[f.parent], later[f.parent])
		}
		f.panel = a.storage
		a.storage += f.size() * f.pivots
		a.Entries += f.pivots*(f.pivots+1)/2 + f.pivots*f.rest
		a.Flops += flops(f.pivots, f.rest)
	}
	return a
}

// AnalysePart is Analyse for some entries of a larger pattern, which stand at the
// given places in it. The factor then reads and writes values in that pattern's order.
func AnalysePart(part *table.Pattern, places []int32, dofsPerNode int, nodes []table.Node) *Analysis {
	const roughNodes = 500 // a part is factorised once, and care below this size costs more than it saves
	a := analyse(part, dofsPerNode, nodes, roughNodes)
	for i := range a.entries {
		a.entries[i].value = places[a.entries[i].value]
	}
	return a
}

// Memory is about the bytes that a factor takes, with the fronts that an inversion holds.
func (a *Analysis) Memory() uint64 {
	largest := 0
	for i := range a.fronts {
		largest = max(largest, a.fronts[i].size())
	}
	return 8 * uint64(a.storage+3*largest*largest)
}

// flops counts the operations that eliminate k pivots coupled to r unknowns.
func flops(pivots, rest int) float64 {
	k, r := float64(pivots), float64(rest)
	return k*(k+1)*(2*k+1)/6 + k*(k+1)*r + k*r*r
}
