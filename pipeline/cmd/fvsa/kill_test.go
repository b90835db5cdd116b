//go:build unix

package main

import (
	"bytes"
	"errors"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/runtest"
)

// victim is a run that has momentum, a best design, patience and a finishing pass to lose.
type victim struct{ problem, out string }

func newVictim(t *testing.T) victim {
	return victim{runtest.Problem(t, runtest.Beam+"polish = true\n"), filepath.Join(t.TempDir(), "run")}
}

// arguments start the run, or resume it if it got as far as being one.
func (v victim) arguments() []string {
	if rundir.Exists(filepath.Join(v.out, rundir.ProblemFile)) {
		return []string{"resume", v.out}
	}
	return []string{"run", v.problem, "--out", v.out, "--set", "filter.radius=3"}
}

func (v victim) finish(t *testing.T) {
	t.Helper()
	var stderr strings.Builder
	if execute(t.Context(), commands(), v.arguments(), &stderr, &stderr) != 0 {
		t.Fatal(stderr.String())
	}
}

func undisturbed(t *testing.T) map[string]string {
	v := newVictim(t)
	v.finish(t)
	return runtest.Contents(t, v.out)
}

// signalAfter starts fvsa and signals it a moment after a file has appeared.
func (v victim) signalAfter(
	t *testing.T, file string, delay time.Duration, signal os.Signal,
) (stderr string, err error) {
	var output bytes.Buffer
	command := exec.Command("fvsa", v.arguments()...)
	command.Env, command.Stderr = append(os.Environ(), "GORACE=atexit_sleep_ms=0"), &output
	runtest.Check(t, command.Start())
	done := make(chan error, 1)
	go func() { done <- command.Wait() }()
	for len(done) == 0 && !rundir.Exists(filepath.Join(v.out, file)) {
		time.Sleep(50 * time.Microsecond)
	}
	time.Sleep(delay)
	_ = command.Process.Signal(signal) // it may have ended
	err = <-done
	return output.String(), err
}

func TestResumeAfterKillsAtSeededPoints(t *testing.T) {
	want := undisturbed(t)
	points := slices.Sorted(maps.Keys(want))
	random := rand.New(rand.NewPCG(5, 6))
	// The start and the end are short, so chance alone would miss them.
	edges := []string{".lock", "problem.toml", "mesh/elements.parquet", "best.parquet", "best.png"}
	trials, kills := 20, 0
	if testing.Short() {
		trials = len(edges)
	}
	for trial := range trials {
		v := newVictim(t)
		for strike := range 3 {
			file := points[random.IntN(len(points))]
			if strike == 0 && trial < len(edges) {
				file = edges[trial]
			}
			stderr, err := v.signalAfter(t, file, time.Duration(random.IntN(500))*time.Microsecond, syscall.SIGKILL)
			if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.Exited() {
				t.Fatalf("trial %d: fvsa failed by itself: %s", trial, stderr)
			} else if ok && !rundir.Exists(filepath.Join(v.out, rundir.ResultFile)) {
				kills++
			}
		}
		v.finish(t)
		runtest.Same(t, v.out, want)
	}
	if kills < trials/2 {
		t.Errorf("only %d kills came before the end of a run", kills)
	}
}

func TestCtrlCStopsCleanly(t *testing.T) {
	// This run would go on for a million iterations.
	endless := strings.Replace(runtest.Beam, "patience = 3", "patience = 1000000\nmax_iterations = 1000000", 1)
	v := victim{runtest.Problem(t, endless), t.TempDir()}
	for i, signal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM} {
		next := 3
		if i > 0 {
			dir, err := rundir.Open(v.out)
			runtest.Check(t, err)
			next += dir.Last(rundir.Step)
		}
		stderr, err := v.signalAfter(t, "iter/"+rundir.Number(next), 0, signal)
		if exit, ok := errors.AsType[*exec.ExitError](err); !ok || exit.ExitCode() != exitFailure ||
			!strings.Contains(stderr, "interrupted in iteration") || !strings.Contains(stderr, "fvsa resume") {
			t.Fatalf("%v: %v\n%s", signal, err, stderr)
		}
		var report strings.Builder
		if execute(t.Context(), commands(), []string{"verify", v.out}, &report, &report) != 0 {
			t.Fatal(report.String())
		}
	}
}

// A limit on the size of files makes the system fail a write part way, as a full disk does.
func TestResumeAfterWritesFailPartWay(t *testing.T) {
	v := newVictim(t)
	for _, blocks := range []string{"0", "2", "30"} { // problem.toml, then the mesh, then a matrix
		limited := append([]string{"-c", `ulimit -f "$0" && exec fvsa "$@"`, blocks}, v.arguments()...)
		output, err := exec.Command("sh", limited...).CombinedOutput()
		if exit, ok := errors.AsType[*exec.ExitError](err); !ok || exit.ExitCode() != exitFailure ||
			!bytes.Contains(output, []byte("file too large")) {
			t.Fatalf("with %s blocks: %v\n%s", blocks, err, output)
		}
		for name := range runtest.Contents(t, v.out) {
			if strings.HasSuffix(name, "tmp") {
				t.Errorf("%s was left behind", name)
			}
		}
	}
	v.finish(t)
	runtest.Same(t, v.out, undisturbed(t))
}
