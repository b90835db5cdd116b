package multigrid

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"fvsa/internal/parallel"
)

const (
	// Tolerance is the most by which a solution misses its load, relative to that load.
	Tolerance = 1e-8
	mostSteps = 1000
)

// NotConverged is the error of a solve that fell short of the tolerance.
type NotConverged struct {
	Steps    int
	Residual float64
}

func (e *NotConverged) Error() string {
	return fmt.Sprintf("multigrid left a residual of %.1e after %d steps", e.Residual, e.Steps)
}

// Solve overwrites b, indexed by dof, with K⁻¹b, and returns how many steps that took.
// It leaves alone the dofs that are not in the pattern, and all of them if it fails.
func (h *Hierarchy) Solve(b []float64) (steps int, err error) {
	x, r := h.cg.x, h.cg.r
	h.gather(r, b, 1)
	size := floats.Norm(r, 2)
	if clear(x); size > 0 {
		floats.Scale(1/size, r)
		steps = h.iterate()
		// The residual that the steps carry along drifts away from the true one.
		h.gather(r, b, 1/size)
		h.levels[0].multiply(h.cg.q, x)
		if miss := floats.Distance(r, h.cg.q, 2); !(miss < Tolerance || miss < h.roundoff(x)) || steps == mostSteps {
			return steps, &NotConverged{steps, miss}
		}
	}
	for i, dof := range h.dof {
		if dof >= 0 {
			b[dof] = x[i] * size * h.scale
		}
	}
	return steps, nil
}

func (h *Hierarchy) gather(r, b []float64, factor float64) {
	for i, dof := range h.dof {
		if r[i] = 0; dof >= 0 {
			r[i] = factor * b[dof]
		}
	}
}

// roundoff is about the least residual that any solver could give to x. It exceeds the
// tolerance where a part moves far more than it strains.
func (h *Hierarchy) roundoff(x []float64) float64 {
	a, squares := h.levels[0], 0.0
	for i := range a.nodes() {
		for c := range a.width {
			force := a.diagonal(i)[c*(a.width+1)] * x[a.width*i+c]
			squares += force * force
		}
	}
	return min(0x1p-48*math.Sqrt(squares), 1e-3)
}

// iterate runs conjugate gradients from x = 0 on a load of unit size. It is the
// flexible form, as rounding keeps the cycle from being quite symmetric.
func (h *Hierarchy) iterate() (steps int) {
	first, x, r, p, q := h.levels[0], h.cg.x, h.cg.r, h.cg.p, h.cg.q
	copy(first.b, r)
	clear(p)
	clear(q)
	for miss, curvature := 1.0, 1.0; miss > 0.8*Tolerance && curvature > 0 && steps < mostSteps; steps++ {
		h.cycle(0)
		z := first.x
		beta := -sum(len(x), func(lo, hi int) float64 { return floats.Dot(z[lo:hi], q[lo:hi]) }) / curvature
		slope := sum(len(x), func(lo, hi int) float64 {
			floats.AddScaledTo(p[lo:hi], z[lo:hi], beta, p[lo:hi])
			return floats.Dot(p[lo:hi], r[lo:hi])
		})
		first.multiply(q, p)
		curvature = sum(len(x), func(lo, hi int) float64 { return floats.Dot(p[lo:hi], q[lo:hi]) })
		miss = math.Sqrt(sum(len(x), func(lo, hi int) float64 {
			floats.AddScaled(x[lo:hi], slope/curvature, p[lo:hi])
			floats.AddScaled(r[lo:hi], -slope/curvature, q[lo:hi])
			copy(first.b[lo:hi], r[lo:hi])
			return floats.Dot(r[lo:hi], r[lo:hi])
		}))
	}
	return steps
}

// sum adds up what a task gives for fixed stretches of a vector.
func sum(n int, task func(lo, hi int) float64) (total float64) {
	const stretch = 1 << 13
	parts := make([]float64, (n+stretch-1)/stretch)
	parallel.Ranges(n, stretch, func(lo, hi int) { parts[lo/stretch] = task(lo, hi) })
	for _, part := range parts {
		total += part
	}
	return total
}
