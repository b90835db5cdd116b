package fem

import (
	"errors"
	"fmt"
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/stages/internal/sparse"
)

// Factor returns the Cholesky factor of one system's k, which is good until the next call.
// Tables never change, so the same pointer again costs nothing.
func (m *Model) Factor(k *table.Matrix) (*sparse.Factor, error) {
	if k == m.factored {
		return m.factor, nil
	}
	if err := m.CheckMatrix("stiffness matrix", k); err != nil {
		return nil, err
	}
	if m.factor == nil {
		m.factor = sparse.NewFactor(m.Analysis())
	}
	m.factored = nil
	if err := m.Factorise(m.factor, k.Value); err != nil {
		return nil, err
	}
	m.factored = k
	return m.factor, nil
}

// Factorise factors a stiffness matrix, and explains a failure in the mesh's terms.
func (m *Model) Factorise(factor *sparse.Factor, values []float64) error {
	err := factor.Factorise(values)
	if failure, ok := errors.AsType[*sparse.NotPositiveDefinite](err); ok {
		return fault.Input("the stiffness matrix is not positive definite at %s: "+
			"support the part there if it can move freely, or raise material.soft_kill (now %g)",
			m.describe(failure.Dof), m.SoftKill)
	}
	return err
}

// describe names a dof as the user knows it.
func (m *Model) describe(dof int) string {
	width := m.Mesh.DofsPerNode()
	if i := dof - m.Mesh.Dofs(); i >= 0 {
		return fmt.Sprintf("the reference node %d", m.Mesh.References[i].Tag)
	}
	node := m.Mesh.Nodes[dof/width]
	text := fmt.Sprintf("node %d %v", node.Tag, node.Position[:m.Mesh.Dimension()])
	if width > 1 {
		text += ", in " + string("xyz"[dof%width])
	}
	return text
}

// CheckMatrix refuses a matrix that does not lie on the model's pattern.
func (m *Model) CheckMatrix(name string, a *table.Matrix) error {
	p := m.Pattern()
	same := a.Pattern == p || slices.Equal(a.Pattern.Row, p.Row) && slices.Equal(a.Pattern.Col, p.Col)
	if !same || len(a.Value) != len(p.Row) {
		return fault.Input("the %s does not fit this mesh, whose lower triangle has %d entries on the free dofs: "+
			"compute it again from this mesh", name, len(p.Row))
	}
	return nil
}

// CheckTopology refuses a design of another mesh.
func (m *Model) CheckTopology(t *table.Topology) error {
	if len(t.Solid) != len(m.Mesh.Elements) {
		return fault.Input("the topology has %d elements and the mesh has %d: use a design of this mesh",
			len(t.Solid), len(m.Mesh.Elements))
	}
	return nil
}
