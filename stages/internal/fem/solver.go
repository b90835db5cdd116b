package fem

import (
	"fmt"

	"fvsa/formats/table"
	"fvsa/stages/internal/multigrid"
)

// A Solver overwrites each b, indexed by dof, with K⁻¹b. It leaves alone the dofs
// that are no unknowns.
type Solver interface {
	Solve(b ...[]float64) error
}

// An Inverter also gives the entries of K⁻¹ on the pattern of K.
type Inverter interface {
	Solver
	Invert(z []float64)
}

// Solver prepares one system's k for solves, by the path of the latest design. It is
// good until the next matrix. Tables never change, so the same pointer again costs nothing.
func (m *Model) Solver(k *table.Matrix) (Solver, error) {
	if !m.path.Iterative() {
		return m.Inverter(k)
	} else if err := m.CheckMatrix("stiffness matrix", k); err != nil {
		return nil, err
	}
	if m.iterative == nil {
		m.factor, m.factored = nil, nil // a run keeps to one path for a long time, and both are large
		m.iterative = &iterative{model: m, hierarchy: multigrid.New(
			m.Pattern(), m.Mesh.DofsPerNode(), m.orderedNodes(), len(m.Mesh.Nodes))}
	}
	if s := m.iterative; s.k != k {
		s.k, s.failure = k, s.hierarchy.Prepare(k.Value)
	}
	return m.iterative, nil
}

// iterative is multigrid, with the direct solver to fall back on.
type iterative struct {
	model     *Model
	hierarchy *multigrid.Hierarchy
	k         *table.Matrix
	failure   error // of the hierarchy for k
}

func (s *iterative) Solve(b ...[]float64) error {
	for _, load := range b {
		err := s.failure
		if err == nil {
			_, err = s.hierarchy.Solve(load)
		}
		if err == nil {
			continue
		}
		direct, directErr := s.model.Inverter(s.k)
		if directErr == nil {
			directErr = direct.Solve(load)
		}
		if directErr != nil {
			return fmt.Errorf("%w, and the direct solver cannot take over: %w", err, directErr)
		}
	}
	return nil
}
