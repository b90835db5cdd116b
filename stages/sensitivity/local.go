package sensitivity

import (
	"math"

	"fvsa/internal/cell"
	"fvsa/stages/internal/dense"
	"fvsa/stages/internal/fem"
	"fvsa/stages/internal/small"
)

// local reduces one element after another to v = Hᵀu and A = HᵀK⁻¹H, without
// allocating. Each thread has its own.
type local struct {
	*job
	small.Workspace
	class       []int32
	factors     []fem.ElementFactor
	dofs, slots cell.Lists
	scale       []float64 // the square root of each load case's weight

	gathered dense.Matrix // [u Z]: the element's part of the displacements and of K⁻¹
	product  dense.Matrix // −Hᵀ[u Z]
	v, a     dense.Matrix // the sign of v is of no account
}

func (j *job) newLocal() *local {
	l := &local{job: j, class: j.model.ElementMatrices().Of, factors: j.model.ElementFactors(), dofs: j.model.Dofs()}
	if j.inverse != nil {
		l.slots = j.model.Slots()
	}
	for _, c := range j.model.Mesh.Cases {
		l.scale = append(l.scale, math.Sqrt(c.Weight))
	}
	return l
}

// take gathers an element's displacements, and returns its factor.
func (l *local) take(e int) *fem.ElementFactor {
	ht, cases := &l.factors[l.class[e]], len(l.u)
	if n, rank := ht.Cols, ht.Rows; n != l.gathered.Rows {
		l.gathered.Reshape(n, cases+n)
		l.product.Reshape(rank, cases+n)
		l.a.Reshape(rank, rank)
		l.v = l.product.View(0, 0, rank, cases)
	}
	dofs := l.dofs.At(e)
	for c, u := range l.u {
		col, scale := l.gathered.Data[c*len(dofs):][:len(dofs)], l.scale[c]
		for i, dof := range dofs {
			col[i] = scale * u[dof]
		}
	}
	return ht
}

// deform sets v.
func (l *local) deform(e int) {
	ht := l.take(e)
	dense.MulNeg(l.v, *ht, l.gathered.Plain())
}

// couple sets v and a.
func (l *local) couple(e int) {
	ht, cases := l.take(e), len(l.u)
	n := ht.Cols
	gatherSymmetric(l.gathered.Data[cases*n:], n, l.slots.At(e), l.inverse)
	dense.MulNeg(l.product, *ht, l.gathered.Plain())
	dense.MulNeg(l.a, l.product.View(0, cases, ht.Rows, n), ht.Transposed())
}

// energy is C_i = ½ vᵀv.
func (l *local) energy() (sum float64) {
	for _, value := range l.v.Data[:l.v.Rows*l.v.Cols] {
		sum += value * value
	}
	return sum / 2
}

// spectrum sets v and a, and decomposes them.
func (l *local) spectrum(e int) *small.Spectrum {
	l.couple(e)
	return l.Spectrum(l.a, l.v, l.solid[e], l.model.SoftKill)
}

// gatherSymmetric fills an n×n matrix from the slots of its lower triangle.
func gatherSymmetric(z []float64, n int, slots []int32, values []float64) {
	for i := range n {
		row := z[i*n:][:i+1]
		for j, slot := range slots[:len(row)] {
			var value float64 // on a fixed dof
			if uint(slot) < uint(len(values)) {
				value = values[slot]
			}
			row[j], z[j*n+i] = value, value
		}
		slots = slots[len(row):]
	}
}
