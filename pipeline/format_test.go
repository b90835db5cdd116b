package pipeline_test

import (
	"io"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"fvsa/internal/fault"
	"fvsa/internal/frame"
	"fvsa/pipeline"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/runtest"
)

// The directories under testdata/version1 stand for the runs on users' disks.
// They stopped at their limit of two iterations. Never make them again: if
// this fails, the change breaks those runs.
func TestVersion1RunsResume(t *testing.T) {
	for _, format := range []string{"parquet", "arrow"} {
		dir := runtest.Copy(t, filepath.Join("testdata", "version1", format))
		before := runtest.Contents(t, dir)
		options := pipeline.Options{Overrides: []string{"update.max_iterations=4"}}
		afresh, err := pipeline.Run(t.Context(), filepath.Join(dir, rundir.ProblemFile), t.TempDir(), options)
		runtest.Check(t, err)

		options.Log = func(line string) { t.Errorf("%s: the resume has something to report: %s", format, line) }
		resumed, err := pipeline.Resume(t.Context(), dir, options)
		runtest.Check(t, err)
		if resumed.Iterations != 4 || math.Abs(resumed.Compliance/afresh.Compliance-1) > 1e-9 {
			t.Errorf("%s: resumed to %+v, but a new run gives %+v", format, resumed, afresh)
		}
		for name, data := range runtest.Contents(t, dir) {
			if (strings.HasPrefix(name, "mesh/") || strings.HasPrefix(name, "iter/0000/")) && data != before[name] {
				t.Errorf("%s: %s was written again", format, name)
			}
		}
	}
}

func TestNewerFormatIsRefusedBeforeItsProblemIsRead(t *testing.T) {
	dir := runtest.Copy(t, filepath.Join("testdata", "version1", "parquet"))
	runtest.Check(t, rundir.WriteBytes(filepath.Join(dir, rundir.ProblemFile), []byte("[future]\nkey = 1\n")))
	runtest.Check(t, rundir.WriteFile(filepath.Join(dir, "mesh", "load_cases.parquet"), func(w io.Writer) error {
		return frame.Write(w, frame.Parquet, frame.Frame{
			Columns: []frame.Column{{Name: "load_case", Values: []int32{0}}},
			Meta:    map[string]string{"fvsa.version": "3"},
		})
	}))
	before := runtest.Contents(t, dir)
	_, err := pipeline.Resume(t.Context(), dir, pipeline.Options{})
	if !fault.IsInput(err) || !strings.Contains(err.Error(), "version 3") {
		t.Errorf("error = %v", err)
	}
	runtest.Same(t, dir, before)
}
