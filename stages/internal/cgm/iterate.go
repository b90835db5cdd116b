package cgm

import (
	"gonum.org/v1/gonum/floats"

	"fvsa/stages/internal/fem"
)

// iteration is the state of conjugate gradients on a patch that grows by one
// ring of elements a step, until it covers the mesh.
type iteration struct {
	g, d, e []float64 // gradient, direction and K'd
	probe   []float64 // ΔC = offset + probeᵀu_m
	inPatch []bool    // by node
	free    []int32   // the free dofs of the patch
	grown   int       // how many nodes of the patch have all their neighbours in it
	trace   []float64
}

// Trace estimates ΔC for a switch of a whole set: at u₀, and then after each step
// until they end. The result is good until the next call.
func (w *Worker) Trace(set []int) Trace {
	if w.inPatch == nil {
		vector := func() []float64 { return make([]float64, len(w.y)) }
		w.iteration = iteration{
			g: vector(), d: vector(), e: vector(), probe: vector(), inPatch: make([]bool, len(w.model.Mesh.Nodes)),
		}
	}
	for _, e := range set {
		w.take(e)
		w.precondition(e)
	}
	w.trace = append(w.trace[:0], 0)
	for i := range w.cases {
		w.addCase(set, &w.cases[i])
	}
	floats.CumSum(w.trace, w.trace)
	for _, e := range set {
		w.take(e)
		w.restore()
	}
	return w.trace
}

// Trace is a list of estimates, by the number of steps taken.
type Trace []float64

// After is the estimate if at most so many steps are allowed.
func (t Trace) After(steps int) float64 { return t[min(steps, len(t)-1)] }

// addCase adds to the trace what each step gains in one load case.
func (w *Worker) addCase(set []int, c *loadCase) {
	w.trace[0] += c.weight * w.begin(set, c)
	for step := range w.steps {
		gain, moved := w.step(set)
		if !moved {
			break
		}
		if step+1 == len(w.trace) {
			w.trace = append(w.trace, 0)
		}
		w.trace[step+1] += c.weight * gain
	}
	w.clearPatch()
}

// begin sets g, d and the probe, and returns the estimate at u₀.
func (w *Worker) begin(set []int, c *loadCase) (change float64) {
	w.patch = w.patch[:0]
	for _, e := range set {
		w.include(w.model.Mesh.Elements[e].Nodes)
	}
	switch w.start {
	case equilibrium: // ΔC = −½ uᵀΔK u_m
		change = -w.addSwitches(w.g, set, c.u) / 2
		for _, i := range w.free {
			w.probe[i], w.d[i] = -w.g[i]/2, -w.switched[i]*w.g[i]
		}
	case zero: // ΔC = ½ fᵀ(u_m − u)
		w.include(c.nodes)
		change = -c.fu / 2
		for _, i := range w.free {
			w.probe[i], w.g[i], w.d[i] = c.f[i]/2, -c.f[i], w.switched[i]*c.f[i]
		}
	case direction: // ΔC as from equilibrium
		w.include(w.allNodes)
		w.addSwitches(w.probe, set, c.u)
		for _, i := range w.free {
			w.probe[i], w.g[i], w.d[i] = -w.probe[i]/2, -c.f[i], c.u[i]
		}
	}
	return change
}

// step takes one step, unless it is time to stop, and returns what it adds to ΔC.
func (w *Worker) step(set []int) (gain float64, moved bool) {
	if w.tolerance > 0 && w.converged(dotOn(w.free, w.g, w.g)) {
		return 0, false
	}
	w.grow()
	w.k.rows(w.e, w.patch, w.d)
	w.addSwitches(w.e, set, w.d)
	g, d, e, switched := w.g, w.d, w.e, w.switched
	var curvature, slope, probed float64
	for _, i := range w.free {
		curvature += d[i] * e[i]
		slope += d[i] * g[i]
		probed += d[i] * w.probe[i]
	}
	if flat(curvature) {
		return 0, false
	}
	mu := -slope / curvature
	var overlap float64 // eᵀq, with q = M⁻¹g
	for _, i := range w.free {
		g[i] += mu * e[i]
		overlap += e[i] * switched[i] * g[i]
	}
	beta := overlap / curvature
	for _, i := range w.free {
		d[i] = beta*d[i] - switched[i]*g[i]
	}
	return mu * probed, true
}

// addSwitches adds ΔKx to y, and returns xᵀΔKx.
func (w *Worker) addSwitches(y []float64, set []int, x []float64) (energy float64) {
	for _, e := range set {
		w.take(e)
		w.gather(x)
		energy += w.addSwitch(y)
	}
	return energy
}

// include adds nodes to the patch.
func (w *Worker) include(nodes []int32) {
	width := int32(w.k.width)
	for _, node := range nodes {
		if w.inPatch[node] {
			continue
		}
		w.inPatch[node], w.patch = true, append(w.patch, node)
		for dof := width * node; dof < width*(node+1); dof++ {
			if w.scaling[dof] != 0 {
				w.free = append(w.free, dof)
			}
		}
	}
}

// grow adds a ring to the patch.
func (w *Worker) grow() {
	rim := w.patch[w.grown:]
	w.grown = len(w.patch)
	for _, node := range rim {
		w.include(w.k.neighbours.At(int(node)))
	}
}

func (w *Worker) clearPatch() {
	w.free = fem.AppendDofs(w.free[:0], w.patch, w.k.width) // the fixed ones too
	for _, i := range w.free {
		w.g[i], w.d[i], w.e[i], w.probe[i] = 0, 0, 0, 0
	}
	for _, node := range w.patch {
		w.inPatch[node] = false
	}
	w.free, w.grown = w.free[:0], 0
}
