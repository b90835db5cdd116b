package paper

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fvsa/pipeline/internal/sweep"
)

func newPage(t *testing.T) *page {
	folders := Folders{Configs: "../../../configs", Runs: t.TempDir(), Docs: t.TempDir()}
	return &page{Folders: folders, log: io.Discard, parts: map[string]string{}}
}

// check demands the given rows of a table, and that the committed page has all of it.
func check(t *testing.T, table string, rows ...string) {
	t.Helper()
	for _, row := range rows {
		if !strings.Contains(table, row) {
			t.Errorf("no %q in\n%s", row, table)
		}
	}
	if committed, err := os.ReadFile("../../../docs/paper.md"); err != nil || !strings.Contains(string(committed), table) {
		t.Errorf("docs/paper.md lacks this table (%v); run make paper\n%s", err, table)
	}
}

func TestVoidNorms(t *testing.T) {
	p := newPage(t)
	if err := p.voidNorms(t.Context()); err != nil {
		t.Fatal(err)
	}
	check(t, p.parts["voidNorms"],
		"| 0.900 | 0.900 | 0.474 |",
		"| 1.794, 2.007 | 1.794, 2.007 | 0.642, 0.667 |",
		"| 2.046, 2.598, 1.663 | 2.046, 2.598, 1.663 | 0.672, 0.722, 0.624 |",
		"| 3.427, 3.632, 3.427, 3.632 | 3.427, 3.632, 3.427, 3.632 | 0.774, 0.784, 0.774, 0.784 |")
}

// The expected norms and FOCI errors come from an independent NumPy program.
func TestRefinement(t *testing.T) {
	if testing.Short() {
		t.Skip("five methods on up to 25,600 elements")
	}
	p := newPage(t)
	if err := p.refinement(t.Context()); err != nil {
		t.Fatal(err)
	}
	check(t, p.parts["refinement"],
		"| 100 | 0.8310 |", "| 400 | 0.7242 | 0.750 |", "| 1,600 | 0.6733 | 0.664 |",
		"| 6,400 | 0.6497 | 0.594 |", "| 25,600 | 0.6383 | 0.541 |")
}

// The long sweeps are not run here, but must stay valid and name every method.
func TestSweepFiles(t *testing.T) {
	p := newPage(t)
	for name, want := range map[string]int{"small": 8, "mbb": 28, "mbb-fixed": 14} {
		spec, err := sweep.Load(filepath.Join(p.Configs, "paper", name+".toml"))
		if err != nil {
			t.Fatal(err)
		}
		outcomes, err := sweep.Run(t.Context(), spec, filepath.Join(p.Runs, name), sweep.Options{PlanOnly: true})
		if err != nil || len(outcomes) != want {
			t.Errorf("%s has %d cases (%v), want %d", name, len(outcomes), err, want)
		}
		for _, row := range published {
			if name != "small" && !slices.ContainsFunc(outcomes, func(o sweep.Outcome) bool { return o.Name == row.method }) {
				t.Errorf("%s has no case %s", name, row.method)
			}
		}
	}
}

func TestSpread(t *testing.T) {
	if got := spread([]int{0, 7, 3, 9, 8}); got != "8 (3 to over 1000)" {
		t.Error(got)
	}
}
