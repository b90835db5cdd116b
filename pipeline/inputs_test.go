package pipeline_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fvsa/formats/table"
	"fvsa/pipeline"
	"fvsa/pipeline/internal/example"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/runtest"
)

// optimised is a finished run, with its best design.
type optimised struct {
	*pipeline.Result
	dir   *rundir.Dir
	mesh  *table.Mesh
	solid []bool
}

func optimiseText(t *testing.T, text string) optimised {
	t.Helper()
	return optimiseFile(t, runtest.Problem(t, text))
}

func optimiseFile(t *testing.T, path string, overrides ...string) (o optimised) {
	t.Helper()
	out := filepath.Join(t.TempDir(), "run")
	var err error
	options := pipeline.Options{Overrides: append(overrides, "output.keep=vectors")}
	if o.Result, err = pipeline.Run(t.Context(), path, out, options); err != nil {
		t.Fatal(err)
	}
	if o.dir, err = rundir.Open(out); err != nil {
		t.Fatal(err)
	}
	if o.mesh, err = o.dir.Mesh(); err != nil {
		t.Fatal(err)
	}
	o.solid = o.design(t, o.BestIteration)
	return o
}

func (o optimised) design(t *testing.T, iteration int) []bool {
	t.Helper()
	topology, err := o.dir.Topology(iteration)
	runtest.Check(t, err)
	return topology.Solid
}

// The problem is symmetric, so only the rule for ties can choose between its sides.
func TestTheUnitOfLengthDoesNotChangeTheDesign(t *testing.T) {
	const rows = 10
	const cantilever = `mesh = { elements = [30, 10], size = [%[1]g, %[2]g] }
support = { box = [[0, 0], [0, %[2]g]] }
load = { at = [%[1]g, %[3]g], force = [0, -1] }`
	metres := optimiseText(t, fmt.Sprintf(cantilever, 0.7, 0.3, 0.15))
	millimetres := optimiseText(t, fmt.Sprintf(cantilever, 700.0, 300.0, 150.0))
	if !slices.Equal(metres.solid, millimetres.solid) || metres.Stop != "converged" {
		t.Errorf("the designs differ: %+v and %+v", metres.Result, millimetres.Result)
	}
	for e, s := 0, metres.solid; e+rows+1 < len(s); e++ {
		if e%rows != rows-1 && s[e] == s[e+rows+1] && s[e+1] == s[e+rows] && s[e] != s[e+1] {
			t.Errorf("there is a checkerboard at element %d", e)
		}
	}
}

func TestABridgeKeepsEveryLoadedNodeOnSolid(t *testing.T) {
	o := optimiseText(t, `mesh.elements = [40, 20]
support = [{ at = [0, 0] }, { at = [40, 0] }]
load = { box = [[0, 20], [40, 20]], force = [0, -1] }
update = { volume = 0.3, evolution_rate = 0.02, patience = 5 }`)
	if o.Volume != 0.3 || o.BrokenLoadPath {
		t.Errorf("got %+v", o.Result)
	}
	for iteration := range o.Iterations {
		for e, solid := range o.design(t, iteration) {
			if !solid && o.mesh.Elements[e].Centroid[1] > 19 {
				t.Fatalf("iteration %d removed element %d from under the load", iteration, e)
			}
		}
	}
}

// The deck has tags out of order, an unused node, a clockwise element and no *STEP.
func TestADeckAndAGridOfOneShapeAgree(t *testing.T) {
	grid := optimiseText(t, `mesh = { elements = [2, 1], size = [4, 1], thickness = 3 }
material = { young = 200, poisson = 0.25 }
support = { box = [[0, 0], [0, 1]] }
load = { box = [[2, 1], [4, 1]], pressure = 5 }
update.volume = 1`)
	deck := filepath.Join(t.TempDir(), "part.inp")
	err := os.WriteFile(deck, []byte(`*node
60, 4, 1
10, 0, 0
99, 7, 7
50, 2, 1
20, 2, 0
40, 0, 1
30, 4, 0
*element, type=cps4, elset=all
9, 50, 60, 30, 20
3, 10, 20, 50, 40
*material, name=steel
*elastic
200, 0.25
*solid section, elset=all, material=steel
3
*boundary
10, 1, 2
40, 1, 2
*cload
50, 2, -15
60, 2, -15
`), 0o666)
	runtest.Check(t, err)
	o := optimiseFile(t, deck, "update.volume=1")
	if math.Abs(o.Compliance/grid.Compliance-1) > 1e-12 || o.mesh.Elements[0].Tag != 9 {
		t.Errorf("the deck gives %v and the grid %v", o.Compliance, grid.Compliance)
	}
}

// In a bar with one end at zero and heat Q made evenly, C tends to Q²L/(6kA)
// from below, and n linear elements give it times 1 − 1/(4n²).
func TestAHeatedBarHasItsKnownCompliance(t *testing.T) {
	o := optimiseText(t, `mesh = { elements = [10, 2], size = [5, 2], thickness = 3 }
model.physics = "heat"
material.conductivity = 7
support = { box = [[0, 0], [0, 2]] }
load = { heat = 4, spread = "volume" }
update.volume = 1`)
	if want := 4.0 * 4 * 5 / (6 * 7 * 2 * 3) * (1 - 1.0/400); math.Abs(o.Compliance/want-1) > 1e-12 {
		t.Errorf("got %v, want %v", o.Compliance, want)
	}
}

// coarser keeps the large examples quick under the paper's rule, which factorises the whole mesh.
var coarser = map[string][]string{
	"cantilever-3d": {"mesh.elements=[24,8,8]", "filter.radius=20"},
	"wall-bracket":  {"mesh.cell=4"},
}

func TestEveryExampleRunsOutsideTheCheckout(t *testing.T) {
	if testing.Short() {
		t.Skip("the examples are large")
	}
	for _, name := range example.Names() {
		path := filepath.Join(t.TempDir(), "problem.toml")
		if _, err := example.Write(name, path); err != nil {
			t.Fatal(err)
		}
		overrides := []string{"update.max_iterations=2", "update.rule=beso", "update.keep_loaded=false"}
		if name == "stress-bracket" || name == "motor-beam" || name == "casting" {
			overrides = overrides[:1] // the paper's rule seeks only the stiffest design, of any shape
		}
		o := optimiseFile(t, path, append(overrides, coarser[name]...)...)
		if o.Iterations != 2 || !(o.Compliance > 0 || o.Frequencies != nil) || o.BrokenLoadPath ||
			slices.Equal(o.design(t, 0), o.design(t, 1)) {
			t.Errorf("%s: got %+v", name, o.Result)
		}
		for e, solid := range o.solid {
			if element := o.mesh.Elements[e]; solid != o.solid[element.Leader] || element.Frozen == table.FrozenSolid && !solid {
				t.Fatalf("%s: element %d breaks the symmetry or a region", name, e)
			}
		}
	}
}

func TestTheManualsSmallestProblemRuns(t *testing.T) {
	page, err := os.ReadFile("../docs/problem.md")
	runtest.Check(t, err)
	_, text, _ := strings.Cut(string(page), "```toml\n")
	text, _, _ = strings.Cut(text, "```")
	if o := optimiseText(t, text); o.Stop != "converged" || o.Volume != 0.5 || len(o.Warnings) > 0 {
		t.Errorf("got %+v", o.Result)
	}
}
