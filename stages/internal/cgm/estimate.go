package cgm

import (
	"fvsa/formats/problem"
	"fvsa/stages/internal/fem"
)

// Estimate sets ΔC for the switch of each element alone, in a design whose
// displacements are u. It leaves out the voids unless asked for them.
func Estimate(change []float64, m *fem.Model, s problem.Sensitivity, solid []bool, u [][]float64, voids bool) error {
	if err := Check(m, s); err != nil {
		return err
	}
	if s.Start == starts[equilibrium] && s.Steps <= ClosedSteps && s.Tolerance == 0 && m.Stencils() != nil {
		(&grid{m, s.Steps, s.Preconditioner == "jacobi", solid, u, voids, change}).estimate()
		return nil
	}
	system, err := New(m, s, solid, u)
	if err != nil {
		return err
	}
	system.Each(len(change), func(w *Worker, e int) {
		switch {
		case !solid[e] && !voids:
		case s.Steps <= ClosedSteps:
			change[e] = w.closedForm(e)
		default:
			change[e] = w.Trace([]int{e}).After(s.Steps)
		}
	})
	return nil
}
