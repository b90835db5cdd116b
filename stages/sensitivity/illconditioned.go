package sensitivity

import (
	"cmp"
	"slices"
	"sync"

	"fvsa/stages/internal/fem"
)

// narrowGap is the 1 − ‖A‖ under which rounding in A can show in α.
const narrowGap = 1e-3

// illConditioned lists the solids whose exact value the selective inverse is too coarse
// to give. On a floating island K⁻¹ is of order 1/ε, so its last bit is worth
// more than the ε in 1 − ‖A‖. That is harmless unless the island carries real
// energy, as when a load has lost its path; in a sound design the list is
// nearly always empty.
type illConditioned struct {
	sync.Mutex
	list []suspect
}

type suspect struct {
	element int
	spread  float64
}

// screen moves A by its rounding error either way, and lists the element if that
// moves α by more than the accuracy that we promise.
func (c *illConditioned) screen(l *local, e int, alpha float64) {
	var size float64
	for i := range l.gathered.Rows {
		size += l.model.ElementMatrix(e).Diagonal(i) * l.gathered.At(i, len(l.u)+i)
	}
	roundoff := l.roundoff(size)
	if l.Gap() <= l.model.SoftKill/2 { // a gap was floored, and its true width is anyone's guess
		roundoff = max(roundoff, 100*l.model.SoftKill)
	}
	l.shift(roundoff)
	high := max(-alpha, -l.exact(e))
	l.shift(-2 * roundoff)
	low := -l.exact(e)
	// A connective element stays in the design, whatever its last digits.
	if high-low > l.allowed(alpha) && !l.isConnective(e, low) {
		c.Lock()
		defer c.Unlock()
		c.list = append(c.list, suspect{e, high - low})
	}
}

// roundoff is about the rounding error of A, given Σ k_jj Z_jj, the size of the
// terms that it is summed from. The floor allows for what the inversion hands on
// from a hinged piece nearby.
func (j *job) roundoff(size float64) float64 {
	return max(0x1p-49*size, min(j.model.SoftKill, 1e-9)/4)
}

func (l *local) shift(by float64) {
	for i := range l.a.Rows {
		l.a.Set(i, i, l.a.At(i, i)+by)
	}
}

// widen adds every solid with a narrow gap if the design is broken, so that the
// voids hold most of its energy. The rounding that a loaded island hands on to
// elements nearby is then too great for screen to see.
func (c *illConditioned) widen(j *job, alpha []float64) {
	var inSolids float64
	var narrow []suspect
	l := j.newLocal()
	for e, solid := range j.solid {
		if solid {
			l.couple(e)
			inSolids += l.energy()
			if l.exact(e); l.Gap() < narrowGap {
				narrow = append(narrow, suspect{e, -alpha[e]})
			}
		}
	}
	if inSolids < j.scale/2 {
		c.list = narrow
	}
}

// recompute finds A = Hᵀ(K⁻¹H) again by solves, in which the island's rigid motion
// never arises. It takes the worst first, for a moment or the cost of a few
// factorisations, so that a large broken design cannot stall a run.
func (c *illConditioned) recompute(j *job, alpha []float64) error {
	if len(c.list) == 0 {
		return nil
	}
	c.widen(j, alpha)
	slices.SortFunc(c.list, func(a, b suspect) int { return cmp.Or(cmp.Compare(b.spread, a.spread), a.element-b.element) })
	m, l := j.model, j.newLocal()
	factor, err := m.Inverter(m.Stiffness(j.design))
	if err != nil {
		return err
	}
	budget := max(0.05, 4*m.SolveCost())
	for _, suspect := range c.list {
		set := []int{suspect.element}
		l.couple(suspect.element)
		solutions, err := m.SolveModes(factor, set)
		if err != nil {
			return err
		}
		for i, solution := range solutions {
			m.Deformations(l.a.Col(i), set, solution)
		}
		alpha[suspect.element] = l.exact(suspect.element)
		if budget -= fem.Cost(l.a.Cols) * m.SubstitutionCost(); budget < 0 {
			break
		}
	}
	return nil
}
