package sensitivity

import (
	"slices"

	"fvsa/stages/internal/dense"
	"fvsa/stages/internal/fem"
)

// The sizes of an elastic Quad4: dofs and modes, and their packed triangles.
const (
	quadDofs, quadSlots   = 8, 36
	quadModes, quadPacked = 5, 15
)

// quads is woodbury for a stretch of congruent elastic Quad4, which is nearly
// all of a plane grid. A is linear in the element's entries of K⁻¹, so one dense
// product gives it for a whole batch, and what is left is unrolled.
type quads struct {
	*local
	congruence [quadPacked * quadSlots]float64 // from packed Z to packed HᵀZH
	z          [quadBatch * quadSlots]float64
	a          [quadBatch * quadPacked]float64
	u          [quadBatch * quadDofs]float64
	v          [quadBatch * quadModes]float64
	diagonal   [quadDofs]float64 // of k
}

const quadBatch = 32

// congruentQuads reports whether quads can take the elements lo to hi.
func (l *local) congruentQuads(lo, hi int) bool {
	ht, classes := l.factors.Whole(lo), l.model.ElementMatrices().Of
	differs := func(class int32) bool { return class != classes[lo] }
	return l.loads == nil && l.transfers == nil &&
		ht.Cols == quadDofs && ht.Rows == quadModes && !slices.ContainsFunc(classes[lo:hi], differs)
}

// exactQuads sets α for the elements lo to hi. It hands to careful the few on
// which rounding may have told, and the condensed voids.
func (l *local) exactQuads(alpha []float64, lo, hi int, careful func(e int)) {
	q, ht := quads{local: l}, *l.factors.Whole(lo)
	q.prepare(ht, l.model.ElementMatrix(lo))
	for first := lo; first < hi; first += quadBatch {
		for first < hi && l.factors.IsLeftOut(first) {
			first++
		}
		if first == hi {
			break
		}
		n := min(quadBatch, hi-first)
		fem.Gather(q.z[:], l.slots.Span(first, first+n), l.inverse)
		dense.MulNeg(dense.Shape(q.a[:], quadPacked, n), dense.Shape(q.congruence[:], quadPacked, quadSlots),
			dense.Shape(q.z[:], quadSlots, n).Plain())
		var doubtful [quadBatch]bool
		for c, u := range l.u {
			fem.Gather(q.u[:], l.dofs.Span(first, first+n), u)
			dense.MulNeg(dense.Shape(q.v[:], quadModes, n), ht, dense.Shape(q.u[:], quadDofs, n).Plain())
			weight := l.model.Mesh.Cases[c].Weight
			for i := range n {
				value, sound := q.value(i, l.solid[first+i], weight)
				alpha[first+i] += value
				doubtful[i] = doubtful[i] || !sound
			}
		}
		for i := range n {
			if doubtful[i] || l.factors.IsCondensed(first+i) {
				careful(first + i)
			}
		}
	}
}

func (q *quads) prepare(ht fem.ElementFactor, k *fem.ElementMatrix) {
	next := 0
	for i := range quadDofs {
		q.diagonal[i] = k.Diagonal(i)
		for j := range i + 1 {
			hi, hj := ht.Col(i), ht.Col(j)
			for a := range quadModes {
				for b := range a + 1 {
					q.congruence[next] = hi[a] * hj[b]
					if j < i {
						q.congruence[next] += hj[a] * hi[b]
					}
					next++
				}
			}
		}
	}
}

// value is one load case's part of α for element i of the batch.
func (q *quads) value(i int, solid bool, weight float64) (alpha float64, sound bool) {
	a, v, s := (*[quadPacked]float64)(q.a[i*quadPacked:]), (*[quadModes]float64)(q.v[i*quadModes:]), fem.Sign(solid)
	form, gap := inverseForm(a, -s, v) // the batch holds −A
	alpha = s * weight * form / 2
	if gap >= narrowGap {
		return alpha, true
	}
	var size float64 // as in illConditioned.screen
	for j, k := range q.diagonal {
		size += k * q.z[i*quadSlots+j*(j+3)/2]
	}
	high, gap := inverseForm(a, 1-q.roundoff(size), v)
	return alpha, solid && gap > q.model.SoftKill/2 && weight*(high-form) < q.allowed(alpha)/float64(len(q.local.u))
}

// inverseForm is vᵀM⁻¹v for M = a + shift·I, by LDLᵀ, and the least pivot once
// multiplied by the shift, which is about ±1.
func inverseForm(a *[quadPacked]float64, shift float64, v *[quadModes]float64) (form, gap float64) {
	d0 := a[0] + shift
	r0 := 1 / d0
	l10, l20, l30, l40 := a[1]*r0, a[3]*r0, a[6]*r0, a[10]*r0

	d1 := a[2] + shift - l10*a[1]
	m21, m31, m41 := a[4]-l20*a[1], a[7]-l30*a[1], a[11]-l40*a[1]
	r1 := 1 / d1
	l21, l31, l41 := m21*r1, m31*r1, m41*r1

	d2 := a[5] + shift - l20*a[3] - l21*m21
	m32, m42 := a[8]-l30*a[3]-l31*m21, a[12]-l40*a[3]-l41*m21
	r2 := 1 / d2
	l32, l42 := m32*r2, m42*r2

	d3 := a[9] + shift - l30*a[6] - l31*m31 - l32*m32
	m43 := a[13] - l40*a[6] - l41*m31 - l42*m32
	r3 := 1 / d3
	l43 := m43 * r3

	d4 := a[14] + shift - l40*a[10] - l41*m41 - l42*m42 - l43*m43

	y0 := v[0]
	y1 := v[1] - l10*y0
	y2 := v[2] - l20*y0 - l21*y1
	y3 := v[3] - l30*y0 - l31*y1 - l32*y2
	y4 := v[4] - l40*y0 - l41*y1 - l42*y2 - l43*y3
	return y0*y0*r0 + y1*y1*r1 + y2*y2*r2 + y3*y3*r3 + y4*y4/d4, min(shift*d0, shift*d1, shift*d2, shift*d3, shift*d4)
}
