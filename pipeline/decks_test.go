package pipeline_test

import (
	"encoding/csv"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"fvsa/formats/table"
	"fvsa/internal/phase"
	"fvsa/pipeline"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/runtest"
)

func deckPath(kind string) string { return "testdata/decks/" + kind + "-a.inp" }

// refusedDecks are outside linear statics of solids and flat sheets.
var refusedDecks = map[string]string{
	"platebending": "a shell, acts out of its plane, and shells that bend are not supported",
	"curvedshell":  "the mesh is not flat",
}

// An answer is a row of expected.csv, which CalculiX 2.20 gave.
type answer struct {
	step, node, dof int
	quantity        string
	value           float64
}

func answers(t *testing.T) map[string][]answer {
	file, err := os.Open("testdata/decks/expected.csv")
	runtest.Check(t, err)
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	runtest.Check(t, err)
	byKind := map[string][]answer{}
	for _, row := range rows[1:] {
		a := answer{quantity: row[2]}
		a.step, _ = strconv.Atoi(row[1])
		a.node, _ = strconv.Atoi(row[3]) // empty for a compliance
		a.dof, _ = strconv.Atoi(row[4])
		a.value, err = strconv.ParseFloat(row[5], 64)
		runtest.Check(t, err)
		kind := strings.TrimSuffix(row[0], "-a.inp")
		byKind[kind] = append(byKind[kind], a)
	}
	return byKind
}

func TestDecksAgreeWithCalculiX(t *testing.T) {
	for kind, expected := range answers(t) {
		if refusedDecks[kind] != "" {
			continue
		}
		t.Run(kind, func(t *testing.T) {
			o := optimiseFile(t, deckPath(kind), "update.max_iterations=1")
			u, err := o.dir.Displacement(0)
			runtest.Check(t, err)
			tolerance := 1e-4
			if kind == "axisymmetric" { // CalculiX solves a wedge of 2°
				tolerance = 0.02
			}
			for _, a := range expected {
				values, got := u.Value[a.step-1], 0.0
				switch a.quantity {
				case "frequency":
					got = o.Frequencies[a.node-1]
				case "compliance":
					for _, load := range o.mesh.Cases[a.step-1].Loads {
						got += load.Value * values[load.Dof] / 2
					}
				default:
					node := slices.IndexFunc(o.mesh.Nodes, func(n table.Node) bool { return n.Tag == int64(a.node) })
					got = values[node*o.mesh.DofsPerNode()+(a.dof-1)%10]
				}
				if !(math.Abs(got/a.value-1) <= tolerance) {
					t.Errorf("%+v: got %.7g", a, got)
				}
			}
		})
	}
}

func TestDecksBeyondTheModelAreRefusedByLine(t *testing.T) {
	for kind, want := range refusedDecks {
		_, err := pipeline.Run(t.Context(), deckPath(kind), filepath.Join(t.TempDir(), "run"), pipeline.Options{})
		if !errors.Is(err, pipeline.ErrInput) || !strings.Contains(err.Error(), want) ||
			!strings.Contains(err.Error(), ".inp:") {
			t.Errorf("%s: got %v, want %q", kind, err, want)
		}
	}
}

// Grey that weighs less than its volume would promise what no 0/1 design can keep.
func TestSelfWeightGivesAnArch(t *testing.T) {
	o := optimiseText(t, `
mesh.elements = [32, 16]
material = {young = 1000, density = 1}
support = [{at = [0, 0]}, {at = [32, 0]}]
load = [{gravity = [0, -1]}]
update.volume = 0.25
`)
	history, err := o.dir.History()
	runtest.Check(t, err)
	cut := slices.IndexFunc(history, func(row table.Step) bool { return row.Phase == phase.Cut })
	if promised := history[cut-1].Compliance; o.Verdict != "sound" || o.Compliance > 1.1*promised {
		t.Errorf("the design is %s, with the compliance %g; the densities had %g", o.Verdict, o.Compliance, promised)
	}
	var crown []float64
	for e, element := range o.mesh.Elements {
		if corner := o.mesh.Nodes[element.Nodes[0]]; o.solid[e] && corner.Position[0] == 16 {
			crown = append(crown, corner.Position[1])
		}
	}
	if len(crown) == 0 || slices.Min(crown) < 3 {
		t.Errorf("at midspan the solids are at the heights %v, want a crown clear of the ground", crown)
	}
}

// Each of these decks has another of the optional tables.
func TestOptionalTablesAreRestoredAndResumed(t *testing.T) {
	for kind, lost := range map[string][]string{
		"rigidbody":    {"mesh/references", "iter/0002/reference_motion"},
		"stepsupports": {"mesh/constraints", "iter/0001/displacement"},
		"gravity":      {"mesh/body_loads", "iter/0003/displacement"},
		"thermal":      {"mesh/temperatures", "mesh/materials", "iter/0002/sensitivity"},
		"film":         {"mesh/films", "mesh/supports", "iter/0002/step"},
	} {
		t.Run(kind, func(t *testing.T) {
			o := optimiseFile(t, deckPath(kind), "update.max_iterations=5")
			whole := runtest.Contents(t, o.dir.Path)
			for _, name := range lost {
				runtest.Check(t, os.Remove(o.dir.Join(name+".parquet")))
			}
			_, err := pipeline.Resume(t.Context(), o.dir.Path, pipeline.Options{})
			runtest.Check(t, err)
			runtest.Same(t, o.dir.Path, whole)
		})
	}
}

func TestOnlyADeckThatUsesSomethingNewHasVersion2(t *testing.T) {
	for kind, want := range map[string]int{"spelling": 1, "distorted": 1, "c3d20": 2, "c3d8i": 2, "tie": 2} {
		o := optimiseFile(t, deckPath(kind), "update.max_iterations=1", "update.rule=beso")
		if o.FormatVersion != want || o.dir.Has(rundir.Reference.At(0)) {
			t.Errorf("%s has version %d, want %d and no table of references", kind, o.FormatVersion, want)
		}
	}
}

// A run from before mesh.dialect and mesh.integration states neither.
func TestARunWithoutTheReadingKeysKeepsItsReading(t *testing.T) {
	for kind, setting := range map[string]string{"c3d8i": "mesh.integration=full", "secondopnew": "mesh.dialect=abaqus"} {
		o := optimiseFile(t, deckPath(kind), setting, "update.max_iterations=2", "update.rule=beso")
		key, value, _ := strings.Cut(strings.TrimPrefix(setting, "mesh."), "=")
		text, err := os.ReadFile(o.dir.Join(rundir.ProblemFile))
		runtest.Check(t, err)
		older := strings.Replace(string(text), key+" = '"+value+"'\n", "", 1)
		if older == string(text) {
			t.Fatalf("%s is not in %s", setting, text)
		}
		runtest.Check(t, os.WriteFile(o.dir.Join(rundir.ProblemFile), []byte(older), 0o666))
		whole := runtest.Contents(t, o.dir.Path)
		for _, name := range table.MeshTables {
			runtest.Check(t, os.Remove(o.dir.Join("mesh/"+name+".parquet")))
		}
		_, err = pipeline.Resume(t.Context(), o.dir.Path, pipeline.Options{})
		runtest.Check(t, err)
		runtest.Same(t, o.dir.Path, whole)
	}
}
