package fem

import (
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/meshdata"
	"fvsa/internal/solver"
	"fvsa/stages/internal/restraint"
)

// Choice is what decides how a model solves a design. Its zero value is the direct method.
type Choice struct {
	Method string  // solver.method
	Volume float64 // the run's target
	Memory uint64  // bytes that a factor may take; 0 for any. It can only turn a crash into an error.
}

// A design above this many times the target volume is bulky: its factor would
// outgrow the memory that was foreseen for the run.
const bulkyVolume = 1.3

// Path is how the latest design is solved.
func (m *Model) Path() solver.Path { return m.path }

// takeDesign chooses the path for a design, or for none in particular.
func (m *Model) takeDesign(t *table.Topology) {
	if t == m.design || solver.IsDirect(m.choice.Method) {
		return
	}
	path := solver.WholeDirect
	if t != nil && len(t.Solid) == len(m.Mesh.Elements) {
		path = solver.PathOf(m.choice.Method, m.kindOf(t))
	}
	m.setPath(t, path)
	for i := 0; i < len(m.Systems) && m.isSplit(); i++ {
		m.Systems[i].setPath(t, path)
	}
}

func (m *Model) kindOf(t *table.Topology) solver.Design {
	if t.Density != nil {
		return solver.Densities
	}
	var solid, all float64
	for e := range m.Mesh.Elements {
		if all += m.Mesh.Elements[e].Volume; t.Solid[e] {
			solid += m.Mesh.Elements[e].Volume
		}
	}
	switch needsVoids := func(s System) bool { return s.needsVoids(t.Solid) }; {
	// The start is analysed as it is, by a path that the problem alone tells.
	case t.Iteration == 0, m.SoftKill > solver.MostSoftKill, solid == all, slices.ContainsFunc(m.Systems, needsVoids):
		return solver.Whole
	case solid > bulkyVolume*m.choice.Volume*all:
		return solver.Bulky
	}
	return solver.Sparse
}

// needsVoids reports whether one system's solids rest on voids: through a load or a
// constraint on a node that touches no solid, or as a loose piece or a mechanism.
func (m *Model) needsVoids(solid []bool) bool {
	if len(m.Mesh.Cases) == 0 {
		return true
	}
	active, onVoid := m.activeDofs(solid), false
	check := func(dof int32) { onVoid = onVoid || !active[dof] && !m.Fixed()[dof] }
	for e, transfer := range m.Transfers() {
		for i := 0; solid[e] && transfer != nil && i < len(transfer.Unknowns); i++ {
			check(transfer.Unknowns[i])
		}
	}
	for _, c := range m.Mesh.Cases {
		for _, load := range c.Loads {
			check(load.Dof)
			if row := m.Maps()[0].Row(load.Dof); row != nil {
				for _, term := range row.Terms {
					check(term.Dof)
				}
			}
		}
	}
	for _, node := range meshdata.MarkedNodes(m.Mesh) {
		for axis := range m.Mesh.DofsPerNode() {
			check(node*int32(m.Mesh.DofsPerNode()) + int32(axis))
		}
	}
	parts := restraint.Parts{Mesh: m.Mesh, Around: m.Around(), Across: m.across()}
	return onVoid || !slices.Contains(solid, true) || !parts.Holds(solid, &m.Mesh.Cases[0])
}

// activeDofs marks those of the solids, and the references that these follow.
func (m *Model) activeDofs(solid []bool) []bool {
	active, dofs := make([]bool, len(m.Fixed())), m.Dofs()
	for e, present := range solid {
		if !present {
			continue
		}
		for _, dof := range dofs.At(e) {
			active[dof] = true
		}
		if transfer := m.Transfer(e); transfer != nil {
			for _, dof := range transfer.Unknowns {
				active[dof] = active[dof] || int(dof) >= m.Mesh.Dofs()
			}
		}
	}
	return active
}
