package sensitivity

import (
	"math"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/stages/internal/fem"
)

// derivative is the sensitivity of a design of densities, in which nothing
// switches: dC/dρ = −p ρ^(p−1) C_i.
func derivative(m *fem.Model, in Input) (*table.Sensitivity, error) {
	j, err := newJob(m, problem.Sensitivity{Method: "foci", VoidFactor: 1}, in)
	if err != nil {
		return nil, err
	}
	t := in.Topology
	alpha := make([]float64, len(t.Density))
	j.each(func(l *local, e int) {
		l.deform(e)
		alpha[e] = 0 - t.Penalty*math.Pow(t.Density[e], t.Penalty-1)*l.energy() // never −0
	})
	return &table.Sensitivity{Iteration: t.Iteration, Alpha: alpha, Connective: make([]bool, len(alpha))}, nil
}
