package engine

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"fvsa/formats/table"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/runtest"
)

// auto turns the test beam into a problem for the default search.
var auto = []string{"update.evolution_rate=", "update.patience=", "filter.radius=", "output.keep=vectors"}

func with(more ...string) []string { return slices.Concat(auto, more) }

func TestEveryPhaseGivesTheSameBytesAsAChainAndWhenResumed(t *testing.T) { checkSameBytes(t, auto, 8) }

func TestSoDoThePhasesForLimits(t *testing.T) {
	limits := with("objective.kind=volume", "material.density=1", "solver.method=active", "update.max_iterations=9",
		"limit.0={kind=stress,max=2.2}", "limit.1={kind=frequency,min=0.004}", "mass.0={at=[16,4],mass=5}")
	checkSameBytes(t, limits, 3)
	checkSameBytes(t, append(limits, "update.rule=finish", "initial.void=[{box=[[4,3],[10,5]]}]"), 3)
}

func TestSoDoTheAttemptsUnderADraw(t *testing.T) {
	checkSameBytes(t, with("mesh.elements=[8,4]", "mesh.size=[16,8]", "manufacture.draw=y"), 16)
}

func checkSameBytes(t *testing.T, overrides []string, leastStops int) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	want := runtest.Contents(t, run(t, overrides...))
	runtime.GOMAXPROCS(1)
	runtest.Same(t, chain(t, overrides...), want)

	// Each process is stopped at a change of phase, after a rejection, or now and then.
	out, stops := filepath.Join(t.TempDir(), "run"), map[string]bool{}
	check(t, Mesh(t.Context(), runtest.Problem(t, runtest.Beam), out, Options{Overrides: overrides}, false))
	for err := context.Canceled; err != nil; {
		if !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		_, err = Resume(ctx, out, Options{Progress: func(s table.Step, _ int) {
			kind := fmt.Sprint(s.Attempt, s.Phase, s.NextPhase, s.Rejected, s.SoftKill > 0, s.StepSize > 0)
			if !stops[kind] {
				stops[kind] = true
				cancel()
			}
		}})
		cancel()
	}
	if len(stops) < leastStops {
		t.Errorf("stopped only at %v", stops)
	}
	runtest.Same(t, out, want)
}

func TestANewLimitReplacesAnEarlyCut(t *testing.T) {
	for _, rule := range []string{"update.rule=auto", "update.rule=level"} {
		limited := func(limit int) []string {
			return with(rule, "output.keep=all", fmt.Sprint("update.max_iterations=", limit))
		}
		out := run(t, limited(3)...)
		for _, limit := range []int{3, 4, 7} {
			mustResume(t, out, limited(limit)[len(auto):]...)
			runtest.Same(t, out, runtest.Contents(t, run(t, limited(limit)...)))
			if found := faults(t, out); len(found) > 0 {
				t.Errorf("%s, limit %d: %v", rule, limit, found)
			}
		}
		runtest.Same(t, chain(t, limited(7)...), runtest.Contents(t, out))
		_, err := resume(t, out, "update.max_iterations=4")
		refused(t, err, "another way")
	}
}

func TestTheDefaultSearchTakesNewPatienceAndAFinishingPass(t *testing.T) {
	out := run(t, with("update.rule=level", "update.patience=2")...)
	mustResume(t, out, "update.patience=5")
	mustResume(t, out, "update.polish=true")
	runtest.Same(t, out, runtest.Contents(t,
		run(t, with("update.rule=level", "update.patience=5", "update.polish=true")...)))
}

// A stage written for the first release reads only the column solid.
func TestAnAssemblyThatKnowsNoDensitiesStillLeadsToADesign(t *testing.T) {
	usual := Assemble.run
	t.Cleanup(func() { Assemble.run = usual })
	Assemble.run = func(c *call) error {
		c.inputs[topology.Input] = topologies.entry(&table.Topology{Solid: get(c, topology).Solid})
		return usual(c)
	}
	out := run(t, auto...)
	history, err := openRun(t, out).History()
	check(t, err)
	if !history[1].Rejected || history[2].Phase != "level" || history[2].Volume != 1 {
		t.Errorf("the search went on with %+v", history[1:3])
	}
	got, want := resultOf(t, out), resultOf(t, run(t, with("update.rule=level", "update.polish=true")...))
	if got.Compliance != want.Compliance || got.BrokenLoadPath {
		t.Errorf("compliance %v, and %v by the level phase alone", got.Compliance, want.Compliance)
	}
}

func TestAnUpdateThatPassesOnOnlySolidsStillLeadsToADesign(t *testing.T) {
	usual := Update.run
	t.Cleanup(func() { Update.run = usual })
	Update.run = func(c *call) error {
		err := usual(c)
		if err == nil && c.stop == "" {
			c.made[0].entry = topologies.entry(&table.Topology{Iteration: c.n + 1, Solid: topologies.in(c.made[0].entry).Solid})
		}
		return err
	}
	if result := resultOf(t, run(t, auto...)); result.Verdict != "sound" || result.Stop != "converged" {
		t.Errorf("result = %+v", result)
	}
}

func TestARunOfThePapersRuleKeepsItWhenItsProblemNamesNone(t *testing.T) {
	out := run(t, with("update.rule=beso", "update.max_iterations=3")...)
	want, problem := runtest.Contents(t, out), runtest.Problem(t, runtest.Beam)
	check(t, Mesh(t.Context(), problem, out, Options{Overrides: with("update.max_iterations=3")}, true))
	runtest.Same(t, out, want)

	check(t, Mesh(t.Context(), problem, out, Options{Overrides: with("update.volume=0.5")}, true))
	if dir := openRun(t, out); dir.Problem.Update.Rule != "auto" || dir.Has(rundir.Step.At(0)) {
		t.Errorf("another problem has the rule %s", dir.Problem.Update.Rule)
	}
}
