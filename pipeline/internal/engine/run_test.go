package engine

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/runtest"
	"fvsa/stages/update"
)

var check = runtest.Check

// run optimises the test beam, changed by overrides, and returns its directory.
func run(t *testing.T, overrides ...string) string {
	t.Helper()
	out := filepath.Join(t.TempDir(), "run")
	_, err := Run(t.Context(), runtest.Problem(t, runtest.Beam), out, Options{Overrides: overrides})
	check(t, err)
	return out
}

func openRun(t *testing.T, path string) *rundir.Dir {
	t.Helper()
	dir, err := rundir.Open(path)
	check(t, err)
	return dir
}

func resultOf(t *testing.T, path string) *rundir.Result {
	t.Helper()
	result, err := openRun(t, path).Result()
	check(t, err)
	return result
}

// refused demands bad input whose message has all the given parts.
func refused(t *testing.T, err error, parts ...string) {
	t.Helper()
	if !fault.IsInput(err) {
		t.Fatalf("error = %v, want a refusal", err)
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Fatalf("%q lacks %q", err, part)
		}
	}
}

// chain takes the test beam through the stage commands, as a shell loop would.
func chain(t *testing.T, overrides ...string) string {
	out := filepath.Join(t.TempDir(), "chain")
	check(t, Mesh(t.Context(), runtest.Problem(t, runtest.Beam), out, Options{Overrides: overrides}, false))
	p := openRun(t, out).Problem
	var last *table.Step
	for n := 0; ; n++ {
		for _, stage := range Stages {
			unneeded := stage == Selinv && !update.PlanAfter(p, last).Sensitivity.NeedsInverse()
			if unneeded || stage.Target().IsMatrix() && p.Output.Keep != "all" {
				continue
			}
			outcome, err := stage.Execute(t.Context(), Request{Dir: out, Iteration: n})
			check(t, err)
			if outcome.Result != nil {
				return out
			} else if outcome.Step != nil {
				last = outcome.Step
			}
		}
	}
}

var variants = map[string][]string{
	"2D":         nil,
	"arrow":      {"output.format=arrow", "sensitivity.diagnostics=true"},
	"vectors":    {"output.keep=vectors"},
	"cgm":        {"sensitivity.method=cgm"},
	"polish":     {"sensitivity.method=foci", "update.polish=true", "filter.radius=3"},
	"load cases": {"load.1.at=[8,8]", "load.1.force=[1,0]", "load.1.case=gust", "load_weights.gust=0.5"},
	"heat": {"model.physics=heat", "material.young=", "material.poisson=", "material.conductivity=1",
		"load.0.heat=1"},
	"3D": {"mesh.elements=[8,4,3]", "support.0.box=[[0,0,0],[0,4,3]]", "load.0.box=[[8,2,0],[8,2,3]]",
		"load.0.force=[0,-1,0]",
		"update.max_iterations=7"},
	"lean": {"mesh.elements=[12,8,6]", "support.0.box=[[0,0,0],[0,8,6]]", "load.0.box=[[12,4,0],[12,4,6]]",
		"load.0.force=[0,-1,0]", "solver.method=lean", "update.evolution_rate=0.12", "update.max_iterations=6"},
	"wide enough for threads": {"mesh.elements=[128,64]", "mesh.size=[16,8]", "filter.radius=0.4",
		"update.max_iterations=3"},
}

func TestChainAndThreadsGiveTheSameBytesAsRun(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for name, overrides := range variants {
		if testing.Short() && name != "wide enough for threads" {
			continue
		}
		t.Run(name, func(t *testing.T) {
			runtime.GOMAXPROCS(2)
			want := runtest.Contents(t, run(t, overrides...))
			runtest.Same(t, chain(t, overrides...), want)
			runtime.GOMAXPROCS(1)
			runtest.Same(t, run(t, overrides...), want)
		})
	}
}

func TestOnlyTheFinishingPassOfAFociRunHasInverses(t *testing.T) {
	dir := openRun(t, run(t, variants["polish"]...))
	history, err := dir.History()
	check(t, err)
	result := resultOf(t, dir.Path)
	if before := result.ComplianceBeforePolish; before == nil || result.Compliance >= *before {
		t.Fatalf("the finishing pass did not lower the compliance: %+v", result)
	}
	for n, step := range history {
		if dir.Has(rundir.Inverse.At(n)) != step.Polish {
			t.Errorf("iteration %d: polish is %v, but not so the presence of an inverse", n, step.Polish)
		}
	}
	if last := dir.Iterations(); len(last) != result.Iterations {
		t.Errorf("%d folders for %d iterations", len(last), result.Iterations)
	}
}

