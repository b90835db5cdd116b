package final_test

import (
	"math"
	"path/filepath"
	"testing"

	"fvsa/pipeline"
	"fvsa/pipeline/internal/final"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/runtest"
	"fvsa/stages/solve"
)

// The second load lies partly on the support, where the mesh tables leave it out.
const block = `
mesh.elements = [12, 6, 4]
material = { young = 1e4, poisson = 0.3, density = 0.01 }
support = [{ box = [[0, 0, 0], [0, 6, 4]] }]
load = [
	{ box = [[12, 0, 0], [12, 0, 4]], force = [0, -10, 1] },
	{ box = [[0, 6, 0], [1, 6, 4]], force = [3, 0, 0] },
	{ gravity = [0, -2, 0] },
]
initial.void = [{ box = [[2, 2, 0], [6, 5, 4]] }, { box = [[8, 3, 0], [12, 6, 4]] }]
update = { rule = "finish", volume = 0.6, max_iterations = 4 }
`

func run(t *testing.T, overrides ...string) (string, *pipeline.Result) {
	t.Helper()
	out := filepath.Join(t.TempDir(), "run")
	result, err := pipeline.Run(t.Context(), runtest.Problem(t, block), out, pipeline.Options{Overrides: overrides})
	runtest.Check(t, err)
	return out, result
}

func checkNear(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-5*math.Abs(want)) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func checkFigures(t *testing.T, got, want *pipeline.Figures) {
	t.Helper()
	checkNear(t, "the deflection", *got.MaxDisplacement, *want.MaxDisplacement)
	checkNear(t, "the stress", *got.MaxVonMises, *want.MaxVonMises)
	checkNear(t, "the mass", *got.Mass, *want.Mass)
}

func analyst(t *testing.T, path string) *final.Analyst {
	t.Helper()
	dir, err := rundir.Open(path)
	runtest.Check(t, err)
	mesh, err := dir.Mesh()
	runtest.Check(t, err)
	a, err := final.NewAnalyst(dir, mesh)
	runtest.Check(t, err)
	return a
}

func TestEverySolverGivesTheFiguresOfADirectAnalysis(t *testing.T) {
	analysis := []string{"solver.method=direct", "update.rule=beso", "update.max_iterations=1"}
	_, whole := run(t, append(analysis, "initial.void=")...)
	for method, path := range map[string]string{"active": "active", "multigrid": "active_multigrid"} {
		t.Run(method, func(t *testing.T) {
			out, result := run(t, "solver.method="+method)
			_, direct := run(t, append(analysis, "initial.file="+filepath.Join(out, "best.parquet"))...)
			checkFigures(t, &result.Figures, &direct.Figures)
			checkFigures(t, result.AllSolid, &whole.Figures)

			a := analyst(t, out)
			history, err := a.Dir.History()
			runtest.Check(t, err)
			if got := history[result.BestIteration].Solver; got != path {
				t.Fatalf("the design was solved by the path %q, want %q", got, path)
			}
			design, err := a.Dir.Best()
			runtest.Check(t, err)
			u, err := a.Solution(design)
			runtest.Check(t, err)
			stated, err := final.Restate(a.Dir, a.Mesh)
			runtest.Check(t, err)
			var total [3]float64
			reactions := solve.Reactions(a.Model, design, u, stated.Loads)
			for i, dof := range reactions.Dof {
				total[dof%3] += reactions.Value[i]
			}
			for axis, load := range []float64{3, -10 - 2**result.Mass, 1} {
				checkNear(t, "the total reaction", total[axis], -load)
			}
		})
	}
}

func TestTheAllSolidPartOfALargeMeshIsNotFactorised(t *testing.T) {
	for method, fits := range map[string]bool{"lean": true, "direct": false} {
		t.Run(method, func(t *testing.T) {
			out, result := run(t, "solver.method="+method, "update.max_iterations=1")
			t.Setenv("FVSA_MEMORY", "100kB") // enough for each file, and too little for a factor
			a := analyst(t, out)
			if err := final.Complete(a.Dir, result); (err == nil) != fits {
				t.Errorf("got the error %v", err)
			}
		})
	}
}
