package sensitivity

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/internal/meshdata"
	"fvsa/stages/internal/design"
	"fvsa/stages/internal/fem"
	"fvsa/stages/internal/response"
	"fvsa/stages/internal/small"
)

// steered finds α for the merit of a design that responses steer. With w = Hᵀλ for the
// adjoint solution λ, and b the element's weight, a function of the displacements has
//
//	α = λᵀb − wᵀ(I + sA)⁻¹v,
//
// which is exact where it is linear. An eigenvalue has about vᵀ(I + sA)⁻¹v − ω² φᵀM_iφ.
// Without the inverse A is taken as 0; for densities that gives the derivative.
func steered(m *fem.Model, s problem.Sensitivity, in Input, bySystem []Input) (*table.Sensitivity, error) {
	mesh, t := m.Mesh, in.Topology
	if in.Responses == nil || in.Adjoint == nil && meshdata.HasAdjoint(mesh) || meshdata.Vibrates(mesh) &&
		(in.Modes == nil || in.Frequencies == nil || len(in.Modes.Value) != len(in.Frequencies.Value)) {
		return nil, fault.Input("this design's sensitivities need the responses, the adjoint solution, " +
			"and a mode for each frequency: run the solve stage")
	}
	solution := response.Solution{Model: m, Design: t, U: in.Displacement.Value}
	if meshdata.Vibrates(mesh) {
		solution.Frequencies = in.Frequencies.Value
	}
	terms := response.TermsOf(solution, in.Responses.Rows)
	out := &table.Sensitivity{Iteration: t.Iteration, Alpha: terms.Own, Connective: make([]bool, len(t.Solid))}
	for i, system := range m.Systems {
		j := &meritJob{job: newJob(system.Model, s, bySystem[i]), cases: system.Cases, terms: terms, out: out}
		if in.Adjoint != nil {
			j.adjoint = fem.Pick(in.Adjoint.Value, system.Cases)
		}
		for k, weight := range terms.PerEigenvalue {
			if weight != 0 && slices.Contains(system.Cases, meshdata.VibratingCase(mesh)) {
				j.modes = append(j.modes, mode{in.Modes.Value[k], response.Eigenvalue(solution.Frequencies[k]), weight})
			}
		}
		j.run()
	}
	scaleVoids(out, t, s.VoidFactor)
	return out, nil
}

// meritJob is one system's part. The columns of its v are the load cases, their
// adjoint solutions and the modes.
type meritJob struct {
	*job
	cases   []int // of the whole mesh
	adjoint [][]float64
	modes   []mode
	terms   *response.Terms
	touched []bool // by node: it belongs to material
	out     *table.Sensitivity
}

type mode struct {
	shape              []float64
	eigenvalue, weight float64
}

func (j *meritJob) run() {
	j.u = slices.Concat(j.u, j.adjoint)
	for _, m := range j.modes {
		j.u = append(j.u, m.shape)
	}
	everywhere := j.design.Density != nil || j.model.SoftKill >= design.BearingSoftKill
	j.touched = slices.Repeat([]bool{everywhere}, len(j.model.Mesh.Nodes))
	for e, solid := range j.solid {
		for i := 0; solid && i < len(j.model.Mesh.Elements[e].Nodes); i++ {
			j.touched[j.model.Mesh.Elements[e].Nodes[i]] = true
		}
	}
	j.stretches(func(l *local, lo, hi int) {
		for c := range j.adjoint { // a case's weight is no part of these responses
			l.roots = append(l.roots, 1/l.roots[c])
		}
		l.roots = append(l.roots, slices.Repeat([]float64{1}, len(j.modes))...)
		m := meritLocal{
			meritJob: j, l: l, patch: j.terms.NewPatch(), before: make([]float64, len(j.u)),
			kinetic: make([]float64, len(j.modes)), forces: make([]float64, fem.MaxElementDofs),
		}
		for e := lo; e < hi; e++ {
			// A void that touches no solid changes nothing.
			if slices.ContainsFunc(j.model.Mesh.Elements[e].Nodes, func(node int32) bool { return j.touched[node] }) {
				j.out.Alpha[e] += m.alpha(e)
			}
		}
	})
}

