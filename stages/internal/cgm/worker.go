package cgm

import (
	"slices"

	"fvsa/stages/internal/dense"
	"fvsa/stages/internal/fem"
)

// Worker holds the vectors of one thread. Those of full length are zero between
// estimates, so that an estimate costs only as much as the patch it reaches.
type Worker struct {
	*System
	factors *fem.ElementFactors

	switched []float64 // M⁻¹ of K'
	y        []float64 // full length; the residual of the closed forms
	patch    []int32   // the nodes on which vectors may be non-zero
	reach    []int32   // its dofs, the element's first; for the closed forms
	iteration

	// The element in hand, and short vectors on its dofs.
	nodes   []int32
	dofs    []int32
	ht      fem.ElementFactor
	sign    float64
	b, z, v []float64
	saved   []float64 // room to keep b while it is overwritten
}

func newWorker(sys *System) *Worker {
	onElement := func() []float64 { return make([]float64, fem.MaxElementDofs) }
	return &Worker{
		System: sys, factors: sys.model.ElementFactors(),
		switched: slices.Clone(sys.scaling), y: make([]float64, len(sys.scaling)),
		b: onElement(), z: onElement(), v: onElement(), saved: onElement(),
	}
}

// take makes e the element in hand.
func (w *Worker) take(e int) {
	w.nodes = w.model.Mesh.Elements[e].Nodes
	w.dofs = w.model.Dofs().At(e)
	w.ht, w.sign = *w.factors.Of(e), fem.Sign(w.solid[e])
	w.b, w.z, w.v = w.b[:len(w.dofs)], w.z[:len(w.dofs)], w.v[:w.ht.Rows]
}

// precondition brings the switch of element e, the one in hand, into M.
func (w *Worker) precondition(e int) {
	if !w.jacobi {
		return
	}
	k, change := w.model.ElementMatrix(e), w.sign*(1-w.model.SoftKill)
	for i, dof := range w.dofs {
		// 1/(1/m + Δk) with one division. No switch leaves less than ε of a diagonal entry.
		m := w.switched[dof]
		w.switched[dof] = m / max(1+m*change*k.Diagonal(i), w.model.SoftKill)
	}
}

// restore undoes precondition for the element in hand.
func (w *Worker) restore() {
	for _, dof := range w.dofs {
		w.switched[dof] = w.scaling[dof]
	}
}

// gather sets z to the part of x on the element.
func (w *Worker) gather(x []float64) { fem.Gather(w.z, w.dofs, x) }

// deform sets v = −Hᵀz and returns zᵀΔKz. Going through H loses far less to a
// large rigid motion in z than a product with K_i would.
func (w *Worker) deform() float64 {
	dense.MulNeg(dense.Shape(w.v, len(w.v), 1), w.ht, dense.Operand{Data: w.z, RowStep: 1})
	return w.sign * dot(w.v, w.v)
}

// force sets b = sΔKz = K_i z, once deform has seen z.
func (w *Worker) force() {
	dense.MulNeg(dense.Shape(w.b, 1, len(w.b)), dense.Shape(w.v, 1, len(w.v)), w.ht.Plain())
}

// addSwitch adds ΔKz to a full-length y, and returns zᵀΔKz.
func (w *Worker) addSwitch(y []float64) float64 {
	energy := w.deform()
	w.force()
	for i, dof := range w.dofs {
		y[dof] += w.sign * w.b[i]
	}
	return energy
}

func dot(a, b []float64) (sum float64) {
	b = b[:len(a)]
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

// dotOn is aᵀb over some dofs of two full-length vectors.
func dotOn(dofs []int32, a, b []float64) (sum float64) {
	for _, dof := range dofs {
		sum += a[dof] * b[dof]
	}
	return sum
}
