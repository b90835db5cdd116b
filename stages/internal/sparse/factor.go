package sparse

import (
	"fmt"
	"runtime/debug"
	"sync"

	"fvsa/stages/internal/dense"
)

// Factor is the L of K = LLᵀ, with the space to work on it. It can be factorised
// again and again. Calls from several goroutines take turns.
type Factor struct {
	*Analysis
	turn   sync.Mutex
	panels []float64
	walk   *walker
}

// NewFactor makes room for a factor. Factorise fills it.
func NewFactor(a *Analysis) *Factor { return NewFactorIn(a, nil) }

// NewFactorIn is NewFactor, in the room of an old factor if that is large enough.
// The old one, which may be nil, is of no use afterwards.
func NewFactorIn(a *Analysis, old *Factor) *Factor {
	var panels []float64
	room := a.storage
	if old != nil {
		panels, room, *old = old.panels, room+room/8, Factor{}
	}
	if cap(panels) < a.storage {
		panels = nil
	}
	if room > largeStorage {
		// The runtime is slow to give back the last design's arrays, which would add a fifth to the peak.
		debug.FreeOSMemory()
	}
	if panels == nil {
		panels = allocate(room)
	}
	return &Factor{Analysis: a, panels: panels[:a.storage], walk: newWalker(a)}
}

const largeStorage = 1 << 27 // a gigabyte

// panel is a front's [L₁₁; L₂₁].
func (f *Factor) panel(s *front) dense.Matrix {
	return dense.Shape(f.panels[s.panel:], s.size(), s.pivots)
}

// NotPositiveDefinite names the first dof whose pivot was not a positive number.
type NotPositiveDefinite struct{ Dof int }

func (e *NotPositiveDefinite) Error() string {
	return fmt.Sprintf("the matrix is not positive definite at dof %d", e.Dof)
}

// Factorise computes L from the matrix's values, given in the order of its pattern.
func (f *Factor) Factorise(values []float64) error {
	f.turn.Lock()
	defer f.turn.Unlock()
	var failure sync.Mutex
	failed := len(f.dof)
	f.walk.up(func(s int, blocks blocks) {
		if done := f.eliminate(s, values, blocks); done < f.fronts[s].pivots {
			// Carrying on makes the reported pivot independent of timing.
			failure.Lock()
			failed = min(failed, f.fronts[s].first+done)
			failure.Unlock()
		}
	})
	if failed < len(f.dof) {
		return &NotPositiveDefinite{int(f.dof[failed])}
	}
	return nil
}

// eliminate factorises one front, and leaves the Schur complement F₂₂ − L₂₁L₂₁ᵀ
// for its parent. It returns how many pivots were positive.
func (f *Factor) eliminate(s int, values []float64, blocks blocks) (done int) {
	front := &f.fronts[s]
	k, r := front.pivots, front.rest

	// [F₁₁; F₂₁] = the matrix's own entries + the children's complements
	panel := f.panel(front)
	clear(panel.Data)
	for _, e := range front.entries {
		panel.Data[e.place] = values[e.value]
	}
	for _, c := range front.children {
		child := &f.fronts[c]
		extendAdd(panel, 0, blocks.get(c), child.runs, child.pivotRuns)
	}

	done = dense.Cholesky(panel)

	// F₂₂ has only the children's terms. Adding them last saves clearing it.
	l21, complement := panel.View(k, 0, r, k), blocks.create(s, r, r)
	dense.MulNegLower(complement, l21, l21.Transposed())
	for _, c := range front.children {
		child := &f.fronts[c]
		runs := child.runs[child.pivotRuns:]
		extendAdd(complement, k, blocks.get(c), runs, len(runs))
		blocks.free(c)
	}
	return done
}

// extendAdd adds the lower triangle of a child's complement, in the columns of
// the first n runs, to the part of its parent that starts at (origin, origin).
func extendAdd(parent dense.Matrix, origin int, child dense.Matrix, runs []run, n int) {
	// Narrow bands keep down the wasted work above the diagonal.
	const band = 32
	for j, cols := range runs[:n] {
		for skip := 0; skip < cols.length; skip += band {
			from, to, width := cols.from+skip, cols.to+skip-origin, min(band, cols.length-skip)
			height := cols.length - skip
			dense.Add(parent.View(to, to, height, width), child.View(from, from, height, width))
			for _, rows := range runs[j+1:] {
				dense.Add(parent.View(rows.to-origin, to, rows.length, width), child.View(rows.from, from, rows.length, width))
			}
		}
	}
}
