package fem

import (
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/dofmap"
)

// A System is the load cases that share their supports and films, and so a
// matrix and its factor. Its model has a mesh with those cases alone.
//
// In a table of several systems, the matrices follow each other down the diagonal.
type System struct {
	*Model
	Cases []int // among those of the whole mesh
}

func (m *Model) buildSystems() (systems []System) {
	groups := dofmap.Systems(m.Mesh)
	if len(groups) <= 1 {
		return []System{{m, slices.Concat(groups...)}}
	}
	films := slices.ContainsFunc(m.Mesh.Cases, func(c table.LoadCase) bool { return len(c.Films) > 0 })
	for _, cases := range groups {
		mesh := *m.Mesh
		mesh.Cases = Pick(mesh.Cases, cases)
		own := Of(NewHandleWith(&mesh, m.problemSoftKill, m.choice))
		own.Around, own.Neighbours, own.Dofs, own.across = m.Around, m.Neighbours, m.Dofs, m.across
		if !films {
			own.ElementMatrices = m.ElementMatrices
		}
		systems = append(systems, System{own, cases})
	}
	return systems
}

// Pick gives the items at some places.
func Pick[T any](items []T, places []int) []T {
	picked := make([]T, len(places))
	for i, place := range places {
		picked[i] = items[place]
	}
	return picked
}

func (m *Model) isSplit() bool { return len(m.Systems) > 1 }

func (m *Model) joinPatterns() *table.Pattern {
	joined := new(table.Pattern)
	for i, s := range m.Systems {
		p, offset := s.Pattern(), int32(i*dofmap.Size(m.Mesh))
		for entry, row := range p.Row {
			joined.Row, joined.Col = append(joined.Row, offset+row), append(joined.Col, offset+p.Col[entry])
		}
	}
	return joined
}

// Split gives each system's part of a matrix, sharing its values. The same
// matrix twice running gives the same pointers again, by which factors are kept.
func (m *Model) Split(name string, a *table.Matrix) ([]*table.Matrix, error) {
	if !m.isSplit() {
		return []*table.Matrix{a}, nil
	} else if a == m.whole {
		return m.parts, nil
	} else if err := m.CheckMatrix(name, a); err != nil {
		return nil, err
	}
	m.whole, m.parts = a, nil
	for values := a.Value; len(m.parts) < len(m.Systems); {
		p := m.Systems[len(m.parts)].Pattern()
		m.parts, values = append(m.parts, &table.Matrix{Pattern: p, Value: values[:len(p.Row)]}), values[len(p.Row):]
	}
	return m.parts, nil
}
