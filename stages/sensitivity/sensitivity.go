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

	// These are read only for a design that responses steer, and as solve.Measure gives them.
	Responses   *table.Responses
	Adjoint     *table.Displacement
	Frequencies *table.Frequencies
	Modes       *table.Modes
}

// Run finds α by the method that the settings name or, for a design of densities, dC/dρ.
// If the design has an exponent, the merit of the responses takes the place of C.
func Run(m *stages.Model, s problem.Sensitivity, in Input) (*table.Sensitivity, error) {
	a, err := lookUp(s.Method)
	if err != nil {
		return nil, err
	}
	model := fem.For(m, in.Topology)
	inputs, err := splitInput(model, in, s.NeedsInverse() && in.Topology.Density == nil)
	if err != nil {
		return nil, err
	}
	if in.Topology.Exponent != 0 && len(model.Mesh.Responses) > 0 {
		return steered(model, s, in, inputs)
	}
	var out *table.Sensitivity
	for i, system := range model.Systems {
		own, err := a.run(newJob(system.Model, s, inputs[i]))
		if err != nil {
			return nil, err
		}
		out = accumulate(out, own)
	}
	scaleVoids(out, in.Topology, s.VoidFactor)
	return out, nil
}

func scaleVoids(out *table.Sensitivity, t *table.Topology, factor float64) {
	for e, solid := range t.Solid {
		if !solid && t.Density == nil {
			out.Alpha[e] *= factor
		}
		if out.Alpha[e] == 0 {
			out.Alpha[e] = 0 // never −0
		}
	}
}

// run finds one system's part of the table, before the void factor.
func (a algorithm) run(j *job) (out *table.Sensitivity, err error) {
	out = &table.Sensitivity{Iteration: j.design.Iteration, Alpha: make([]float64, len(j.solid))}
	if j.design.Density != nil {
		derivative(j, out.Alpha)
		out.Connective = make([]bool, len(j.solid))
		return out, nil
	}
	if err := a.values(j, out.Alpha); err != nil {
		return nil, err
	}
	if out.Connective, err = j.connective(a, out.Alpha); err != nil {
		return nil, err
	}
	if j.settings.Diagnostics {
		out.Diagnostics = j.diagnose(a, out.Alpha)
	}
	return out, nil
}

// accumulate adds one more system's part to the sum of those before, if there were any.
func accumulate(sum, part *table.Sensitivity) *table.Sensitivity {
	if sum == nil {
		return part
	}
	for e := range sum.Alpha {
		sum.Alpha[e] += part.Alpha[e]
		sum.Connective[e] = sum.Connective[e] || part.Connective[e]
		if d, p := sum.Diagnostics, part.Diagnostics; d != nil {
			d.Energy[e], d.ErrorBound[e] = d.Energy[e]+p.Energy[e], d.ErrorBound[e]+p.ErrorBound[e]
			d.NormA[e], d.NormB[e] = max(d.NormA[e], p.NormA[e]), max(d.NormB[e], p.NormB[e])
		}
	}
	return sum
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
