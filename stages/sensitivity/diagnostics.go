package sensitivity

import (
	"math"

	"fvsa/formats/table"
)

// estimate is what a bound on the error of one element's value may use.
type estimate struct {
	alpha  float64
	energy float64 // C_i
	norm   float64 // ‖A‖
	gap    float64 // 1 + s‖A‖
}

func (j *job) diagnose(a algorithm, alpha []float64) *table.Diagnostics {
	column := func() []float64 { return make([]float64, len(alpha)) }
	d := &table.Diagnostics{Energy: column(), NormA: column(), NormB: column(), ErrorBound: column()}
	j.each(func(l *local, e int) {
		norm := l.spectrum(e).Norm()
		gap := max(1-norm, j.model.SoftKill)
		if !j.solid[e] {
			gap = 1 + norm
			d.NormB[e] = norm / gap // λ_B = λ_A/(1 + λ_A)
		}
		d.Energy[e], d.NormA[e] = l.energy(), norm
		if a.bound != nil {
			d.ErrorBound[e] = a.bound(j, estimate{alpha[e] - l.ownPart(), d.Energy[e], norm, gap})
		}
	})
	return d
}

// intervalBound holds for any estimate, since the exact α lies between −C_i and
// −C_i/(1 + s‖A‖). For foci it is the paper's C_i‖A‖/(1 + s‖A‖), and for cgm
// from equilibrium, which stays in that interval, it is less.
func intervalBound(_ *job, e estimate) float64 {
	return max(math.Abs(e.alpha+e.energy), math.Abs(e.alpha+e.energy/e.gap))
}
