package engine

import (
	"fmt"
	"slices"
	"unsafe"

	"github.com/zeebo/xxh3"

	"fvsa/formats/table"
)

// digest identifies the values that later stages read from a table, whichever
// program wrote them and in whichever format. Footers hold digests, so what is
// fed to one is part of the format.
func digest[T any](feed func(*xxh3.Hasher, T), value T) string {
	h := xxh3.New()
	feed(h, value)
	return fmt.Sprintf("%016x", h.Sum64())
}

func feedBytes(h *xxh3.Hasher, data []byte)          { feed(h, data...) }
func feedMatrix(h *xxh3.Hasher, m *table.Matrix)     { feed(h, m.Value...) }
func feedFiltered(h *xxh3.Hasher, f *table.Filtered) { feed(h, f.Alpha...) }

// feedAdded hashes a column that the first release lacked, unless it is absent or all zero.
func feedAdded[T scalar](h *xxh3.Hasher, name string, values ...T) {
	if slices.ContainsFunc(values, func(value T) bool { return value != *new(T) }) {
		feed(h, []byte(name)...)
		feed(h, values...)
	}
}

func feedTopology(h *xxh3.Hasher, t *table.Topology) {
	feed(h, t.Solid...)
	feedAdded(h, "density", t.Density...)
	feedAdded(h, "penalty", t.Penalty)
	feedAdded(h, "soft_kill", t.SoftKill)
	feedAdded(h, "level", t.Level...)
	feedAdded(h, "velocity", t.Velocity...)
	feedAdded(h, "exponent", t.Exponent)
	feedAdded(h, "compliance_weight", t.ComplianceWeight)
	feedAdded(h, "multipliers", t.Multipliers...)
}

func feedCases(h *xxh3.Hasher, d *table.Displacement) {
	for _, u := range d.Value {
		feed(h, u...)
	}
}

func feedReference(h *xxh3.Hasher, d *table.Displacement) { feed(h, slices.Concat(d.Reference...)...) }

func feedSpectrum(h *xxh3.Hasher, f *table.Frequencies) { feed(h, f.Value...) }

func feedModes(h *xxh3.Hasher, m *table.Modes) { feedCases(h, &table.Displacement{Value: m.Value}) }

func feedResponses(h *xxh3.Hasher, r *table.Responses) {
	for _, row := range r.Rows {
		feed(h, row.Value, row.Utilisation, row.Smooth, row.Weight)
	}
}

func feedAlpha(h *xxh3.Hasher, s *table.Sensitivity) {
	feed(h, s.Alpha...)
	feed(h, s.Connective...)
}

func feedStep(h *xxh3.Hasher, s table.Step) {
	feed(h, s.Compliance, s.Volume)
	feed(h, int64(s.Added), int64(s.Removed), int64(s.Best), int64(s.Batch))
	feed(h, s.Broken, s.Polish, s.NextPolish)
	feedAdded(h, "phase", []byte(s.Phase)...)
	feedAdded(h, "next_phase", []byte(s.NextPhase)...)
	feedAdded(h, "soft_kill", s.SoftKill)
	feedAdded(h, "step_size", s.StepSize)
	feedAdded(h, "rejected", s.Rejected)
	feedAdded(h, "energy", s.Energy)
	feedAdded(h, "solver", []byte(s.Solver)...)
	feedAdded(h, "next_solver", []byte(s.NextSolver)...)
	feedAdded(h, "goals", s.Objective, s.Utilisation)
	feedAdded(h, "attempt", []byte(s.Attempt)...)
	feedAdded(h, "next_attempt", []byte(s.NextAttempt)...)
	feedAdded(h, "leads", s.Leads)
}

func feedMesh(h *xxh3.Hasher, mesh *table.Mesh) {
	for i := range mesh.Nodes {
		feed(h, mesh.Nodes[i].Position[:]...)
	}
	for i := range mesh.Elements {
		element := &mesh.Elements[i]
		feed(h, element.Nodes...)
		feed(h, int32(element.Frozen), element.Material, element.Leader)
	}
	for _, m := range mesh.Materials {
		feed(h, []byte(m.Law)...)
		feed(h, m.Young, m.Poisson, m.Conductivity, m.Thickness)
		feedAdded(h, "formulation", []byte(m.Formulation)...)
		feedAdded(h, "shape", m.Axisymmetric, m.Orientation.Cylindrical)
		feedAdded(h, "properties", slices.Concat([]float64{m.Density}, m.Expansion[:], m.Conductivities[:], m.Moduli[:],
			m.Orientation.A[:], m.Orientation.B[:])...)
	}
	feed(h, mesh.Supports...)
	feedConstraints(h, mesh.Constraints)
	for _, r := range mesh.Responses {
		feed(h, []byte(r.Kind)...)
		feed(h, append(r.Direction[:], r.Limit, float64(r.Case), float64(r.Modes))...)
		feed(h, r.Members...)
	}
	for _, p := range mesh.Masses {
		feedAdded(h, "mass", float64(p.Dof), p.Mass)
	}
	for _, c := range mesh.Cases {
		feed(h, c.Weight)
		for _, load := range c.Loads {
			feed(h, float64(load.Dof), load.Value)
		}
		feedConstraints(h, c.Constraints)
		for _, l := range c.BodyLoads {
			feedAdded(h, "body", slices.Concat([]float64{float64(l.Element), l.Spin}, l.Gravity[:], l.Origin[:], l.Axis[:])...)
		}
		for _, t := range c.Temperatures {
			feedAdded(h, "rise", float64(t.Node), t.Rise)
		}
		for _, f := range c.Films {
			feedAdded(h, "film", float64(f.Element), float64(f.Side), f.Coefficient, f.Sink)
		}
	}
}

func feedConstraints(h *xxh3.Hasher, constraints []table.Constraint) {
	for _, c := range constraints {
		feedAdded(h, "constraint", float64(len(c.Terms)), c.Value)
		for _, t := range c.Terms {
			feed(h, float64(t.Dof), t.Coefficient)
		}
	}
}

type scalar interface {
	bool | byte | int32 | int64 | float64
}

// feed hashes values as they lie in memory, which is little-endian on every
// platform that fvsa is built for.
func feed[T scalar](h *xxh3.Hasher, values ...T) {
	if len(values) > 0 {
		_, _ = h.Write(unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), len(values)*int(unsafe.Sizeof(values[0]))))
	}
}
