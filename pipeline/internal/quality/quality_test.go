package quality

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fvsa/formats/problem"
	"fvsa/internal/phase"
	"fvsa/pipeline"
	"fvsa/pipeline/internal/runtest"
	"fvsa/stages/mesh"
)

const plate = `mesh.elements = [%d, %d]
support = [{ box = [[0, 0], [0, %[2]d]] }]
load = [{ at = [%[1]d, 0], force = [0, -1] }]
`

// No design is stiffer than the solid plate, which has a compliance of about 20.
func TestAnUnreachableValueFailsTheRun(t *testing.T) {
	for best, want := range map[string]string{"10": "is over 1.04", "1000": ""} {
		o := Options{Suite: t.TempDir(), Out: t.TempDir(), Part: "suite", Count: 1, Jobs: 1}
		files := map[string]string{"plate.toml": fmt.Sprintf(plate, 24, 12), "best.csv": "problem,best\nplate," + best}
		for name, text := range files {
			runtest.Check(t, os.WriteFile(filepath.Join(o.Suite, name), []byte(text), 0o666))
		}
		if err := Run(t.Context(), o, io.Discard); (err == nil) != (want == "") ||
			!strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("with a best of %s: got %v, want %q", best, err, want)
		}
		if left, _ := os.ReadDir(o.Out); len(left) != 2 {
			t.Errorf("left %v, want the problem file and the sheet", left)
		}
	}
}

func TestAudit(t *testing.T) {
	p, err := problem.Parse("plate", fmt.Appendf(nil, plate, 4, 2), nil)
	runtest.Check(t, err)
	start, err := mesh.Run(mesh.Input{Problem: p})
	runtest.Check(t, err)
	for design, want := range map[string]audit{ // the upper row, then the lower
		"..../####": {pieces: 1, onTarget: true},
		"####/####": {pieces: 1},
		"##../..##": {pieces: 2, hinges: 1, onTarget: true},
		"#.../#.##": {pieces: 2, floating: 1, onTarget: true},
		"##../##..": {pieces: 1, stranded: 1, onTarget: true},
	} {
		solid := make([]bool, 8)
		for e := range solid {
			solid[e] = design[e/2+5*(1-e%2)] == '#'
		}
		want.elements = len(solid)
		if got := examine(start.Mesh, solid, 0.5); got != want {
			t.Errorf("%s: got %+v, want %+v", design, got, want)
		}
	}
}

func TestRequirements(t *testing.T) {
	good := func(compliance float64) outcome {
		return outcome{
			Result: pipeline.Result{Compliance: compliance, Verdict: sound, Pieces: 1},
			audit:  audit{pieces: 1, onTarget: true},
		}
	}
	for _, c := range []struct {
		change        func(auto, beso *outcome)
		random, suite string // a part of the misses; empty for none
	}{
		{func(_, _ *outcome) {}, "", ""},
		{func(auto, _ *outcome) { auto.Compliance = 103 }, "1.0300 is over 1.02", "geometric mean"},
		{func(auto, _ *outcome) { auto.Compliance = 301 }, "wrongly called sound", "over 1.04"},
		{func(_, beso *outcome) { beso.Compliance = 50 }, "2.0000 is over", ""},
		{func(_, beso *outcome) { beso.Compliance, beso.audit.onTarget = 50, false }, "", ""},
		{func(auto, _ *outcome) { auto.audit.hinges = 1 }, "wrongly called sound", "wrongly called sound"},
		{func(auto, _ *outcome) { auto.audit.hinges, auto.Verdict = 1, "hinged" }, "", "not sound"},
		{func(auto, _ *outcome) { auto.audit.onTarget = false }, "off its volume", "off its volume"},
		{func(auto, _ *outcome) { auto.Verdict = "broken" }, "broken", "broken"},
		{func(auto, _ *outcome) { auto.audit.pieces = 2 }, "and the design 2", "not sound with one"},
		{func(auto, _ *outcome) { *auto = outcome{err: errors.New("refused")} }, "refused", "refused"},
	} {
		auto, beso := good(100), good(120)
		c.change(&auto, &beso)
		trials := []*trial{{rules: allRules, outcomes: map[string]outcome{
			phase.Auto: auto, phase.Density: good(100), phase.BESO: beso,
		}}}
		check := func(misses []string, want string) {
			if got := strings.Join(misses, "\n"); (got == "") != (want == "") || !strings.Contains(got, want) {
				t.Errorf("%+v against %+v: got %q, want %q", auto, beso, got, want)
			}
		}
		check(randomMisses(trials), c.random)
		trials[0].best = 100
		check(suiteMisses(trials, true), c.suite)
	}
}

func TestAProblemDependsOnItsSeedAndIndex(t *testing.T) {
	for i := range 100 {
		a, b := generate(1, i), generate(1, i)
		if a.problem != b.problem || a.geometry != b.geometry || a.about == generate(2, i).about {
			t.Errorf("%s does not follow its seed", a.name)
		}
		if _, err := problem.Parse(a.name, []byte(a.problem), nil); err != nil {
			t.Error(err)
		}
	}
}

func TestWithoutGmsh(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	err := Run(t.Context(), Options{Suite: "../../../data/suite", Out: t.TempDir(), Part: "quick", Count: 2, Jobs: 1},
		io.Discard)
	if !strings.Contains(fmt.Sprint(err), "need the gmsh program") {
		t.Error(err)
	}
}
