package cgm

import "fvsa/stages/internal/fem"

// ClosedSteps is how many steps have a closed form.
//
// The first step goes a length μ along d₀, whose curvature is κ = d₀ᵀK'd₀, and
// leaves a gradient μy. From every start y is a·f + c·r (see load) plus a part
// within one ring of the element. So all that the second step needs is a few
// global numbers, found once, and a correction from that ring.
const ClosedSteps = 2

func (w *Worker) closedForm(e int) (change float64) {
	w.take(e)
	w.precondition(e)
	w.patch = append(append(w.patch[:0], w.nodes...), w.model.Rings().At(e)...)
	w.reach = fem.AppendDofs(w.reach[:0], w.patch, w.k.width)
	for i := range w.cases {
		c := &w.cases[i]
		switch w.start {
		case equilibrium:
			change += c.weight * w.fromEquilibrium(c)
		case zero:
			change += c.weight * w.fromZero(c)
		case direction:
			change += c.weight * w.fromDirection(c)
		}
		for _, dof := range w.reach {
			w.y[dof] = 0
		}
	}
	w.restore()
	return change
}

// fromEquilibrium solves K'x = b = K_i u from x = 0. Then u_m = u − s·x, and
// ΔC = −½ uᵀΔKu + ½ bᵀx.
func (w *Worker) fromEquilibrium(c *loadCase) float64 {
	w.gather(c.u)
	change := -w.deform() / 2
	w.force()
	b := w.saved[:copy(w.saved, w.b)]
	var slope, norm float64
	for i, dof := range w.dofs {
		w.z[i] = w.switched[dof] * b[i] // d₀
		slope += w.z[i] * b[i]
		if w.switched[dof] != 0 {
			norm += b[i] * b[i]
		}
	}
	w.k.addColumns(w.y, w.nodes, w.z)
	w.addSwitch(w.y) // y = K'd₀
	kappa := w.onElement(w.y)
	if w.converged(norm) || flat(kappa) {
		return change
	}
	inverse := kappa / slope
	for i, dof := range w.dofs {
		w.y[dof] -= b[i] * inverse
	}
	return change + w.twoSteps(slope, kappa, global{})/2
}

// fromZero solves K'x = f from x = 0, where d₀ is p but on the element.
func (w *Worker) fromZero(c *loadCase) float64 {
	for i, dof := range w.dofs {
		w.z[i] = (w.switched[dof] - w.scaling[dof]) * c.f[dof] // d₀ − p
	}
	w.k.addColumns(w.y, w.nodes, w.z)
	slope := c.scaled.aa + w.onElement(c.f)
	kappa := c.curvature.aa + 2*w.onElement(c.r) + w.onElement(w.y)
	for i, dof := range w.dofs {
		w.z[i] = w.switched[dof] * c.f[dof] // d₀
	}
	kappa += w.addSwitch(w.y) // r + y = K'd₀
	if w.converged(c.norm.aa) || flat(kappa) {
		return -c.fu / 2
	}
	return (w.twoSteps(slope, kappa, global{c.load, -kappa / slope, 1}) - c.fu) / 2
}

// fromDirection starts along u, for which K'u = f + ΔKu, and gives −½ uᵀΔKu_m.
func (w *Worker) fromDirection(c *loadCase) float64 {
	w.gather(c.u)
	energy := w.addSwitch(w.y) // uᵀΔKu
	kappa := c.fu + energy
	if w.converged(c.norm.aa) || flat(kappa) {
		return 0
	}
	mu, part := c.fu/kappa, global{c.load, -energy / c.fu, 0}
	if w.stopsAfterOne(mu, part) {
		return -mu * energy / 2
	}
	gamma, curvature := w.secondDirection(part)
	onSwitch := w.sign * dot(w.b, w.z)                     // uᵀΔKq
	onLoad := part.a*c.scaled.aa + dotOn(w.dofs, c.f, w.y) // fᵀq
	beta := (onLoad + onSwitch) / kappa                    // d₁ = q − βu
	curvature -= beta * beta * kappa
	if flat(curvature) {
		return -mu * energy / 2
	}
	return -mu * (energy - gamma/curvature*(onSwitch-beta*energy)) / 2
}

// global is the part a·f + c·r of the vector y, whose local part is in
// Worker.y. It is nothing if load is nil.
type global struct {
	*load
	a, c float64
}

func (g global) at(dof int32) float64 { return g.a*g.f[dof] + g.c*g.r[dof] }

// twoSteps is bᵀx after the steps on K'x = b, given slope = bᵀd₀ for d₀ = M⁻¹b.
func (w *Worker) twoSteps(slope, kappa float64, part global) float64 {
	var gamma, curvature float64
	if !w.stopsAfterOne(slope/kappa, part) {
		gamma, curvature = w.secondDirection(part)
	}
	return gain(slope, kappa, gamma, curvature)
}

// gain is that bᵀx from its four numbers. The last two are those of
// secondDirection, or 0 for one step only.
func gain(slope, kappa, gamma, curvature float64) float64 {
	if flat(kappa) {
		return 0
	}
	mu := slope / kappa
	curvature -= gamma * (gamma / kappa) // once q is made conjugate to d₀
	if flat(curvature) {
		return mu * slope
	}
	return mu*slope + mu*gamma*(mu*gamma/curvature)
}

// secondDirection returns yᵀq and qᵀK'q for q = M⁻¹y. It leaves q on the element
// in z, and the local part of q in Worker.y.
func (w *Worker) secondDirection(part global) (gamma, curvature float64) {
	y, switched := w.y, w.switched
	if part.load == nil {
		for _, dof := range w.reach {
			q := switched[dof] * y[dof]
			gamma += q * y[dof]
			y[dof] = q
		}
		w.gather(y)
		return gamma, w.k.quadratic(w.patch, y) + w.deform()
	}
	gamma, curvature = part.scaled.at(part.a, part.c), part.curvature.at(part.a, part.c)
	for i, dof := range w.reach {
		far := part.at(dof)
		q, farQ := switched[dof]*(far+y[dof]), w.scaling[dof]*far
		gamma += q*(far+y[dof]) - farQ*far
		y[dof] = q - farQ
		curvature += 2 * y[dof] * (part.a*part.r[dof] + part.c*part.w[dof])
		if i < len(w.z) {
			w.z[i] = q
		}
	}
	return gamma, curvature + w.k.quadratic(w.patch, y) + w.deform()
}

// stopsAfterOne reports whether the gradient μy ends the steps, or their limit does.
func (w *Worker) stopsAfterOne(mu float64, part global) bool {
	if w.steps == 1 || w.tolerance == 0 {
		return w.steps == 1
	}
	var norm float64
	for _, dof := range w.reach {
		if w.scaling[dof] != 0 {
			norm += w.y[dof] * w.y[dof]
			if part.load != nil {
				norm += 2 * w.y[dof] * part.at(dof)
			}
		}
	}
	if part.load != nil {
		norm += part.norm.at(part.a, part.c)
	}
	return w.converged(mu * mu * norm)
}

// converged tests ‖g‖².
func (w *Worker) converged(normSquared float64) bool {
	return normSquared < w.tolerance*w.tolerance
}

// onElement is zᵀx for a full-length x.
func (w *Worker) onElement(x []float64) (sum float64) {
	for i, dof := range w.dofs {
		sum += w.z[i] * x[dof]
	}
	return sum
}
