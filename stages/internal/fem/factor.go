package fem

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dustin/go-humanize"

	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/internal/solver"
	"fvsa/stages/internal/sparse"
)

// direct is the Cholesky factor of a matrix, or of its coupled part.
type direct struct {
	*sparse.Factor
	k    *table.Matrix
	lone []int32 // as in coupledPart
}

func (d *direct) Solve(b ...[]float64) error {
	d.Factor.Solve(b...)
	for _, load := range b {
		for _, at := range d.lone {
			load[d.k.Pattern.Row[at]] /= d.k.Value[at]
		}
	}
	return nil
}

func (d *direct) Invert(z []float64) {
	d.Factor.Invert(z)
	for _, at := range d.lone {
		z[at] = 1 / d.k.Value[at]
	}
}

// Factored is a factor of the whole matrix as a Solver.
func Factored(f *sparse.Factor) Solver { return &direct{Factor: f} }

// Inverter is Solver, but factorises k whatever the path. Its Invert needs a z that
// is zero where k couples nothing.
func (m *Model) Inverter(k *table.Matrix) (Inverter, error) {
	if m.factored != nil && m.factored.k == k {
		return m.factored, nil
	}
	if err := m.CheckMatrix("stiffness matrix", k); err != nil {
		return nil, err
	}
	m.factored, m.iterative = nil, nil
	analysis, lone := m.analyse(k)
	if need := analysis.Memory(); m.choice.Memory > 0 && need > m.choice.Memory {
		return nil, fault.Input("factorising this design's matrix needs about %s of memory, and there is %s; "+
			"use fewer elements, or %w", humanize.Bytes(need), humanize.Bytes(m.choice.Memory), fault.ErrMemory)
	}
	if m.factor == nil || m.factor.Analysis != analysis {
		m.factor = sparse.NewFactorIn(analysis, m.factor)
	}
	if err := m.Factorise(m.factor, k.Value); err != nil {
		return nil, err
	}
	m.factored = &direct{m.factor, k, lone}
	return m.factored, nil
}

// analyse orders the coupled part of k afresh, or else takes the ordering of the whole mesh.
func (m *Model) analyse(k *table.Matrix) (_ *sparse.Analysis, lone []int32) {
	if !solver.IsDirect(m.choice.Method) {
		if part := m.findCoupled(k); part != nil {
			return sparse.AnalysePart(&part.Pattern, part.places, m.Mesh.DofsPerNode(), m.orderedNodes()), part.lone
		}
	}
	return m.Analysis(), nil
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
