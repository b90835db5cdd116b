package verdict

import (
	"strings"
	"testing"

	"fvsa/formats/table"
	"fvsa/internal/phase"
	"fvsa/pipeline/internal/loader"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/runtest"
	"fvsa/stages/update"
)

// Both are held on the left and loaded at the bottom right.
const (
	flat = `mesh.elements = [5, 3]
support = [{ box = [[0, 0], [0, 3]] }]
load = [{ at = [5, 0], force = [0, -1] }]`
	deep = `mesh.elements = [5, 3, 2]
support = [{ box = [[0, 0, 0], [0, 3, 2]] }]
load = [{ box = [[5, 0, 0], [5, 0, 2]], force = [0, -1, 0] }]`
)

// summarise judges a drawing, top row first, as the last design of a history. Rows
// with no volume get the drawing's, which is also the target.
func summarise(t *testing.T, text, drawing string, history ...table.Step) *rundir.Result {
	loaded, err := loader.Load(runtest.Problem(t, text), nil)
	runtest.Check(t, err)
	rows, solid := strings.Fields(drawing), []bool{}
	for _, element := range loaded.Mesh.Elements {
		solid = append(solid, rows[2-int(element.Centroid[1])][int(element.Centroid[0])] == '#')
	}
	volume := float64(strings.Count(drawing, "#")) / 15
	for i := range history {
		if history[i].Iteration, history[i].Best = i, i; history[i].Volume == 0 {
			history[i].Volume = volume
		}
	}
	loaded.Problem.Update.Volume = volume
	dir := rundir.New(t.TempDir(), loaded.Problem, loaded.Mesh)
	result, err := Summarise(dir, loaded.Mesh, history, solid, update.Converged)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestOnlyHingesThatBearLoadAreAFault(t *testing.T) {
	for _, c := range []struct {
		name, drawing, verdict string
		pieces                 int
		said                   string
	}{
		{"whole", "##... .##.. ..###", Sound, 1, ""},
		{"crumb", "..#.. ##... #####", Sound, 2, "1 element(s) from (2, 2"},
		{"chain of crumbs", "...#. ..#.. ##...", Sound, 3, "in 3 pieces"},
		{"loaded end", "..... ###.. ...##", hinged, 2, "edge, at (3, 1"},
		{"brace", "..#.. ##.#. #####", hinged, 2, "edge, at (2, 2"},
		{"second support", "##... ..#.. #####", hinged, 2, "edge, at (2, 2"},
		{"pad", "##... ..... #####", Sound, 2, "2 element(s) from (0, 2"},
	} {
		for _, text := range []string{flat, deep} {
			r := summarise(t, text, c.drawing, table.Step{Compliance: 1})
			said := strings.Join(append(r.Diagnosis, r.Warnings...), "\n")
			if text == deep {
				c.said = strings.NewReplacer("1 el", "2 el", "2 el", "4 el").Replace(c.said)
			}
			if r.Verdict != c.verdict || r.Pieces != c.pieces ||
				!strings.Contains(said, c.said) || c.said == "" && said != "" {
				t.Errorf("%s: %s in %d pieces: %s", c.name, r.Verdict, r.Pieces, said)
			}
		}
	}
}

func TestTheHistoryDecidesTheRest(t *testing.T) {
	row := func(name string, compliance float64) table.Step {
		return table.Step{Phase: name, Compliance: compliance}
	}
	stiff := table.Step{Phase: phase.Level, Compliance: 1, SoftKill: 0.01}
	trial := table.Step{Phase: phase.Level, Compliance: 1e9, Broken: true}
	solid := table.Step{Compliance: 1, Volume: 1} // as good as a compliance of 3 at the volume of 1/3
	start, cut := table.Step{Phase: phase.Start, Compliance: 1, Volume: 1}, row(phase.Cut, 9)
	for name, c := range map[string]struct {
		history []table.Step
		verdict string
	}{
		"thinned":          {[]table.Step{solid, row("", 4)}, Sound},
		"collapsed":        {[]table.Step{solid, row("", 9)}, collapsed},
		"lost on the way":  {[]table.Step{solid, row("", 2), row("", 5)}, collapsed},
		"broken":           {[]table.Step{solid, {Compliance: 1e9, Broken: true}}, broken},
		"off its volume":   {[]table.Step{solid}, offVolume},
		"stiff voids":      {[]table.Step{start, stiff, row(phase.Level, 4)}, Sound},
		"broken trial":     {[]table.Step{start, trial, row(phase.Level, 4)}, Sound},
		"as its densities": {[]table.Step{start, row(phase.Density, 3), row(phase.Density, 8), cut}, Sound},
		"lost by the cut":  {[]table.Step{start, row(phase.Density, 3), row(phase.Density, 3), cut}, collapsed},
		"cut too early":    {[]table.Step{start, row(phase.Density, 8), row(phase.EarlyCut, 9)}, collapsed},
	} {
		r := summarise(t, flat, "..... ..... #####", c.history...)
		if r.Verdict != c.verdict || (len(r.Diagnosis)+len(r.Warnings) == 0) != (c.verdict == Sound) {
			t.Errorf("%s: %s, with %q and %q", name, r.Verdict, r.Diagnosis, r.Warnings)
		}
	}
}
