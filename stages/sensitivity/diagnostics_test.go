package sensitivity_test

import (
	"math"
	"testing"

	"fvsa/formats/problem"
	"fvsa/stages/internal/fem"
	"fvsa/stages/internal/fixture"
)

func TestErrorBoundsHold(t *testing.T) {
	settings := []problem.Sensitivity{
		woodbury, foci, hoci(1), hoci(2), hoci(7), hoci(100000),
		cgm(1, "none", "equilibrium"), cgm(2, "jacobi", "equilibrium"), cgm(4, "jacobi", "equilibrium"),
		cgm(2, "jacobi", "zero"), cgm(2, "none", "direction"),
	}
	for seed, block := range fixture.Blocks() {
		mesh := block.Mesh()
		a := analyse(t, mesh, []float64{1e-2, 1e-6}[seed%2], fixture.Design(mesh, 0.8, fixture.Random(seed)))
		exact, first := a.run(naive).Alpha, a.run(foci).Alpha
		for _, s := range settings {
			out := a.run(diagnosed(s))
			for e, alpha := range out.Alpha {
				bound := out.Diagnostics.ErrorBound[e]
				if s.Start == "equilibrium" { // never worse than FOCI
					bound = min(bound, math.Abs(first[e]-exact[e]))
				}
				if bound < 1e99 && !out.Connective[e] && !near(alpha, exact[e], bound+a.tolerance(exact[e])+1e-9*math.Abs(alpha)) {
					t.Errorf("%v, %+v, element %d: α = %g is not within %g of %g", block, s, e, alpha, bound, exact[e])
				}
			}
		}
	}
}

func TestBoundsAreThePapers(t *testing.T) {
	mesh := fixture.Quads(6, 4).Mesh()
	a := analyse(t, mesh, 0.1, fixture.Design(mesh, 0.6, fixture.Random(2)))
	first, third := a.run(diagnosed(foci)), a.run(diagnosed(hoci(3)))
	for e, solid := range a.Topology.Solid {
		norm := first.Diagnostics.NormA[e]
		want := -first.Alpha[e] * norm / (1 + fem.Sign(solid)*norm)
		if !near(first.Diagnostics.ErrorBound[e], want, 1e-12*want) ||
			!near(third.Diagnostics.ErrorBound[e], want*norm*norm, 1e-12*want*norm*norm) {
			t.Errorf("element %d: bounds %g and %g, want %g and %g",
				e, first.Diagnostics.ErrorBound[e], third.Diagnostics.ErrorBound[e], want, want*norm*norm)
		}
	}
}
