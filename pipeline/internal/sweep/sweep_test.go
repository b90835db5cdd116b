package sweep

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"fvsa/formats/problem"
	"fvsa/internal/fault"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/runtest"
)

const base = `
mesh.elements = [8, 4]
material = { young = 1, poisson = 0.3 }
support = [{ box = [[0, 0], [0, 4]] }]
load = [{ at = [8, 2], force = [0, -1] }]
update.max_iterations = 2
`

// load writes a sweep file beside the base problem, and reads it.
func load(t *testing.T, text string) (*Spec, error) {
	dir := t.TempDir()
	for name, text := range map[string]string{"base.toml": base, "sweep.toml": text} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return Load(filepath.Join(dir, "sweep.toml"))
}

func mustLoad(t *testing.T, text string) *Spec {
	spec, err := load(t, "problem = 'base.toml'\n"+text)
	if err != nil {
		t.Fatal(err)
	}
	return spec
}

func TestCasesAreCrossedWithTheGrid(t *testing.T) {
	cases, err := mustLoad(t, `
		set = { update.volume = 0.9, update.patience = 3 }
		grid.update.volume = [0.3, 0.4]
		grid.filter = [{ radius = 1, momentum = 0 }, { radius = 2 }]
		case = [{}, { update.patience = 5 }]`).expand()
	var got []string
	for _, c := range cases {
		got = append(got, strings.NewReplacer("filter.", "", "update.", "").Replace(c.overrides()))
	}
	want := []string{
		"momentum=0, radius=1, patience=3, volume=0.3", "momentum=0, radius=1, patience=3, volume=0.4",
		"radius=2, patience=3, volume=0.3", "radius=2, patience=3, volume=0.4",
		"momentum=0, radius=1, patience=5, volume=0.3", "momentum=0, radius=1, patience=5, volume=0.4",
		"radius=2, patience=5, volume=0.3", "radius=2, patience=5, volume=0.4",
	}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestValuesReachTheProblemUnchanged(t *testing.T) {
	s, err := newSweep(mustLoad(t, `
		set.load = [{ at = [8, 0.1], force = [1e-300, -3], case = "it's \"a\"\n=, b\\" }]
		set.mesh.elements = [16, 8]`))
	if err != nil {
		t.Fatal(err)
	}
	p, err := problem.Parse("base", []byte(base), s.job(s.cases[0], "").Overrides)
	if err != nil {
		t.Fatal(err)
	}
	if got := p.Loads[0]; got.Case != "it's \"a\"\n=, b\\" || got.At[1] != 0.1 ||
		got.Force[0] != 1e-300 || p.Mesh.Elements[0] != 16 {
		t.Errorf("got %+v", p)
	}
}

func TestBadSweepFiles(t *testing.T) {
	const named = "problem = 'base.toml'\n"
	thousand := "[" + strings.Repeat("1,", 1001) + "]\n"
	for _, test := range [][2]string{
		{"", "names no problem file"},
		{"problem = 'none.toml'", "none.toml"},
		{named + "[grid", "sweep.toml:2:"},
		{named + "grid.update.volume\u00a0= [−0.5]", "update.volume is -0.5"},
		{named + "grid.update.volume = 0.5", "a single value belongs in [set]"},
		{named + "grid.update.volume = []", "has no values"},
		{named + "grid.update.volume = [0.5, 0.5]", "comes twice"},
		{named + "grid.update.volume = [0.5]\ncase = [{update.volume = 0.4}]", "sets update.volume twice"},
		{named + "grid.a.a = " + thousand + "grid.a.b = " + thousand, "more than 1000000 cases"},
		{named + "case = [{volume = 0.4}]", `cannot set "volume"`},
		{named + "case = [{name = 1}]", `cannot set "name"`},
		{named + "slurm.options = ['-p', 'short']", `options has "short"`},
		{named + "slurm.options = ['--clusters=other']", "submit from that cluster"},
		{named + "slurm.array_size = -1", "cannot be negative"},
		{named + "slurm.partition = 'short'", `unknown key "slurm.partition"`},
	} {
		spec, err := load(t, test[0])
		if err == nil {
			_, err = Run(t.Context(), spec, t.TempDir(), Options{})
		}
		if !fault.IsInput(err) || !strings.Contains(err.Error(), test[1]) {
			t.Errorf("%.80q: got %v, want %q", test[0], err, test[1])
		}
	}
}

func TestParameterColumnsTakeTheNarrowestType(t *testing.T) {
	columns := parameterColumns([]Outcome{
		{Case: Case{Set: Settings{"a": true, "b": 1, "c": int64(1), "d": "x"}}},
		{Case: Case{Set: Settings{"b": int64(2), "c": 0.5, "d": []any{1, 2}}}},
	})
	for i, want := range []any{[]bool{true, false}, []int64{1, 2}, []float64{1, 0.5}, []string{"x", "[1, 2]"}} {
		if c := columns[i]; !reflect.DeepEqual(c.Values, want) || !slices.Equal(c.Null, []bool{false, i == 0}) {
			t.Errorf("got %+v, want %v", c, want)
		}
	}
}

func statuses(outcomes []Outcome) (all []Status) {
	for _, o := range outcomes {
		all = append(all, o.Status)
	}
	return all
}

func TestAnInterruptFailsNoCaseAndASecondWriterIsRefused(t *testing.T) {
	spec, out := mustLoad(t, "grid.update.volume = [0.4, 0.5, 0.6]"), t.TempDir()
	ctx, interrupt := context.WithCancel(t.Context())
	outcomes, err := Run(ctx, spec, out, Options{Executor: Local{Jobs: 1}, Progress: func(finished, _ int) {
		if finished == 1 {
			if _, err := Run(ctx, spec, out, Options{}); !errors.Is(err, rundir.ErrLocked) {
				t.Errorf("a second writer got %v", err)
			}
			interrupt()
		}
	}})
	if got := statuses(outcomes); !errors.Is(err, context.Canceled) ||
		!slices.Equal(got, []Status{Done, Pending, Pending}) {
		t.Fatalf("got %v, %v", got, err)
	}
	outcomes, err = Run(t.Context(), spec, out, Options{})
	if got := statuses(outcomes); err != nil || !slices.Equal(got, []Status{Done, Done, Done}) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestTheNextSweepRemovesWhatAKilledOneLeft(t *testing.T) {
	spec, out := mustLoad(t, ""), t.TempDir()
	_, err := Run(t.Context(), spec, out, Options{PlanOnly: true})
	runtest.Check(t, err)
	var leftovers []string
	for _, folder := range []string{"", "slurm", "cases/000", "cases/000/000000"} {
		leftovers = append(leftovers, filepath.Join(out, folder, ".0123456789abcdef.fvsa-tmp"))
		runtest.Check(t, rundir.WriteBytes(leftovers[len(leftovers)-1], nil))
	}
	notes := filepath.Join(out, ".notes")
	runtest.Check(t, rundir.WriteBytes(notes, nil))
	_, err = Run(t.Context(), spec, out, Options{})
	if i := slices.IndexFunc(leftovers, rundir.Exists); err != nil || i >= 0 || !rundir.Exists(notes) {
		t.Errorf("got %v; leftover %d is still there, or the user's file is not", err, i)
	}
}

func TestAProblemEditedMidwayFailsTheLaterCases(t *testing.T) {
	spec := mustLoad(t, "grid.update.volume = [0.4, 0.5, 0.6]")
	edits := []string{base, base + "# a comment", base + "filter.radius = 2", base}
	edit := func(finished, _ int) {
		if err := os.WriteFile(filepath.Join(spec.Dir, "base.toml"), []byte(edits[finished]), 0o666); err != nil {
			t.Error(err)
		}
	}
	outcomes, err := Run(t.Context(), spec, t.TempDir(), Options{Executor: Local{Jobs: 1}, Progress: edit})
	if got := statuses(outcomes); err != nil || !slices.Equal(got, []Status{Done, Done, Failed}) {
		t.Errorf("got %v, %v", got, err)
	}
}
