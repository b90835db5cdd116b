// Package cgm estimates the change of compliance from a switch by a few steps
// of conjugate gradients on the switched system K'u' = f, where K' = K + ΔK.
// It follows Cunha, de Almeida, Lopes and Pavanello (2021).
package cgm

import (
	"slices"
	"sync"

	"fvsa/formats/problem"
	"fvsa/internal/fault"
	"fvsa/internal/parallel"
	"fvsa/stages/internal/fem"
)

type start int

const (
	zero        start = iota // u₀ = 0, d₀ = M⁻¹f
	equilibrium              // u₀ = u, d₀ = −M⁻¹ΔKu
	direction                // u₀ = 0, d₀ = u
)

var starts = []string{zero: "zero", equilibrium: "equilibrium", direction: "direction"}

// System is a solved design, ready for estimates of any switch.
type System struct {
	model     *fem.Model
	solid     []bool
	steps     int
	start     start
	jacobi    bool
	tolerance float64

	k        matrix
	scaling  []float64 // M⁻¹ before any switch; 0 on fixed dofs, which keeps them still
	cases    []loadCase
	allNodes []int32 // for products with whole vectors
	workers  sync.Pool
}

type loadCase struct {
	weight float64
	u      []float64
	*load  // nil from equilibrium, which never looks at f
}

// Check refuses settings that make no sense, and models whose matrix is not made
// of blocks between neighbouring nodes, or whose loads change in a switch.
func Check(m *fem.Model, s problem.Sensitivity) error {
	switch {
	case !m.IsPlain():
		return fault.Input("the cgm method needs fixed loads, and one set of supports with no prescribed values, " +
			"constraints or films: use woodbury, which is exact, or foci")
	case s.Steps < 1:
		return fault.Input("sensitivity.steps is %d: use 1 or more", s.Steps)
	case s.Preconditioner != "none" && s.Preconditioner != "jacobi":
		return fault.Input("sensitivity.preconditioner is %q: use none or jacobi", s.Preconditioner)
	case !slices.Contains(starts, s.Start):
		return fault.Input("sensitivity.start is %q: use zero, equilibrium or direction", s.Start)
	}
	return nil
}

// New assembles the stiffness of a design whose displacements are u.
func New(m *fem.Model, s problem.Sensitivity, solid []bool, u [][]float64) (*System, error) {
	if err := Check(m, s); err != nil {
		return nil, err
	}
	sys := &System{
		model: m, solid: solid, k: newMatrix(m, solid),
		steps: s.Steps, start: start(slices.Index(starts, s.Start)),
		jacobi: s.Preconditioner == "jacobi", tolerance: s.Tolerance,
	}
	sys.scaling = make([]float64, m.Mesh.Dofs())
	for dof, fixed := range m.Fixed() {
		switch {
		case fixed:
		case sys.jacobi:
			sys.scaling[dof] = 1 / sys.k.diagonalAt(dof/sys.k.width, dof%sys.k.width)
		default:
			sys.scaling[dof] = 1
		}
	}
	for c := range u {
		sys.cases = append(sys.cases, loadCase{weight: m.Mesh.Cases[c].Weight, u: u[c]})
	}
	if sys.start != equilibrium {
		for node := range m.Mesh.Nodes {
			sys.allNodes = append(sys.allNodes, int32(node))
		}
		for c, f := range m.Loads() {
			sys.cases[c].load = sys.newLoad(f, u[c])
		}
	}
	sys.workers.New = func() any { return newWorker(sys) }
	return sys, nil
}

// Each calls task for every i in [0, n) in parallel, with a worker to use meanwhile.
func (sys *System) Each(n int, task func(w *Worker, i int)) {
	parallel.Ranges(n, 128, func(lo, hi int) {
		w := sys.workers.Get().(*Worker)
		for i := lo; i < hi; i++ {
			task(w, i)
		}
		sys.workers.Put(w)
	})
}

// flat reports that a direction has no curvature dᵀK'd left to divide by.
func flat(curvature float64) bool { return curvature < 0x1p-900 }
