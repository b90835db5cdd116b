package fem

import (
	"fvsa/internal/parallel"
	"fvsa/stages/internal/element"
)

// StressMaps holds one map from dofs to stress for each class of congruent elements.
type StressMaps struct {
	model   *Model
	byClass []*element.StressMap
}

func (m *Model) buildStressMaps() *StressMaps {
	classes := m.ElementMatrices().All
	maps := &StressMaps{m, make([]*element.StressMap, len(classes))}
	parallel.Ranges(len(classes), 256, func(lo, hi int) {
		for class := lo; class < hi; class++ {
			e := classes[class].example
			own := &m.Mesh.Elements[e]
			maps.byClass[class] = element.NewStressMap(own.Kind, m.Positions(nil, e), m.Mesh.Materials[own.Material])
		}
	})
	return maps
}

// Of is the map of one element, whose dofs are Dofs().At(e).
func (s *StressMaps) Of(e int) *element.StressMap {
	return s.byClass[s.model.ElementMatrices().Of[e]]
}

// Stresses gives the stress that each element would have as a solid, under the solution u of load case c.
func (s *StressMaps) Stresses(c int, u []float64) []element.Stress {
	m := s.model
	stresses, rises := make([]element.Stress, len(m.Mesh.Elements)), m.Rises(&m.Mesh.Cases[c])
	parallel.Ranges(len(stresses), 1024, func(lo, hi int) {
		var local []float64
		for e := lo; e < hi; e++ {
			local = local[:0]
			for _, dof := range m.Dofs().At(e) {
				local = append(local, u[dof])
			}
			stresses[e] = s.Of(e).At(local, m.RisesAt(e, rises))
		}
	})
	return stresses
}