// meritLocal is one thread's work on a meritJob.
type meritLocal struct {
	*meritJob
	l       *local
	patch   *response.Patch
	before  []float64 // vᵀv of each column, before it was whitened
	kinetic []float64 // ω² φᵀM_iφ of each mode

	change, forces []float64 // on the element's dofs
}

func (m *meritLocal) alpha(e int) float64 {
	t := m.design
	if m.inverse != nil {
		return m.variation(e)
	}
	m.l.deform(e)
	if m.addInertia(e, false); t.Density == nil {
		return m.sum(e, 1, 1, 1)
	}
	var weight, inertia float64
	if m.l.loads != nil {
		_, weight = fem.MassShare(t, e)
	}
	if m.modes != nil {
		_, inertia = fem.InertiaShare(t, e)
	}
	return m.sum(e, t.Penalty*math.Pow(t.Density[e], t.Penalty-1), weight, inertia)
}

// addInertia sets the kinetic terms. A solid that goes takes its inertia force g along, as
// it does its weight; otherwise g would be left on a node that only voids hold.
func (m *meritLocal) addInertia(e int, removed bool) {
	l, g := m.l, m.forces[:len(m.l.dofs.At(e))]
	for k, mode := range m.modes {
		m.kinetic[k] = mode.eigenvalue * m.model.Inertia(g, e, mode.shape, m.touched)
		if !removed {
			continue
		}
		floats.Scale(mode.eigenvalue, g)
		for j, force := range g {
			floats.AddScaled(l.v.Col(len(m.cases)+len(m.adjoint)+k), -force, l.product.Col(len(m.u)+j))
			m.kinetic[k] -= force * floats.Dot(l.gathered.Col(len(m.u)+j), g)
		}
	}
}

func (m *meritLocal) square(c int) float64 { return floats.Dot(m.l.v.Col(c), m.l.v.Col(c)) }

// sum adds up α from the v in hand, for so much of the element's stiffness, weight and inertia.
func (m *meritLocal) sum(e int, stiffness, weight, inertia float64) float64 {
	l, cases := m.l, len(m.cases)
	alpha := m.terms.PerCompliance * (weight*l.bodyWork + stiffness*l.offset + l.sag)
	for c := range cases {
		alpha -= m.terms.PerCompliance * stiffness * m.square(c) / 2
	}
	for c, adjoint := range m.adjoint {
		alpha -= stiffness * floats.Dot(l.v.Col(c), l.v.Col(cases+c))
		if l.loads != nil && l.loads[c] != nil {
			alpha += weight * l.loads[c][e].BodyWork(l.dofs.At(e), adjoint)
		}
	}
	for k, mode := range m.modes {
		alpha += mode.weight * (stiffness*m.square(cases+len(m.adjoint)+k) - inertia*m.kinetic[k])
	}
	return alpha
}

// variation is α with the inverse in hand.
func (m *meritLocal) variation(e int) float64 {
	l, s := m.l, fem.Sign(m.solid[e])
	l.couple(e)
	m.addInertia(e, m.solid[e])
	for c := range m.before {
		m.before[c] = m.square(c)
	}
	columns, onSurface := l.v, m.patch != nil && m.patch.Take(e)
	if onSurface {
		columns = l.product
	}
	small.Whiten(l.a, columns, s, m.model.SoftKill)

	// As for the compliance, a solid is connective if its loss would swamp the whole.
	swamps := func(c int, whole float64) bool {
		return m.solid[e] && m.square(c) > whole && m.square(c)*math.Sqrt(m.model.SoftKill) > m.before[c]
	}
	connective := &m.out.Connective[e]
	for c := range m.cases {
		*connective = *connective || swamps(c, 2*m.scale)
	}
	for k, mode := range m.modes {
		*connective = *connective || swamps(len(m.cases)+len(m.adjoint)+k, mode.eigenvalue)
	}

	alpha := m.sum(e, 1, 1, 1)
	for c := 0; onSurface && !*connective && c < len(m.cases); c++ {
		m.change = m.change[:0] // of the element's own dofs: −sZH(I + sA)⁻¹v
		for j := len(m.u); j < l.product.Cols; j++ {
			m.change = append(m.change, -s*floats.Dot(l.product.Col(j), l.v.Col(c))/l.roots[c])
		}
		alpha += s * m.patch.Remainder(e, m.cases[c], m.change)
	}
	return alpha
}
