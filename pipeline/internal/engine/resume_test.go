package engine

import (
	"bytes"
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fvsa/formats/table"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/runtest"
)

// resume continues a run and returns what it told the user.
func resume(t *testing.T, dir string, overrides ...string) (log string, err error) {
	_, err = Resume(t.Context(), dir, Options{Overrides: overrides, Log: func(line string) { log += line + "\n" }})
	return log, err
}

func mustResume(t *testing.T, dir string, overrides ...string) string {
	t.Helper()
	log, err := resume(t, dir, overrides...)
	check(t, err)
	return log
}

func faults(t *testing.T, path string) []Finding {
	t.Helper()
	audit, err := Verify(t.Context(), openRun(t, path))
	check(t, err)
	return audit.Faults
}

func edit(t *testing.T, path string, change func([]byte) []byte) {
	t.Helper()
	data, err := os.ReadFile(path)
	check(t, err)
	check(t, os.WriteFile(path, change(data), 0o666))
}

func TestResumeAfterCancellingAtEveryIteration(t *testing.T) {
	names := []string{"polish", "vectors", "arrow"}
	if testing.Short() {
		names = names[:1]
	}
	for _, name := range names {
		out := filepath.Join(t.TempDir(), "run")
		for attempt := 0; ; attempt++ {
			ctx, cancel := context.WithCancel(t.Context())
			options := Options{Overrides: variants[name], Progress: func(table.Step, int) { cancel() }}
			var err error
			if attempt == 0 {
				_, err = Run(ctx, runtest.Problem(t, runtest.Beam), out, options)
			} else {
				_, err = Resume(ctx, out, Options{Progress: options.Progress})
			}
			cancel()
			if found := faults(t, out); len(found) > 0 {
				t.Fatalf("%s, attempt %d: %v", name, attempt, found)
			}
			if err == nil && attempt > 5 {
				break
			} else if !errors.Is(err, context.Canceled) {
				t.Fatalf("%s, attempt %d: error = %v", name, attempt, err)
			}
		}
		runtest.Same(t, out, runtest.Contents(t, run(t, variants[name]...)))
	}
}

// spoilers are what a power cut or a bad disk can do to a file.
var spoilers = []func(*testing.T, *rand.Rand, string){
	func(t *testing.T, _ *rand.Rand, path string) { check(t, os.Remove(path)) },
	func(t *testing.T, _ *rand.Rand, path string) { check(t, os.Truncate(path, 0)) },
	func(t *testing.T, random *rand.Rand, path string) {
		edit(t, path, func(data []byte) []byte { return data[:random.IntN(len(data)-1)] })
	},
	func(t *testing.T, random *rand.Rand, path string) {
		edit(t, path, func(data []byte) []byte {
			data[random.IntN(len(data))] ^= 1 << random.IntN(8)
			return data
		})
	},
}

func computedFiles(contents map[string]string) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(contents)), func(name string) bool {
		return !slices.Contains([]string{".parquet", ".arrow", ".png"}, filepath.Ext(name))
	})
}

func TestEveryDamagedFileIsNamedAndRepaired(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	out := run(t, "update.max_iterations=3")
	want := runtest.Contents(t, out)
	for _, name := range computedFiles(want) {
		path := filepath.Join(out, name)
		spoilers[random.IntN(len(spoilers))](t, random, path)
		if found := faults(t, out); len(found) != 1 || found[0].Path != path {
			t.Fatalf("after spoiling %s, verify finds %v", name, found)
		}
		if log := mustResume(t, out); !strings.Contains(log, path) {
			t.Errorf("resume does not mention %s:\n%s", name, log)
		}
		runtest.Same(t, out, want)
	}
}

func TestResumeAfterAPowerCutSpoilsManyFiles(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, name := range []string{"polish", "vectors", "arrow"} {
		out := run(t, variants[name]...)
		want := runtest.Contents(t, out)
		for _, share := range []float64{0.03, 0.1, 0.3, 0.9} {
			for _, file := range computedFiles(want) {
				if random.Float64() < share {
					spoilers[random.IntN(len(spoilers))](t, random, filepath.Join(out, file))
				}
			}
			mustResume(t, out)
			runtest.Same(t, out, want)
		}
	}
}

func TestFailedWriteStopsTheRunWhichResumes(t *testing.T) {
	want := runtest.Contents(t, run(t))
	for _, name := range []string{"iter/0003", "best.png"} {
		out := filepath.Join(t.TempDir(), "run")
		obstacle := filepath.Join(out, name)
		_, err := Run(t.Context(), runtest.Problem(t, runtest.Beam), out, Options{Progress: func(step table.Step, _ int) {
			if name == "best.png" && step.Iteration == 3 {
				check(t, os.MkdirAll(obstacle, 0o777))
			} else if name != "best.png" && step.Iteration == 0 {
				check(t, os.WriteFile(obstacle, nil, 0o666))
			}
		}})
		if err == nil || !strings.Contains(err.Error(), obstacle) || !strings.Contains(err.Error(), "fvsa resume") {
			t.Fatalf("error = %v", err)
		}
		check(t, os.Remove(obstacle))
		mustResume(t, out)
		runtest.Same(t, out, want)
	}
}

