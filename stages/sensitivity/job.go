package sensitivity

import (
	"math"
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/internal/parallel"
	"fvsa/stages/internal/fem"
)

// job is the checked input of one call of the stage, for one system.
type job struct {
	model    *fem.Model
	settings problem.Sensitivity
	factors  *fem.ElementFactors
	design   *table.Topology
	solid    []bool
	u        [][]float64
	scale    float64   // of the compliance; under fixed loads, the compliance itself
	voids    bool      // whether their values are of any use
	inverse  []float64 // nil unless needed
}

// splitInput checks the tables, and gives each system its part of them.
func splitInput(m *fem.Model, in Input, needsInverse bool) ([]Input, error) {
	if err := m.CheckTopology(in.Topology); err != nil {
		return nil, err
	}
	u, misfit := in.Displacement.Value, func(u []float64) bool { return len(u) != m.Mesh.Dofs() }
	if len(u) != len(m.Mesh.Cases) || slices.ContainsFunc(u, misfit) {
		return nil, fault.Input("the displacement table does not fit this mesh, which has %d dofs in each of %d load cases: "+
			"run the solve stage on this mesh", m.Mesh.Dofs(), len(m.Mesh.Cases))
	}
	inputs := make([]Input, len(m.Systems))
	for i, s := range m.Systems {
		inputs[i] = Input{Topology: in.Topology, Displacement: &table.Displacement{Value: fem.Pick(u, s.Cases)}}
	}
	if !needsInverse {
		return inputs, nil
	} else if in.Inverse == nil {
		return nil, fault.Input("these sensitivity settings need the selective inverse: run the selinv stage first")
	} else if err := m.CheckMatrix("selective inverse", in.Inverse); err != nil {
		return nil, err
	}
	parts, err := m.Split("selective inverse", in.Inverse)
	for i, part := range parts {
		inputs[i].Inverse = part
	}
	return inputs, err
}

func newJob(m *fem.Model, s problem.Sensitivity, in Input) *job {
	j := &job{
		model: m, settings: s, factors: m.ElementFactors(),
		design: in.Topology, solid: in.Topology.Solid, u: in.Displacement.Value,
		voids: s.VoidFactor != 0 || s.Diagnostics || in.Topology.Density != nil,
	}
	if j.design.Density == nil {
		j.scale = m.Objective(j.design, j.u).Energy
	}
	if in.Inverse != nil {
		j.inverse = in.Inverse.Value
	}
	return j
}

// wanted is false where the void factor would discard the value, or the value is zero.
func (j *job) wanted(e int) bool {
	return j.solid[e] || j.voids && !j.factors.IsLeftOut(e)
}

// stretches cuts the elements at fixed places, and calls task on the pieces in parallel.
func (j *job) stretches(task func(l *local, lo, hi int)) {
	parallel.Ranges(len(j.solid), 1024, func(lo, hi int) { task(j.newLocal(), lo, hi) })
}

// each calls task in parallel for every wanted element.
func (j *job) each(task func(l *local, e int)) {
	j.stretches(func(l *local, lo, hi int) {
		for e := lo; e < hi; e++ {
			if j.wanted(e) {
				task(l, e)
			}
		}
	})
}

// allowed is the error in an exact value that we put down to rounding.
func (j *job) allowed(alpha float64) float64 { return 1e-7*j.scale + 1e-5*math.Abs(alpha) }
