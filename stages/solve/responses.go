package solve

import (
	"errors"
	"math"
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/internal/meshdata"
	"fvsa/stages"
	"fvsa/stages/internal/eigen"
	"fvsa/stages/internal/fem"
	"fvsa/stages/internal/response"
)

// Measures are the further tables of a mesh that has responses.
type Measures struct {
	Responses *table.Responses
	// Adjoint is nil unless a response is a stress, a displacement or a temperature.
	Adjoint *table.Displacement
	// These are nil unless one is a frequency.
	Frequencies *table.Frequencies
	Modes       *table.Modes
}

// Measure judges the design t, whose stiffness is k and whose solution is u, by
// the objective and the limits. The modes of the design before it may be nil.
func Measure(
	m *stages.Model, k *table.Matrix, t *table.Topology, u *table.Displacement, previous *table.Modes,
) (out Measures, err error) {
	if len(fem.Of(m).Mesh.Responses) == 0 {
		return out, nil
	} else if t == nil {
		return out, fault.Input("the objective and the limits depend on the design: give the solve its topology too")
	}
	model := fem.For(m, t)
	parts, err := model.Split("stiffness matrix", k)
	if err != nil {
		return out, err
	}
	solution := response.Solution{Model: model, Design: t, U: u.Value}
	if meshdata.Vibrates(model.Mesh) {
		i := slices.IndexFunc(model.Systems, func(s fem.System) bool {
			return slices.Contains(s.Cases, meshdata.VibratingCase(model.Mesh))
		})
		frequencies, shapes, err := vibrate(model.Systems[i].Model, parts[i], t, previous)
		if err != nil {
			return out, err
		}
		solution.Frequencies = frequencies
		out.Frequencies = &table.Frequencies{Iteration: u.Iteration, Value: frequencies}
		out.Modes = &table.Modes{Iteration: u.Iteration, Value: shapes}
	}
	rows, loads := response.Measure(solution)
	out.Responses = &table.Responses{Iteration: u.Iteration, Rows: rows}
	if !meshdata.HasAdjoint(model.Mesh) {
		return out, nil
	}
	for i, s := range model.Systems {
		if err := s.SolveChange(parts[i], fem.Pick(loads, s.Cases)...); err != nil {
			return out, err
		}
	}
	out.Adjoint = &table.Displacement{Iteration: u.Iteration, Value: loads}
	return out, nil
}

// These are the residuals of the modes. A design of densities is never the result, so
// its modes may be rough, and start from the previous ones.
const fineResidual, roughResidual = 1e-4, 1e-2

// vibrate finds the lowest modes under one system's supports.
func vibrate(
	m *fem.Model, k *table.Matrix, t *table.Topology, previous *table.Modes,
) (frequencies []float64, shapes [][]float64, err error) {
	count, tolerance := meshdata.ModeCount(m.Mesh), fineResidual
	var guess [][]float64
	if t.Density != nil {
		if tolerance = roughResidual; previous != nil {
			guess = previous.Value
		}
	}
	values, shapes, err := eigen.Lowest(eigen.Pencil{
		Size: m.Mesh.Dofs(), Mass: m.Mass(t), Solve: func(b ...[]float64) error { return m.SolveChange(k, b...) },
	}, count, tolerance, guess...)
	if errors.Is(err, eigen.ErrNoMode) {
		err = fault.Input("the design has no frequency, as the supports hold all that has a mass; " +
			"hold fewer nodes, or give it more material")
	}
	for _, value := range values {
		frequencies = append(frequencies, math.Sqrt(value)/(2*math.Pi))
	}
	return frequencies, shapes, err
}
