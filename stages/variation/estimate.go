package variation

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"fvsa/formats/problem"
	"fvsa/internal/fault"
	"fvsa/stages/internal/cgm"
	"fvsa/stages/internal/fem"
	"fvsa/stages/internal/small"
)

// Series estimates ΔC by the first terms of −½ Σ vᵀ(−DA)ᵃDv. Order 1 is the sum
// of the FOCI values. With voids in the set the series usually diverges; it is
// then cut off near 1e100.
func (d *Design) Series(set []int, order int) (change float64, err error) {
	if order < 1 {
		return 0, fault.Input("the order of the series is %d: use 1 or more", order)
	}
	c, err := d.couple(set)
	if err != nil {
		return 0, err
	}
	cost := fem.Cost(float64(order) * float64(2*c.a.Rows*c.a.Rows*c.v.Cols+100) / fem.SparseRate)
	if _, err := cost.Check(fmt.Sprintf("a series of order %d", order), "lower the order"); err != nil {
		return 0, err
	}
	for i := range c.v.Cols {
		change += c.series(c.v.Col(i), order)
	}
	return change, nil
}

func (c *coupling) series(v []float64, order int) (change float64) {
	term, next := make([]float64, len(v)), make([]float64, len(v))
	floats.ScaleTo(next, -1, v)
	for range order {
		for i, e := range c.set { // term = −D·next
			lo, hi := c.first[i], c.first[i+1]
			floats.ScaleTo(term[lo:hi], -fem.Sign(c.solid[e]), next[lo:hi])
		}
		change -= floats.Dot(v, term) / 2
		if size := floats.Norm(term, math.Inf(1)); size > small.Huge || size < 1/small.Huge {
			break
		}
		for i := range next { // next = A·term
			next[i] = floats.Dot(c.a.Col(i), term)
		}
	}
	return change
}

// CGM estimates ΔC by conjugate gradients, with the steps, preconditioner,
// start and tolerance of the settings.
func (d *Design) CGM(set []int, s problem.Sensitivity) (change float64, err error) {
	system, err := d.system(set, s, 1)
	if err != nil {
		return 0, err
	}
	system.Each(1, func(w *cgm.Worker, _ int) { change = w.Trace(set).After(s.Steps) })
	return change, nil
}

// Steps gives, in one pass, the CGM estimate of α for each of the elements after
// every number of steps up to that of the settings: [steps−1][place in elements].
func (d *Design) Steps(s problem.Sensitivity, elements []int) ([][]float64, error) {
	system, err := d.system(elements, s, len(elements))
	if err != nil {
		return nil, err
	}
	alpha := make([][]float64, s.Steps)
	for step := range alpha {
		alpha[step] = make([]float64, len(elements))
	}
	system.Each(len(elements), func(w *cgm.Worker, i int) {
		trace := w.Trace(elements[i : i+1])
		for step := range alpha {
			alpha[step][i] = fem.Sign(d.solid[elements[i]]) * trace.After(step+1)
		}
	})
	return alpha, nil
}

// system prepares for a number of runs of the iteration on the given elements.
func (d *Design) system(elements []int, s problem.Sensitivity, runs int) (*cgm.System, error) {
	const mostEstimates = 1 << 27 // a gigabyte
	if err := d.check(elements); err != nil {
		return nil, err
	}
	what := fmt.Sprintf("%d cgm steps from %s for %d elements", s.Steps, s.Start, len(elements))
	if _, err := cgm.Cost(d.model, s, runs).Check(what, "take fewer steps"); err != nil {
		return nil, err
	}
	if s.Steps > mostEstimates/runs {
		return nil, fault.Input("%s are too many estimates to hold: take at most %d steps", what, mostEstimates/runs)
	}
	return cgm.New(d.model, s, d.solid, d.u)
}
