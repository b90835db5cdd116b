package engine

import (
	"math"
	"slices"
	"testing"
)

func TestEverySolverMethodTakesItsPathsToALikeDesign(t *testing.T) {
	search := func(method string) (paths []string, compliance float64) {
		out := run(t, "mesh.elements=[32,16]", "mesh.size=[16,8]", "filter.radius=1", "output.keep=vectors",
			"update.rule=auto", "update.polish=true", "solver.method="+method)
		history, err := openRun(t, out).History()
		check(t, err)
		for _, step := range history {
			paths = append(paths, step.Phase+" "+step.Solver)
		}
		return slices.Compact(paths), resultOf(t, out).Compliance
	}
	_, direct := search("direct")
	for method, want := range map[string][]string{
		"active":    {"start ", "density ", "cut active", "level active", "finish active"},
		"mixed":     {"start ", "density multigrid", "cut active", "level active", "finish active"},
		"lean":      {"start multigrid", "density multigrid", "cut active", "finish active"},
		"multigrid": {"start multigrid", "density multigrid", "cut active_multigrid", "finish active_multigrid"},
	} {
		if paths, compliance := search(method); !slices.Equal(paths, want) || math.Abs(compliance/direct-1) > 0.02 {
			t.Errorf("%s: %q give a compliance of %g, want %q and about %g", method, paths, compliance, want, direct)
		}
	}
}
