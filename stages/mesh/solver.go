package mesh

import (
	"math"

	"fvsa/formats/problem"
	"fvsa/internal/fault"
	"fvsa/internal/method"
	"fvsa/internal/phase"
	"fvsa/internal/solver"
)

// The automatic choice goes by the flops of a factorisation of the whole mesh. It
// never looks at the machine, so a problem takes the same path everywhere.
const (
	leastForActive    = 2e9   // below it, ordering each design costs what it saves
	leastForMultigrid = 1.5e5 // for each dof: about what a multigrid solve takes as long for
	mostForWhole      = 150e9 // beyond it, one exact iteration of a solid mesh outweighs many others
	mostForRepeated   = 400e9 // where a factor serves many solves; beyond it, it would take too much memory
	mostForActive     = 2e12  // for a design at the target volume
)

// methodFor is the problem's solver.method, with auto decided.
func (s sizes) methodFor(p *problem.Problem) string {
	if stated := p.Solver.Method; stated != "" && stated != solver.Auto {
		return stated
	} else if stated == "" && phase.IsPaper(p.Update.Rule) || method.Named(p.Sensitivity.Method).WholeMatrix {
		return solver.Direct
	}
	flops, condenses := s.flops(), p.Material.SoftKill <= solver.MostSoftKill
	oneMultigrid := leastForMultigrid * s.perNode * s.nodes
	switch {
	case flops < leastForActive, flops < oneMultigrid && !condenses:
		return solver.Direct
	case flops < oneMultigrid, flops < min(s.solves*oneMultigrid, mostForRepeated):
		return solver.Active
	case flops < mostForWhole:
		return solver.Mixed
	case condenses && flops*activeShare(p, 2.5) < mostForActive:
		return solver.Lean
	}
	return solver.Multigrid
}

// solvesOf is about how many a problem's iteration takes, for each that the stiffest design would.
func solvesOf(in Input) float64 {
	p, modes, solves := in.Problem, 0, 1.0
	if in.Part != nil {
		modes = in.Part.Modes
	}
	if phase.HasGoals(p.Objective.Kind, len(p.Limits)) {
		solves++ // for the adjoint
	}
	if modes > 0 || asksForFrequency(p) {
		solves += 3 * float64(max(modes, 3))
	}
	return solves
}

// activeShare is the part of the whole mesh's cost that a design at the target volume
// has. Its separators are small, so that goes as a power of the volume.
func activeShare(p *problem.Problem, power float64) float64 {
	return math.Pow(phase.ExpectedVolume(p.Objective.Kind, p.Update.Volume), power)
}

var solverNotes = map[string]string{
	solver.Active:    "a factorisation without the voids for 0/1 designs, and of the whole mesh for the others",
	solver.Mixed:     "multigrid for densities, and a factorisation without the voids for 0/1 designs",
	solver.Lean:      "multigrid while the design is dense, and then a factorisation without the voids",
	solver.Multigrid: "multigrid throughout, as even a factorisation without the voids is out of reach",
}

// chooseSolver decides solver.method, and says where that makes the sensitivities estimates.
func (b *builder) chooseSolver() error {
	p := b.Problem
	chosen := sizesOf(Input{Problem: p, Part: b.part, Solids: b.solids}).methodFor(p)
	switch {
	case chosen != solver.Direct && method.Named(p.Sensitivity.Method).WholeMatrix:
		return fault.Input("sensitivity.method = %q works on the whole matrix, which solver.method = %q does not keep; "+
			`set solver.method = "direct", or use another sensitivity.method`, p.Sensitivity.Method, chosen)
	case chosen == p.Solver.Method, chosen == solver.Direct && p.Solver.Method == "":
	case chosen == solver.Direct:
		p.Solver.Method = chosen
	default:
		p.Solver.Method = chosen
		b.note("solver.method: using %q, which is %s", chosen, solverNotes[chosen])
	}
	if chosen == solver.Direct {
		return nil
	}
	if p.Material.SoftKill > solver.MostSoftKill {
		b.note("material.soft_kill is above %g, so no solve can leave out the voids", solver.MostSoftKill)
	}
	if solver.PathOf(chosen, solver.Whole).Iterative() && p.Sensitivity.NeedsInverse() {
		b.note("iteration 0 is solved iteratively, so its sensitivities are estimates, " +
			"as are those of any iteration whose solver in the history is multigrid")
	}
	return nil
}
