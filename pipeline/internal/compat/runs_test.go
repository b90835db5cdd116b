package compat_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"path"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"fvsa/internal/frame"
	"fvsa/pipeline/internal/runtest"
)

func TestReleasedRunsResumeToTheSameTables(t *testing.T) {
	eachRelease(t, func(t *testing.T, release string) {
		for _, run := range runsIn(t, release) {
			finished := stored(t, release, "runs/"+run+"/")
			order := writingOrder(finished)
			// A prime stride stops in nearly every iteration, and after other stages each time.
			const stride = 5
			for count := 0; count < len(order); count += stride {
				t.Run(run+"/before "+order[count], func(t *testing.T) {
					kernel := portable
					if count%(4*stride) == stride {
						kernel = fastest
					}
					resume(t, finished, order[count:], kernel)
				})
			}
			t.Run(run+"/finished", func(t *testing.T) { resume(t, finished, nil, fastest) })
		}
	})
}

func TestReleasedSweepsGoOn(t *testing.T) {
	eachRelease(t, func(t *testing.T, release string) {
		folder := restore(t, stored(t, release, ""), func(name string) bool {
			return name != "sweep/cases.parquet" && name != "sweep/cases/000/000002/result.json"
		})
		fvsa(t, folder, portable, "sweep", "sweep.toml", "--out", "sweep")
		sameFiles(t, filepath.Join(folder, "sweep"), stored(t, release, "sweep/"), portable)
	})
}

// writingOrder lists the files that a run computes, as it writes them. Without
// the end of the list, the directory is that of an interrupted run.
func writingOrder(run map[string]string) []string {
	tables := []string{"topology", "stiffness", "displacement", "inverse", "sensitivity", "filtered", "step"}
	position := func(name string) string {
		switch folder, file := path.Split(name); {
		case folder == "mesh/":
			return "0"
		case strings.HasPrefix(folder, "iter/"):
			return fmt.Sprint("1", folder, slices.Index(tables, strings.TrimSuffix(file, path.Ext(file))))
		}
		return "2"
	}
	order := slices.DeleteFunc(slices.Collect(maps.Keys(run)), isGiven)
	slices.SortFunc(order, func(a, b string) int {
		return cmp.Or(cmp.Compare(position(a), position(b)), cmp.Compare(a, b))
	})
	return order
}

// isGiven reports whether a run has the file before it computes anything.
func isGiven(name string) bool {
	return name == "problem.toml" || name == ".lock" || strings.HasPrefix(name, "input/")
}

func resume(t *testing.T, finished map[string]string, missing []string, kernel string) {
	dir := restore(t, finished, func(name string) bool { return !slices.Contains(missing, name) })
	fvsa(t, dir, kernel, "resume", ".")
	sameFiles(t, dir, finished, kernel)
	for name := range finished {
		// The update writes its step and the next design together, so it may write either again.
		if !strings.HasPrefix(name, "iter/") || slices.Contains(missing, name) || strings.Contains(name, "/step.") {
			continue
		}
		if info, err := os.Stat(filepath.Join(dir, name)); err == nil && !info.ModTime().Equal(packedAt) {
			t.Errorf("%s was computed again", name)
		}
	}
}

// sameFiles demands all that a release wrote, and allows more files, columns and keys.
func sameFiles(t *testing.T, folder string, want map[string]string, kernel string) {
	// Other kernels add in other orders, and other architectures fuse products into sums.
	tolerance := 1e-9
	if kernel == portable && runtime.GOARCH == "amd64" && os.Getenv("GOAMD64") == "" {
		tolerance = 0
	}
	got := files(t, folder)
	for _, name := range slices.Sorted(maps.Keys(want)) {
		var difference error
		switch data, exists := got[name]; {
		case !exists:
			t.Fatalf("%s is missing", name)
		case data == want[name]:
		case isTable(name):
			difference = tableDifference(decode(t, name, data), decode(t, name, want[name]), tolerance)
		case path.Ext(name) == ".json":
			difference = jsonDifference(parseJSON(t, data), parseJSON(t, want[name]), tolerance)
		case path.Ext(name) != ".png": // a picture may improve
			difference = fmt.Errorf("it is now:\n%s", data)
		}
		if difference != nil {
			t.Fatalf("%s differs: %v", name, difference)
		}
	}
}

func isTable(name string) bool { return path.Ext(name) == ".parquet" || path.Ext(name) == ".arrow" }

func decode(t *testing.T, name, data string) frame.Frame {
	file, err := frame.Open(name, []byte(data))
	runtest.Check(t, err)
	all, err := file.Frame()
	runtest.Check(t, err)
	return all
}

func tableDifference(got, want frame.Frame, tolerance float64) error {
	for _, w := range want.Columns {
		i := slices.IndexFunc(got.Columns, func(c frame.Column) bool { return c.Name == w.Name })
		if i < 0 {
			return fmt.Errorf("column %s is missing", w.Name)
		}
		g := got.Columns[i]
		x, isFloat := g.Values.([]float64)
		y, wasFloat := w.Values.([]float64)
		same := reflect.DeepEqual(g.Values, w.Values) || isFloat && wasFloat && near(x, y, tolerance)
		if !same || !slices.Equal(g.Null, w.Null) {
			return fmt.Errorf("column %s is the %T %[2]v, and was the %T %[3]v", w.Name, g.Values, w.Values)
		}
	}
	for key, value := range want.Meta {
		isDigest := strings.HasPrefix(key, "fvsa.note.from.") // which changes with the last bit
		if now, exists := got.Meta[key]; !exists || now != value && (tolerance == 0 || !isDigest) {
			return fmt.Errorf("the footer's %s is %q, and was %q", key, now, value)
		}
	}
	return nil
}

// near measures differences against the largest finite value that is wanted.
func near(got, want []float64, tolerance float64) bool {
	scale := 0.0
	for _, y := range want {
		if !math.IsInf(y, 0) {
			scale = max(scale, math.Abs(y))
		}
	}
	return slices.EqualFunc(got, want, func(x, y float64) bool { return x == y || math.Abs(x-y) <= tolerance*scale })
}

func parseJSON(t *testing.T, text string) (object map[string]any) {
	runtest.Check(t, json.Unmarshal([]byte(text), &object))
	return object
}

func jsonDifference(got, want map[string]any, tolerance float64) error {
	for key, value := range want {
		now, exists := got[key]
		x, isNumber := now.(float64)
		y, wasNumber := value.(float64)
		same := reflect.DeepEqual(now, value) || isNumber && wasNumber && near([]float64{x}, []float64{y}, tolerance)
		if !exists || !same {
			return fmt.Errorf("%s is %v, and was %v", key, now, value)
		}
	}
	return nil
}
