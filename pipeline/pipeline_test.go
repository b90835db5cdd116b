package pipeline_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/pipeline"
	"fvsa/pipeline/internal/runtest"
)

func TestErrInputTellsBadInputFromOtherFailures(t *testing.T) {
	run := func(ctx context.Context, path string, overrides ...string) error {
		return errorOf(pipeline.Run(ctx, path, t.TempDir(), pipeline.Options{Overrides: overrides}))
	}
	for name, err := range map[string]error{
		"no file":     run(t.Context(), "testdata/none.toml"),
		"unknown key": run(t.Context(), "testdata/beam.toml", "update.volum=0.3"),
		"not held":    run(t.Context(), "testdata/beam.toml", "support.0.fix=x"),
		"no run":      errorOf(pipeline.Resume(t.Context(), t.TempDir(), pipeline.Options{})),
		"not TOML":    errorOf(problem.Parse("beam.toml", []byte("[mesh"), nil)),
	} {
		if !errors.Is(err, pipeline.ErrInput) {
			t.Errorf("%s: %v is not ErrInput", name, err)
		}
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	err := run(cancelled, "testdata/beam.toml")
	if !errors.Is(err, context.Canceled) || errors.Is(err, pipeline.ErrInput) {
		t.Errorf("a cancelled run gives %v", err)
	}
}

func TestAPanicComesBackAsAnErrorAndTheRunResumes(t *testing.T) {
	out, whole := t.TempDir(), t.TempDir()
	panics := pipeline.Options{Progress: func(table.Step, int) { panic("in the callback") }}
	for _, err := range []error{
		errorOf(pipeline.Run(t.Context(), "testdata/beam.toml", out, panics)),
		errorOf(pipeline.Resume(t.Context(), out, panics)),
	} {
		if err == nil || !strings.Contains(err.Error(), "in the callback") || errors.Is(err, pipeline.ErrInput) {
			t.Errorf("error = %v", err)
		}
	}
	runtest.Check(t, errorOf(pipeline.Resume(t.Context(), out, pipeline.Options{})))
	runtest.Check(t, errorOf(pipeline.Run(t.Context(), "testdata/beam.toml", whole, pipeline.Options{})))
	runtest.Same(t, out, runtest.Contents(t, whole))
}

func TestADirThatWasNeverOpenedGivesErrors(t *testing.T) {
	for _, dir := range []*pipeline.Dir{nil, {}} {
		for i, err := range []error{
			errorOf(dir.Mesh()), errorOf(dir.History()), errorOf(dir.Result()),
			errorOf(dir.Topology(0)), errorOf(dir.Displacement(0)), errorOf(dir.Sensitivity(0)),
		} {
			if err == nil {
				t.Errorf("method %d of %v gives no error", i, dir)
			}
		}
	}
}