func TestResultNamesFloatingPiecesAndAnUnreachedTarget(t *testing.T) {
	result := resultOf(t, run(t, "update.max_iterations=1",
		"initial.void=[{box=[[12,6],[16,8]]}]", "region.0.box=[[14,7],[16,8]]", "region.0.state=solid"))
	if len(result.FloatingPieces) != 1 ||
		result.FloatingPieces[0] != (rundir.FloatingPiece{Elements: 2, FirstElement: 14*8 + 7}) {
		t.Errorf("floating pieces = %+v", result.FloatingPieces)
	}
	if result.Stop != "max_iterations_above_target" || len(result.Warnings) < 2 {
		t.Errorf("stop = %s, warnings = %q", result.Stop, result.Warnings)
	}
}

func TestResultSaysThatTheLoadPathIsBroken(t *testing.T) {
	result := resultOf(t, run(t, "update.max_iterations=1", "initial.void=[{box=[[6,0],[9,8]]}]"))
	if !result.BrokenLoadPath || result.Stop != "broken_load_path" {
		t.Errorf("result = %+v", result)
	}
}

func TestMemoryHoldsAFewTablesHoweverLongTheRun(t *testing.T) {
	s, lock, err := begin(t.Context(), runtest.Problem(t, runtest.Beam), t.TempDir(),
		Options{Overrides: variants["polish"]}, false)
	check(t, err)
	defer lock.Release()
	l := &loop{engine: s.engine, lastBegun: none, lastEnded: none}
	l.progress = func(step table.Step, _ int) {
		if len(l.tables) > 9 {
			t.Errorf("%d tables in memory after iteration %d", len(l.tables), step.Iteration)
		}
	}
	_, err = l.run(t.Context())
	check(t, err)
}

func TestRunOverwritesNothing(t *testing.T) {
	problem := runtest.Problem(t, runtest.Beam)
	for path, message := range map[string]string{run(t): "already holds a run", filepath.Dir(problem): "is not empty"} {
		before := runtest.Contents(t, path)
		_, err := Run(t.Context(), problem, path, Options{})
		refused(t, err, message)
		runtest.Same(t, path, before)
	}
	refused(t, Mesh(t.Context(), problem, filepath.Dir(problem), Options{}, true), "is not empty")
	_, err := Run(t.Context(), problem, problem, Options{})
	refused(t, err, "cannot use")
}

func TestRefusedProblemLeavesNoDirectory(t *testing.T) {
	out := filepath.Join(t.TempDir(), "run")
	_, err := Run(t.Context(), runtest.Problem(t, runtest.Beam), out, Options{Overrides: []string{"support.0.fix=[x]"}})
	refused(t, err)
	if rundir.Exists(out) {
		t.Error("the directory was made")
	}
}

func TestRunStartsAgainWhereItWasKilledBeforeItBegan(t *testing.T) {
	out := t.TempDir()
	for _, name := range []string{".lock", ".problem.pending", ".0123.fvsa-tmp"} {
		check(t, os.WriteFile(filepath.Join(out, name), nil, 0o666))
	}
	_, err := Run(t.Context(), runtest.Problem(t, runtest.Beam), out, Options{})
	check(t, err)
	runtest.Same(t, out, runtest.Contents(t, run(t)))
}

func TestSecondWriterIsRefused(t *testing.T) {
	problem, out := runtest.Problem(t, runtest.Beam), t.TempDir()
	_, err := Run(t.Context(), problem, out, Options{Progress: func(step table.Step, _ int) {
		if step.Iteration != 2 {
			return
		}
		_, runErr := Run(t.Context(), problem, out, Options{})
		_, resumeErr := Resume(t.Context(), out, Options{})
		_, stageErr := Assemble.Execute(t.Context(), Request{Dir: out})
		for i, err := range []error{runErr, resumeErr, stageErr} {
			if !errors.Is(err, rundir.ErrLocked) {
				t.Errorf("writer %d: error = %v", i, err)
			}
		}
		_, err := Assemble.Execute(t.Context(), Request{Dir: out, Out: filepath.Join(t.TempDir(), "k.parquet")})
		check(t, err)
	}})
	check(t, err)

	stage, err := rundir.LockShared(out)
	check(t, err)
	defer stage.Release()
	_, err = Assemble.Execute(t.Context(), Request{Dir: out})
	check(t, err)
	if _, err := Resume(t.Context(), out, Options{}); !errors.Is(err, rundir.ErrLocked) {
		t.Errorf("resume beside a stage command: error = %v", err)
	}
}

func TestRepeatingAnyStageOfAFinishedRunChangesNothing(t *testing.T) {
	out := run(t)
	want := runtest.Contents(t, out)
	for _, n := range []int{0, 3, resultOf(t, out).Iterations - 1} {
		for _, stage := range Stages {
			_, err := stage.Execute(t.Context(), Request{Dir: out, Iteration: n})
			check(t, err)
			runtest.Same(t, out, want)
		}
	}
}
