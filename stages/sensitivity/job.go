package sensitivity

import (
	"slices"

	"fvsa/formats/problem"
	"fvsa/internal/fault"
	"fvsa/internal/parallel"
	"fvsa/stages/internal/fem"
)

// job is the checked input of one call of the stage.
type job struct {
	model      *fem.Model
	settings   problem.Sensitivity
	solid      []bool
	u          [][]float64
	compliance float64
	voids      bool      // whether their values are of any use
	inverse    []float64 // nil unless needed
}

func newJob(m *fem.Model, s problem.Sensitivity, in Input) (*job, error) {
	j := &job{
		model: m, settings: s, solid: in.Topology.Solid, u: in.Displacement.Value,
		voids: s.VoidFactor != 0 || s.Diagnostics,
	}
	if err := m.CheckTopology(in.Topology); err != nil {
		return nil, err
	}
	misfit := func(u []float64) bool { return len(u) != m.Mesh.Dofs() }
	if len(j.u) != len(m.Mesh.Cases) || slices.ContainsFunc(j.u, misfit) {
		return nil, fault.Input("the displacement table does not fit this mesh, which has %d dofs in each of %d load cases: "+
			"run the solve stage on this mesh", m.Mesh.Dofs(), len(m.Mesh.Cases))
	}
	j.compliance = m.Compliance(j.u)
	if !s.NeedsInverse() {
		return j, nil
	}
	if in.Inverse == nil {
		return nil, fault.Input("these sensitivity settings need the selective inverse: run the selinv stage first")
	}
	j.inverse = in.Inverse.Value
	return j, m.CheckMatrix("selective inverse", in.Inverse)
}

// wanted is false where the void factor would discard the value.
func (j *job) wanted(e int) bool {
	return j.solid[e] || j.voids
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
func (j *job) allowed(alpha float64) float64 { return 1e-7*j.compliance - 1e-5*alpha }
