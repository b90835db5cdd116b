package sensitivity

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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
	dofs, slots cell.Lists
	transfers   []*fem.Transfer
	loads       [][]fem.ElementLoad // nil if no case has any
	roots       []float64           // the square root of each load case's weight

	gathered dense.Matrix // [u Z]: the element's part of the displacements and of K⁻¹
	product  dense.Matrix // −Hᵀ[u Z]
	v, a     dense.Matrix // the sign of v is of no account

	// What an element's own loads add to α, beside their part in v: the work
	// of its weight, the offset of its strain at rest, and s·½ bᵀZb.
	bodyWork, offset, sag float64
	onUnknowns, half      dense.Matrix // Z and −TZ of an element with a transfer
}

func (j *job) newLocal() *local {
	l := &local{job: j, dofs: j.model.Dofs()}
	if j.inverse != nil {
		l.slots, l.transfers = j.model.Slots(), j.model.Transfers()
	}
	loads := j.model.ElementLoads()
	if slices.ContainsFunc(loads, func(own []fem.ElementLoad) bool { return own != nil }) {
		l.loads = loads
	}
	for _, c := range j.model.Mesh.Cases {
		l.roots = append(l.roots, math.Sqrt(c.Weight))
	}
	return l
}

// take gathers an element's displacements, and returns its factor.
func (l *local) take(e int) *fem.ElementFactor {
	ht, cases := l.factors.Of(e), len(l.u)
	if n, rank := ht.Cols, ht.Rows; n != l.gathered.Rows || rank != l.a.Rows {
		l.gathered.Reshape(n, cases+n)
		l.product.Reshape(rank, cases+n)
		l.a.Reshape(rank, rank)
		l.v = l.product.View(0, 0, rank, cases)
	}
	dofs := l.dofs.At(e)
	for c, u := range l.u {
		col, scale := l.gathered.Data[c*len(dofs):][:len(dofs)], l.roots[c]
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
	l.addLoads(e, false)
}

// couple sets v and a.
func (l *local) couple(e int) {
	ht, cases := l.take(e), len(l.u)
	n := ht.Cols
	if l.transfers != nil && l.transfers[e] != nil {
		l.gatherThrough(l.gathered.View(0, cases, n, n), l.transfers[e].T, l.slots.At(e))
	} else {
		gatherSymmetric(l.gathered.Data[cases*n:], n, l.slots.At(e), l.inverse)
	}
	dense.MulNeg(l.product, *ht, l.gathered.Plain())
	dense.MulNeg(l.a, l.product.View(0, cases, ht.Rows, n), ht.Transposed())
	l.addLoads(e, true)
}

// gatherThrough sets z = TZTᵀ.
func (l *local) gatherThrough(z, t dense.Matrix, slots []int32) {
	l.onUnknowns.Reshape(t.Cols, t.Cols)
	l.half.Reshape(t.Rows, t.Cols)
	gatherSymmetric(l.onUnknowns.Data, t.Cols, slots, l.inverse)
	dense.MulNeg(l.half, t, l.onUnknowns.Plain())
	dense.MulNeg(z, l.half, t.Transposed())
}

// addLoads measures v from the element's state of rest. With the inverse in hand,
// it also adds s·HᵀZb, the deformation from gaining or losing its own weight b.
func (l *local) addLoads(e int, coupled bool) {
	l.bodyWork, l.offset, l.sag = 0, 0, 0
	for c, loads := range l.loads {
		if loads == nil {
			continue
		}
		load, v, root, s := &loads[e], l.v.Col(c), l.roots[c], fem.Sign(l.solid[e])
		l.bodyWork += root * root * load.BodyWork(l.dofs.At(e), l.u[c])
		l.offset += root * root * load.Offset
		floats.AddScaled(v[:len(load.Rest)], root, load.Rest)
		for j := 0; j < len(load.Body) && coupled; j++ {
			floats.AddScaled(v, s*root*load.Body[j], l.product.Col(len(l.u)+j))
			l.sag += s * root * root * load.Body[j] * floats.Dot(l.gathered.Col(len(l.u)+j), load.Body) / 2
		}
	}
}

// ownPart is the part of α that does not go through v.
func (l *local) ownPart() float64 { return l.bodyWork + l.offset + l.sag }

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
