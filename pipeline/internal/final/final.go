// Package final works out what an engineer asks of the design that a run
// returns: how far it bends, how hard it is stressed, and what it weighs.
package final

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"fvsa/formats/table"
	"fvsa/pipeline/internal/loader"
	"fvsa/pipeline/internal/memory"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/version"
	"fvsa/stages"
	"fvsa/stages/assemble"
	"fvsa/stages/mesh"
	"fvsa/stages/solve"
)

// Analyst answers for the designs of one run.
type Analyst struct {
	Dir    *rundir.Dir
	Mesh   *table.Mesh
	Model  *stages.Model
	Stated mesh.Stated
}

// NewAnalyst solves by the run's own method, so that a mesh too large to factorise never is.
func NewAnalyst(dir *rundir.Dir, m *table.Mesh) (*Analyst, error) {
	available, err := memory.Available()
	return &Analyst{Dir: dir, Mesh: m, Model: stages.NewModelFor(m, dir.Problem, available)}, err
}

// Restate reads the run's problem again, for what its mesh tables leave out.
// That is of no use if the user has put other tables in their place.
func Restate(dir *rundir.Dir, m *table.Mesh) (mesh.Stated, error) {
	loaded, err := loader.Load(dir.Join(rundir.ProblemFile), nil)
	if err != nil {
		return mesh.Stated{}, err
	}
	again := loaded.Mesh
	sameLoads := func(a, b table.LoadCase) bool { return slices.EqualFunc(a.Loads, b.Loads, sameLoad) }
	if len(again.Nodes) != len(m.Nodes) || len(again.Materials) != len(m.Materials) ||
		!slices.Equal(again.Supports, m.Supports) || !slices.EqualFunc(again.Cases, m.Cases, sameLoads) {
		return mesh.Stated{}, fmt.Errorf("the tables in %s do not follow from the problem", dir.Join("mesh"))
	}
	return loaded.Stated, nil
}

// sameLoad allows for the rounding of another machine.
func sameLoad(a, b table.Load) bool {
	return a.Dof == b.Dof && math.Abs(a.Value-b.Value) <= 1e-9*math.Abs(a.Value)
}

// Solution is that of an iteration's design. It is solved for only if the run does not hold it.
func (a *Analyst) Solution(t *table.Topology) (*table.Displacement, error) {
	if a.Dir.Has(rundir.Displacement.At(t.Iteration)) {
		return a.Dir.Displacement(t.Iteration)
	}
	return a.solve(t)
}

func (a *Analyst) solve(t *table.Topology) (*table.Displacement, error) {
	return solve.RunFor(a.Model, assemble.Run(a.Model, t), t, t.Iteration)
}

// Describe adds to a result the figures of its design, and those of the all-solid part.
func (a *Analyst) Describe(result *rundir.Result, t *table.Topology, u *table.Displacement, s *table.Stress) error {
	result.Version, result.Figures = version.String(), a.Figures(t, u, s)
	whole, u, err := a.allSolid()
	if err != nil {
		return fmt.Errorf("analysing the all-solid part: %w", err)
	}
	figures := a.Figures(whole, u, solve.Stresses(a.Model, whole, u))
	result.AllSolid = &figures
	return nil
}

// allSolid is the design that has all the material that the regions allow. Most runs start from it.
func (a *Analyst) allSolid() (*table.Topology, *table.Displacement, error) {
	whole := &table.Topology{Solid: make([]bool, len(a.Mesh.Elements))}
	for e := range whole.Solid {
		whole.Solid[e] = a.Mesh.Elements[e].Frozen != table.FrozenVoid
	}
	start, err := a.Dir.Topology(0)
	if err != nil || start.Density != nil || start.SoftKill != 0 || !slices.Equal(start.Solid, whole.Solid) {
		u, err := a.solve(whole)
		return whole, u, err
	}
	u, err := a.Solution(whole)
	return whole, u, err
}

// Figures sums up a design's solution and stresses over all load cases.
func (a *Analyst) Figures(t *table.Topology, u *table.Displacement, s *table.Stress) rundir.Figures {
	peak, intensity := math.Inf(-1), 0.0
	for c := range u.Value {
		peak = max(peak, Peak(a.Mesh, t.Solid, c, u.Value[c]))
	}
	for _, value := range s.Intensity {
		intensity = max(intensity, value)
	}
	if a.Mesh.DofsPerNode() == 1 {
		return rundir.Figures{MaxTemperature: finite(peak), MaxFlux: finite(intensity), Mass: a.mass(t.Solid)}
	}
	return rundir.Figures{MaxDisplacement: finite(peak), MaxVonMises: finite(intensity), Mass: a.mass(t.Solid)}
}

// Peak is the longest displacement, or the highest temperature, in load case c. It
// passes over the nodes among voids, which are no part of the design, unless they carry a load.
func Peak(m *table.Mesh, solid []bool, c int, u []float64) float64 {
	peak, width := math.Inf(-1), m.DofsPerNode()
	visit := func(node int) {
		if width == 1 {
			peak = max(peak, u[node])
		} else {
			peak = max(peak, floats.Norm(u[width*node:][:width], 2))
		}
	}
	for e := range m.Elements {
		for _, node := range m.Elements[e].Nodes {
			if solid[e] {
				visit(int(node))
			}
		}
	}
	for _, load := range m.Cases[c].Loads {
		if int(load.Dof) < m.Dofs() {
			visit(int(load.Dof) / width)
		}
	}
	return peak
}

// mass is nil unless every solid has a density.
func (a *Analyst) mass(solid []bool) *float64 {
	var mass float64
	for e := range a.Mesh.Elements {
		if !solid[e] {
			continue
		}
		own := &a.Mesh.Elements[e]
		density := a.Mesh.Materials[own.Material].Density
		if density == 0 && a.Stated.Densities != nil {
			density = a.Stated.Densities[own.Material]
		}
		if density == 0 {
			return nil
		}
		mass += density * own.Volume
	}
	return finite(mass)
}

// finite is nil for a number that JSON cannot hold.
func finite(x float64) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return &x
}

// Complete gives figures to a result of the first release, which had none.
func Complete(dir *rundir.Dir, result *rundir.Result) error {
	m, err := dir.Mesh()
	if err != nil {
		return err
	}
	design, err := dir.Topology(result.BestIteration)
	if err != nil {
		return err
	}
	a, err := NewAnalyst(dir, m)
	if err != nil {
		return err
	}
	a.Stated, _ = Restate(dir, m) // without it, only the mass is missing
	u, err := a.Solution(design)
	if err != nil {
		return err
	}
	return a.Describe(result, design, u, solve.Stresses(a.Model, design, u))
}