func TestResumeOfAFinishedRunWritesNothing(t *testing.T) {
	out := run(t, variants["polish"]...)
	before := map[string]os.FileInfo{}
	for name := range runtest.Contents(t, out) {
		before[name], _ = os.Stat(filepath.Join(out, name))
	}
	mustResume(t, out)
	for name, was := range before {
		if is, err := os.Stat(filepath.Join(out, name)); err != nil || !os.SameFile(was, is) ||
			!was.ModTime().Equal(is.ModTime()) {
			t.Errorf("%s was touched", name)
		}
	}
}

func TestAdjustedRunEqualsOneThatHadTheSettingAllAlong(t *testing.T) {
	for _, test := range [][2]string{
		{"update.max_iterations=4", "update.max_iterations=500"},
		{"update.patience=1", "update.patience=6"},
		{"update.polish=false", "update.polish=true"},
		{"output.keep=vectors", "output.keep=all"},
	} {
		out := run(t, test[0])
		mustResume(t, out, test[1])
		runtest.Same(t, out, runtest.Contents(t, run(t, test[1])))
	}
}

func TestChangesThatInvalidateIterationsAreRefused(t *testing.T) {
	out := run(t, "update.polish=true")
	want := runtest.Contents(t, out)
	for override, message := range map[string]string{
		"filter.radius=2":         "filter.radius from 1.5 to 2",
		"load.0.force=[0,-2]":     "load.0.force",
		"output.format=arrow":     "output.format",
		"update.patience=9":       "another way",
		"update.patience=1":       "another way",
		"update.polish=false":     "another way",
		"update.max_iterations=3": "another way at iteration 2",
	} {
		_, err := resume(t, out, override)
		refused(t, err, message, "fvsa run", "initial.file=")
		runtest.Same(t, out, want)
	}
}

func TestHandEditedProblemIsNoticed(t *testing.T) {
	original := run(t, "update.max_iterations=3")
	for _, test := range [][3]string{
		{"momentum = 0.5", "momentum = 0.4", "filter.momentum"},
		{"volume = 0.6", "volume = 0.5", "update.volume"},
		{"poisson = 0.3", "poisson = 0.2", "material.poisson"},
		{"[sensitivity]", "[[region]]\nbox = [[0, 0], [2, 2]]\nstate = 'solid'\n[sensitivity]", "region.0.box"},
	} {
		out := runtest.Copy(t, original)
		edit(t, filepath.Join(out, rundir.ProblemFile), func(text []byte) []byte {
			return []byte(strings.Replace(string(text), test[0], test[1], 1))
		})
		_, err := resume(t, out)
		refused(t, err, test[2], "Undo")
		if len(faults(t, out)) == 0 {
			t.Errorf("verify misses the change of %s", test[2])
		}
	}
}

// replaceDesign writes an iteration's topology as a user's program would, with
// one more void, and returns the file.
func replaceDesign(t *testing.T, out string, n int) string {
	dir := openRun(t, out)
	design, err := dir.Topology(n)
	check(t, err)
	design.Solid[slices.Index(design.Solid, true)] = false
	codec, err := dir.Codec()
	check(t, err)
	var data bytes.Buffer
	check(t, codec.EncodeTopology(&data, design, nil))
	unsealed := bytes.ReplaceAll(data.Bytes(), []byte("fvsa-seal"), []byte("some-else"))
	path := dir.PathOf(rundir.Topology.At(n))
	check(t, os.WriteFile(path, unsealed, 0o666))
	return path
}

func TestResumeKeepsAUsersTableAndFollowsFromIt(t *testing.T) {
	for _, keep := range []string{"output.keep=all", "output.keep=vectors"} {
		out := run(t, keep)
		before, err := openRun(t, out).Step(3)
		check(t, err)
		path := replaceDesign(t, out, 3)
		theirs, _ := os.ReadFile(path)
		if len(faults(t, out)) == 0 {
			t.Fatal("verify does not see that later tables are out of date")
		}
		mustResume(t, out)
		after, err := openRun(t, out).Step(3)
		check(t, err)
		if now, _ := os.ReadFile(path); string(now) != string(theirs) || after.Compliance <= before.Compliance ||
			after.Volume >= before.Volume {
			t.Errorf("the user's design was not used: %+v, was %+v", after, before)
		}
		if found := faults(t, out); len(found) > 0 {
			t.Errorf("after the resume: %v", found)
		}

		check(t, os.Remove(filepath.Join(out, "iter/0001/filtered.parquet")))
		want := runtest.Contents(t, out)
		_, err = resume(t, out)
		refused(t, err, path, "fvsa filter")
		runtest.Same(t, out, want)
	}
}

func TestPruneAndRegenerate(t *testing.T) {
	out := run(t)
	full := runtest.Contents(t, out)
	pruned, err := Prune(t.Context(), out, nil)
	check(t, err)
	if pruned.Files != 2*resultOf(t, out).Iterations {
		t.Errorf("pruned %d files", pruned.Files)
	}
	mustResume(t, out)
	runtest.Same(t, out, runtest.Contents(t, run(t, "output.keep=vectors")))
	for _, stage := range []*Stage{Selinv, Assemble} {
		_, err := stage.Execute(t.Context(), Request{Dir: out, Iteration: 2})
		check(t, err)
		if name := "iter/0002/" + string(stage.Target()) + ".parquet"; runtest.Contents(t, out)[name] != full[name] {
			t.Errorf("%s differs from the original", name)
		}
	}
}
