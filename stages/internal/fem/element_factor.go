package fem

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"fvsa/internal/parallel"
	"fvsa/stages/internal/dense"
	"fvsa/stages/internal/element"
)

// ElementFactor is Hᵀ, where K_i = (1 − ε)k = HHᵀ. It has a row for each way in which
// the element can deform, and a column for each dof. Those of fixed dofs need
// no care, as they only ever meet zeros.
type ElementFactor = dense.Matrix

// ElementFactors are those of one design, in which voids may be condensed.
type ElementFactors struct {
	class []int32
	whole []ElementFactor
	*condensation
}

// Of is the factor of one element. That of one which is left out is zero.
func (f *ElementFactors) Of(e int) *ElementFactor {
	switch whole := f.Whole(e); {
	case !f.IsCondensed(e):
		return whole
	case f.IsLeftOut(e):
		return new(dense.Shape(zeros, whole.Rows, whole.Cols))
	}
	return &f.voids[f.of[e]].factor
}

var zeros = make([]float64, MaxElementDofs*MaxElementDofs)

// Whole is the factor that an element has as a solid. Congruent elements give the same pointer.
func (f *ElementFactors) Whole(e int) *ElementFactor { return &f.whole[f.class[e]] }

// IsCondensed reports whether an element is a void that has lost dofs.
func (f *ElementFactors) IsCondensed(e int) bool {
	return f.condensation != nil && f.of[e] != unchanged
}

// IsLeftOut reports whether it has lost all of them, so that a switch changes nothing.
func (f *ElementFactors) IsLeftOut(e int) bool { return f.condensation != nil && f.of[e] == leftOut }

// ElementFactor is the factor of one element.
func (m *Model) ElementFactor(e int) ElementFactor { return *m.ElementFactors().Of(e) }

func (m *Model) wholeFactor(e int) ElementFactor { return m.wholeFactors()[m.ElementMatrices().Of[e]] }

// Deformation is Hᵀx for one element and a vector on all dofs.
func (m *Model) Deformation(e int, x []float64) []float64 {
	ht := m.ElementFactor(e)
	v := make([]float64, ht.Rows)
	for j, dof := range m.Dofs().At(e) {
		floats.AddScaled(v, x[dof], ht.Col(j))
	}
	return v
}

// SolveModes returns K⁻¹H, column by column, where H stacks the factors of a set
// of elements. Any other vectors are solved for in place, in the same pass.
func (m *Model) SolveModes(s Solver, set []int, others ...[]float64) ([][]float64, error) {
	var columns [][]float64
	fixed, dofMap := m.Fixed(), m.Maps()[0]
	for _, e := range set {
		ht, dofs := m.ElementFactor(e), m.Dofs().At(e)
		for mode := range ht.Rows {
			column := make([]float64, len(fixed))
			for j, dof := range dofs {
				if !fixed[dof] || dofMap.Row(dof) != nil {
					column[dof] = ht.At(mode, j)
				}
			}
			dofMap.Restrict(column)
			columns = append(columns, column)
		}
	}
	err := s.Solve(append(columns, others...)...)
	for _, column := range columns {
		dofMap.ExpandChange(column)
	}
	return columns, err
}

// Deformations overwrites v with Hᵀx, where H stacks the factors of a set of elements.
func (m *Model) Deformations(v []float64, set []int, x []float64) {
	for _, e := range set {
		v = v[copy(v, m.Deformation(e, x)):]
	}
}

func (m *Model) buildElementFactors() []ElementFactor {
	matrices := m.ElementMatrices().All
	rigid := element.RigidModes(&m.Mesh.Materials[0], m.Mesh.Dimension())
	factors := make([]ElementFactor, len(matrices))
	parallel.Ranges(len(matrices), 64, func(lo, hi int) {
		k := make([]float64, MaxElementDofs*MaxElementDofs)
		for s := lo; s < hi; s++ {
			n, rank := matrices[s].Dofs, matrices[s].Dofs-rigid
			if len(matrices[s].films) > 0 {
				rank = n
			}
			matrices[s].unpack(k, 1-m.SoftKill)
			factors[s] = pivotedCholesky(dense.Shape(k[:n*n], n, n), rank)
		}
	})
	return factors
}

// pivotedCholesky factors a semidefinite matrix of known rank, and destroys it.
// Knowing the rank spares us from telling rigid motions from soft ones by size.
func pivotedCholesky(k dense.Matrix, rank int) ElementFactor {
	ht := dense.New(rank, k.Cols)
	column := make([]float64, k.Rows)
	for mode := range rank {
		pivot := 0
		for i := range k.Rows {
			if k.At(i, i) > k.At(pivot, pivot) {
				pivot = i
			}
		}
		if k.At(pivot, pivot) <= 0 {
			break // a sliver, whose remaining modes are lost in rounding
		}
		floats.ScaleTo(column, 1/math.Sqrt(k.At(pivot, pivot)), k.Col(pivot))
		for j := range k.Cols {
			ht.Set(mode, j, column[j])
			floats.AddScaled(k.Col(j), -column[j], column) // k −= hhᵀ
			k.Set(pivot, j, 0)
		}
		clear(k.Col(pivot))
	}
	return ht
}
