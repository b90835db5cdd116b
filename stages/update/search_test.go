package update_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/stages/internal/fixture"
	"fvsa/stages/mesh"
	"fvsa/stages/update"
)

const beam = `
mesh.elements = [24, 10]
support = [{ box = [[0, 0], [0, 10]] }]
load = [{ at = [24, 5], force = [0, -1] }]
update.volume = 0.4
`

func posed(overrides ...string) *mesh.Output {
	return must(mesh.Run(mesh.Input{Problem: must(problem.Parse("beam", []byte(beam), overrides))}))
}

func (r *run) phases() (names []string) {
	for _, row := range r.history {
		names = append(names, row.Phase)
	}
	return slices.Compact(names)
}

// result checks that a run returns a design that can be made, at its volume, and
// with the compliance that a dense solve gives it.
func (r *run) result(t *testing.T, p *problem.Problem) table.Step {
	t.Helper()
	best := r.best()
	design := r.designs[best.Iteration]
	if flaw := update.Flaw(r.mesh, design); flaw != "" {
		t.Error(flaw)
	}
	if math.Abs(best.Volume-p.Update.Volume)*float64(len(design)) > 1.5 {
		t.Errorf("volume %v, want %v", best.Volume, p.Update.Volume)
	}
	_, want := fixture.NewBrute(r.mesh, p.Material.SoftKill).Solve(fixture.Densities(design))
	if !near(best.Compliance, want, 1e-6) {
		t.Errorf("compliance %v, but %v by a dense solve", best.Compliance, want)
	}
	return best
}

func TestEachRuleRunsItsPhases(t *testing.T) {
	compliance := map[string]float64{}
	for override, want := range map[string][]string{
		"update.rule=auto":        {"start", "density", "cut", "level", "finish"},
		"update.polish=false":     {"start", "density", "cut", "level"},
		"sensitivity.method=foci": {"start", "density", "cut", "level", "finish"},
		"update.rule=density":     {"start", "density", "cut"},
		"update.rule=level":       {"start", "level"},
	} {
		start := posed(override)
		r := optimise(start)
		if got := r.phases(); r.stop != update.Converged || !slices.Equal(got, want) {
			t.Errorf("%s: %s after the phases %v", override, r.stop, got)
		}
		compliance[override] = r.result(t, start.Problem).Compliance
	}
	auto, unfinished := compliance["update.rule=auto"], compliance["update.polish=false"]
	if auto >= unfinished || unfinished > compliance["update.rule=density"] {
		t.Errorf("a phase did harm: %v", compliance)
	}
}

func TestPhasesAloneImproveAGivenDesign(t *testing.T) {
	const bar = "initial.void=[{box=[[0,0],[24,3]]},{box=[[0,7],[24,10]]}]"
	for rule, want := range map[string][]string{"level": {"start", "level"}, "finish": {"start", "finish"}} {
		start := posed(bar, "update.rule="+rule)
		r := optimise(start)
		if best := r.result(t, start.Problem); !slices.Equal(r.phases(), want) || best.Compliance >= r.history[0].Compliance {
			t.Errorf("%s: phases %v took %v to %v", rule, r.phases(), r.history[0].Compliance, best.Compliance)
		}
	}
}

func TestALayoutThatDoesNotFitIsSoughtAgain(t *testing.T) {
	start := posed("mesh.elements=[36,12]", "mesh.size=[24,10]", "update.volume=0.22")
	r := optimise(start)
	want := []string{"start", "density", "cut", "density", "cut", "level", "finish"}
	if r.result(t, start.Problem); !slices.Equal(r.phases(), want) || r.stop != update.Converged {
		t.Errorf("%s after the phases %v", r.stop, r.phases())
	}
}

func TestARunThatStopsEarlyReturnsACut(t *testing.T) {
	for _, limit := range []int{2, 3, 40, 121} {
		start := posed(fmt.Sprint("update.max_iterations=", limit))
		r := optimise(start)
		if best := r.result(t, start.Problem); r.stop != update.Limit || best.Phase != "early_cut" ||
			len(r.history) != limit {
			t.Errorf("limit %d: %v", limit, r)
		}
	}
}

func TestRandomProblemsGiveDesignsThatCanBeMade(t *testing.T) {
	for seed := range uint64(8) {
		random := rand.New(rand.NewPCG(seed, 2))
		overrides := []string{
			fmt.Sprintf("update.volume=%.2f", 0.3+0.3*random.Float64()),
			fmt.Sprintf("load.0={at=[%d,%d],force=[%.1f,-1]}", 12+random.IntN(13), random.IntN(11), random.Float64()),
			fmt.Sprintf("load.1={at=[24,%d],force=[1,0],case=second}", random.IntN(11)),
		}
		switch seed % 4 {
		case 1:
			overrides = append(overrides, "symmetry.mirror=y")
		case 2:
			overrides = append(overrides, "region=[{box=[[6,3],[10,7]],state=void},{box=[[14,8],[16,10]],state=solid}]")
		case 3:
			overrides = append(overrides[:1], "mesh.elements=[8,5,4]", "support.0.box=[[0,0,0],[0,5,4]]",
				fmt.Sprintf("load.0={at=[8,%d,%d],force=[0,-1,0.3]}", random.IntN(6), random.IntN(5)))
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			start := posed(overrides...)
			r := optimise(start)
			design := r.designs[r.result(t, start.Problem).Iteration]
			for e, element := range r.mesh.Elements {
				frozen := element.Frozen != table.NotFrozen
				if design[e] != design[element.Leader] || frozen && design[e] != (element.Frozen == table.FrozenSolid) {
					t.Fatalf("element %d disobeys its region or its mirror image", e)
				}
			}
		})
	}
}
