package sensitivity

import (
	"math"

	"fvsa/stages/internal/fem"
)

// derivative is the sensitivity of a design of densities, in which nothing
// switches. Under fixed loads, dC/dρ = −p ρ^(p−1) C_i.
func derivative(j *job, alpha []float64) {
	t := j.design
	j.each(func(l *local, e int) {
		l.deform(e)
		alpha[e] = t.Penalty * math.Pow(t.Density[e], t.Penalty-1) * (l.offset - l.energy())
		if l.bodyWork != 0 {
			_, slope := fem.MassShare(t, e)
			alpha[e] += slope * l.bodyWork
		}
	})
}
