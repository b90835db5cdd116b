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
}

func feedCases(h *xxh3.Hasher, d *table.Displacement) {
	for _, u := range d.Value {
		feed(h, u...)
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
	}
	feed(h, mesh.Supports...)
	for _, c := range mesh.Cases {
		feed(h, c.Weight)
		for _, load := range c.Loads {
			feed(h, float64(load.Dof), load.Value)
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
