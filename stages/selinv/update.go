package selinv

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"fvsa/formats/table"
	"fvsa/internal/parallel"
	"fvsa/stages"
	"fvsa/stages/internal/dense"
	"fvsa/stages/internal/fem"
)

// Limits on the update's dense matrices, far beyond where it stops paying.
const (
	mostColumns = 2000
	mostEntries = 1 << 25
)

// Update finds the selective inverse of k, the stiffness of the design now, by
// a low-rank change to previous, that of the design before. It checks the
// result, and inverts afresh if it falls short; fallback then says why.
//
// The result agrees with Run's to rounding, not to the last bit.
func Update(
	m *stages.Model, k *table.Matrix, now, before *table.Topology, previous *table.Matrix,
) (z *table.Matrix, fallback string, err error) {
	if now.Density != nil || before.Density != nil || now.SoftKill != before.SoftKill {
		z, err = Run(m, k)
		return z, "the designs differ by more than some switches", err
	}
	if fem.For(m, before).Path().Condensed() || fem.For(m, now).Path().Condensed() {
		z, err = Run(m, k)
		return z, "an update needs the voids, which solver.method leaves out", err
	}
	model := fem.For(m, now)
	if len(model.Systems) > 1 || len(model.Mesh.References) > 0 || model.Transfers() != nil {
		z, err = Run(m, k)
		return z, "an update needs one set of supports and no constraints", err
	}
	for _, err := range []error{
		model.CheckTopology(now), model.CheckTopology(before), model.CheckMatrix("previous selective inverse", previous),
	} {
		if err != nil {
			return nil, "", err
		}
	}
	factor, err := model.Inverter(k)
	if err != nil {
		return nil, "", err
	}
	set, signs := switches(model, now.Solid, before.Solid)
	z = &table.Matrix{Pattern: k.Pattern, Value: slices.Clone(previous.Value)}
	if len(signs) > mostColumns || len(signs)*model.Mesh.Dofs() > mostEntries {
		fallback = fmt.Sprintf("%d elements switched, too many for an update", len(set))
	} else {
		p := newProbes(model, set)
		solutions, err := model.SolveModes(factor, set, p.columns...)
		if err != nil {
			return nil, "", err
		}
		if len(set) == 0 || correct(z, model, set, signs, solutions) {
			fallback = verify(model, k, z, p)
		} else {
			fallback = "the switch is too nearly singular for an update"
		}
	}
	if fallback != "" {
		factor.Invert(z.Value)
	}
	return z, fallback, nil
}

// switches lists the elements that changed, and the diagonal of D.
func switches(m *fem.Model, now, before []bool) (set []int, signs []float64) {
	for e := range now {
		if now[e] != before[e] {
			set = append(set, e)
			signs = append(signs, slices.Repeat([]float64{fem.Sign(before[e])}, m.ElementFactor(e).Rows)...)
		}
	}
	return set, signs
}

// correct applies Woodbury's identity from the new design back to the old, so
// that it needs only the new factor: with T = K⁻¹H, Z drops by T(D − HᵀT)⁻¹Tᵀ.
func correct(z *table.Matrix, m *fem.Model, set []int, signs []float64, solutions [][]float64) (ok bool) {
	rank, dofs := len(signs), m.Mesh.Dofs()
	core := mat.NewDense(rank, rank, nil) // HᵀT − D
	for j, solution := range solutions {
		m.Deformations(core.RawRowView(j), set, solution)
		core.RawRowView(j)[j] -= signs[j]
	}
	if core.Inverse(core) != nil {
		return false
	}
	t, w := dense.New(rank, dofs), dense.New(rank, dofs) // Tᵀ and (D − HᵀT)⁻¹Tᵀ
	parallel.Ranges(dofs, 256, func(lo, hi int) {
		for j, solution := range solutions {
			for dof := lo; dof < hi; dof++ {
				t.Set(j, dof, solution[dof])
			}
		}
		dense.MulNeg(w.View(0, lo, rank, hi-lo), dense.Shape(core.RawMatrix().Data, rank, rank),
			t.View(0, lo, rank, hi-lo).Plain())
	})
	parallel.Ranges(len(z.Value), 1<<14, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			z.Value[i] -= floats.Dot(t.Col(int(z.Pattern.Row[i])), w.Col(int(z.Pattern.Col[i])))
		}
	})
	return true
}
