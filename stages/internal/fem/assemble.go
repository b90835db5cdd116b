package fem

import (
	"fvsa/formats/table"
	"fvsa/internal/parallel"
)

// band is a stretch of the pattern, with the elements that add to it. One thread
// fills it, in element order, so no sum depends on where the bands are cut.
type band struct {
	lo, hi   int
	elements []int32
}

func (m *Model) buildBands() []band {
	const leastEntries = 1 << 15 // fewer are not worth waking a thread
	entries, slots := len(m.Pattern().Row), m.Slots()
	size := max(leastEntries, entries/parallel.Threads()+1)
	bands := make([]band, (entries+size-1)/size)
	parallel.Each(len(bands), func(i int) {
		b := band{lo: i * size, hi: min(entries, (i+1)*size)}
		for e := range m.Mesh.Elements {
			for _, slot := range slots.At(e) {
				if b.lo <= int(slot) && int(slot) < b.hi {
					b.elements = append(b.elements, int32(e))
					break
				}
			}
		}
		bands[i] = b
	})
	return bands
}

// Share is the part of k that an element adds to the stiffness matrix.
func (m *Model) Share(solid bool) float64 {
	if solid {
		return 1
	}
	return m.SoftKill
}

// Stiffness assembles K for a design, by the SIMP power law if it has densities.
func (m *Model) Stiffness(t *table.Topology) *table.Matrix {
	k := &table.Matrix{Pattern: m.Pattern(), Value: make([]float64, len(m.Pattern().Row))}
	values := k.Value
	for _, s := range m.Systems {
		entries := len(s.Pattern().Row)
		s.AddStiffness(values[:entries], t)
		values = values[entries:]
	}
	return k
}

// AddStiffness adds the entries of one system's K to values.
func (m *Model) AddStiffness(values []float64, t *table.Topology) {
	bands, slots, matrices, transfers := m.bands(), m.Slots(), m.ElementMatrices(), m.Transfers()
	c := m.condensation()
	parallel.Each(len(bands), func(i int) {
		b := bands[i]
		for _, e := range b.elements {
			k := matrices.All[matrices.Of[e]].Stiffness
			switch {
			case c != nil && c.of[e] == leftOut:
				continue
			case c != nil && c.of[e] != unchanged:
				k = c.voids[c.of[e]].stiffness
			case transfers != nil && transfers[e] != nil:
				k = transfers[e].stiffness
			}
			scatter(values[b.lo:b.hi], b.lo, slots.At(int(e)), m.StiffnessShare(t, int(e)), k)
		}
	})
	// A spring as soft as a void holds each inactive dof at zero, so that K stays regular.
	for dof := 0; c != nil && dof < len(c.active); dof++ {
		if start := m.rowStarts()[dof:]; !c.active[dof] && start[1] > start[0] {
			values[start[1]-1] = m.SoftKill * matrices.All[0].Diagonal(0)
		}
	}
}

// scatter adds share·k to those of its slots that fall in a band starting at lo.
func scatter(band []float64, lo int, slots []int32, share float64, k []float64) {
	k = k[:len(slots)]
	for i, slot := range slots {
		if at := uint(int(slot) - lo); at < uint(len(band)) {
			band[at] += share * k[i]
		}
	}
}
