package pipeline_test

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"fvsa/formats/table"
	"fvsa/pipeline"
	"fvsa/pipeline/internal/runtest"
)

func TestOpenReadsWhatRunReportedAndWritesNothing(t *testing.T) {
	for _, format := range []string{"parquet", "arrow"} {
		out := t.TempDir()
		var steps []table.Step
		result, err := pipeline.Run(t.Context(), "testdata/beam.toml", out, pipeline.Options{
			Overrides: []string{"output.format=" + format},
			Progress:  func(step table.Step, _ int) { steps = append(steps, step) },
		})
		runtest.Check(t, err)
		before := runtest.Contents(t, out)

		dir, err := pipeline.Open(out)
		runtest.Check(t, err)
		if got := dir.Problem.Output.Format; got != format {
			t.Errorf("the problem's format is %q, want %q", got, format)
		}
		if got, err := dir.History(); err != nil || !slices.Equal(got, steps) {
			t.Errorf("history = %v, %v; want %v", got, err, steps)
		}
		if got, err := dir.Result(); err != nil || !reflect.DeepEqual(got, result) {
			t.Errorf("result = %+v, %v; want %+v", got, err, result)
		}
		checkTablesOf(t, dir, steps[result.BestIteration])
		runtest.Same(t, out, before)
	}
}

// checkTablesOf finds a step's compliance and volume again from its tables.
func checkTablesOf(t *testing.T, dir *pipeline.Dir, step table.Step) {
	t.Helper()
	mesh, errMesh := dir.Mesh()
	design, errDesign := dir.Topology(step.Iteration)
	u, errU := dir.Displacement(step.Iteration)
	s, errS := dir.Sensitivity(step.Iteration)
	runtest.Check(t, errors.Join(errMesh, errDesign, errU, errS))
	var compliance, volume float64
	for _, load := range mesh.Cases[0].Loads {
		compliance += load.Value * u.Value[0][load.Dof] / 2
	}
	for _, solid := range design.Solid {
		if solid {
			volume += 1 / float64(len(mesh.Elements))
		}
	}
	if math.Abs(compliance/step.Compliance-1) > 1e-12 || math.Abs(volume-step.Volume) > 1e-12 {
		t.Errorf("the tables give compliance %g and volume %g for %+v", compliance, volume, step)
	}
	if s.Iteration != step.Iteration || len(s.Alpha) != len(mesh.Elements) {
		t.Errorf("iteration %d gives %d sensitivities of iteration %d", step.Iteration, len(s.Alpha), s.Iteration)
	}
}

func TestOpenReadsARunThatIsGoingOn(t *testing.T) {
	out, looked := t.TempDir(), false
	look := func(step table.Step, _ int) {
		if step.Iteration != 3 {
			return
		}
		dir, err := pipeline.Open(out)
		runtest.Check(t, err)
		if history, err := dir.History(); err != nil || len(history) > 4 {
			t.Errorf("history = %v, %v", history, err)
		}
		if _, err := dir.Result(); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("the error for the result is %v", err)
		}
		looked = true
	}
	_, err := pipeline.Run(t.Context(), "testdata/beam.toml", out, pipeline.Options{Progress: look})
	if err != nil || !looked {
		t.Errorf("looked = %v, error = %v", looked, err)
	}
}

func TestMissingAndDamagedFilesAreBadInput(t *testing.T) {
	path := runtest.Copy(t, "testdata/version1/parquet")
	runtest.Check(t, os.Truncate(filepath.Join(path, "iter/0001/sensitivity.parquet"), 500))
	dir, err := pipeline.Open(path)
	runtest.Check(t, err)
	for name, c := range map[string]struct{ got, want error }{
		"no run":             {errorOf(pipeline.Open(t.TempDir())), fs.ErrNotExist},
		"later iteration":    {errorOf(dir.Topology(2)), fs.ErrNotExist},
		"negative iteration": {errorOf(dir.Displacement(-1)), fs.ErrNotExist},
		"cut short":          {errorOf(dir.Sensitivity(1)), table.ErrDamaged},
	} {
		if !errors.Is(c.got, c.want) || !errors.Is(c.got, pipeline.ErrInput) {
			t.Errorf("%s: error = %v, want bad input that wraps %v", name, c.got, c.want)
		}
	}
}

func errorOf[T any](_ T, err error) error { return err }
