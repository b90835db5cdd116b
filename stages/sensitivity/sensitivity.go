// Package sensitivity is the stage that finds, for every element, the finite
// difference α = C(solid) − C(void) or an estimate of it.
//
// The methods are those of D. C. Cunha, B. V. de Almeida, H. N. Lopes and
// R. Pavanello, "Finite variation sensitivity analysis for discrete topology
// optimization of continuum structures" (2021). To add one, give it a row in
// internal/method, and a file here that registers its algorithm.
package sensitivity

import (
	"maps"
	"slices"
	"strings"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/stages"
	"fvsa/stages/internal/fem"
)

// An algorithm is the code of a method.
type algorithm struct {
	// values sets α, before the void factor, at least where job.wanted says.
	values func(j *job, alpha []float64) error
	// bound limits the error of one value. It is nil for an exact method.
	bound func(j *job, e estimate) float64
	// advise, if not nil, judges the settings before any work is done.
	advise func(m *fem.Model, s problem.Sensitivity) (warnings []string, err error)
}

var algorithms = map[string]algorithm{}

// register gives a row of internal/method its algorithm.
func register(name string, a algorithm) { algorithms[name] = a }

// Input is what the earlier stages found for one design.
type Input struct {
	Topology     *table.Topology
	Displacement *table.Displacement
	Inverse      *table.Matrix // may be nil unless the settings' NeedsInverse is true
}

// Run finds α by the method that the settings name or, for a design of densities, dC/dρ.
func Run(m *stages.Model, s problem.Sensitivity, in Input) (*table.Sensitivity, error) {
	a, err := lookUp(s.Method)
	if err != nil {
		return nil, err
	}
	model := fem.For(m, in.Topology)
	if in.Topology.Density != nil {
		return derivative(model, in)
	}
	j, err := newJob(model, s, in)
	if err != nil {
		return nil, err
	}
	out := &table.Sensitivity{Iteration: in.Topology.Iteration, Alpha: make([]float64, len(j.solid))}
	if err := a.values(j, out.Alpha); err != nil {
		return nil, err
	}
	if out.Connective, err = j.connective(a, out.Alpha); err != nil {
		return nil, err
	}
	if s.Diagnostics {
		out.Diagnostics = j.diagnose(a, out.Alpha)
	}
	for e, solid := range j.solid {
		if !solid {
			out.Alpha[e] *= s.VoidFactor
		}
		if out.Alpha[e] == 0 {
			out.Alpha[e] = 0 // never −0
		}
	}
	return out, nil
}

// Advice judges the settings on this model before a run. It refuses those that
// would take hours an iteration, and warns of those that are slow or unsound.
func Advice(m *stages.Model, s problem.Sensitivity) (warnings []string, err error) {
	a, err := lookUp(s.Method)
	if err != nil || a.advise == nil {
		return nil, err
	}
	return a.advise(fem.Of(m), s)
}

func lookUp(name string) (algorithm, error) {
	found, ok := algorithms[name]
	if !ok {
		return found, fault.Input("sensitivity.method is %q: use one of %s",
			name, strings.Join(slices.Sorted(maps.Keys(algorithms)), ", "))
	}
	return found, nil
}
