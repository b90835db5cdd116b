package mesh

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"fvsa/configs"
	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/fault"
)

// plate is a sound problem for tests to change: 20×10 unit squares, clamped on the left.
const plate = `
mesh.elements = [20, 10]
material.young = 1
support = [{ box = [[0, 0], [0, 10]] }]
load = [{ at = [20, 5], force = [0, -1] }]
`

// block is the same in 3D.
const block = `
mesh.elements = [4, 3, 2]
material.young = 1
support = [{ box = [[0, 0, 0], [0, 3, 2]] }]
load = [{ at = [4, 0, 0], force = [0, -1, 0] }]
`

// with completes an input with a problem.
func with(t *testing.T, in Input, text string, overrides ...string) Input {
	t.Helper()
	var err error
	if in.Problem, err = problem.Parse("test.toml", []byte(text), overrides); err != nil {
		t.Fatal(err)
	}
	return in
}

func onGrid(t *testing.T, text string, overrides ...string) Input {
	t.Helper()
	return with(t, Input{}, text, overrides...)
}

// build runs the stage, and checks what it promises of every problem.
func build(t *testing.T, in Input) *Output {
	t.Helper()
	before := string(in.Problem.TOML())
	out, err := Run(in)
	if err != nil {
		t.Fatal(err)
	}
	if string(in.Problem.TOML()) != before {
		t.Error("Run changed its input")
	}
	again, err := Run(with(t, in, string(out.Problem.TOML())))
	if err != nil {
		t.Fatalf("the filled-in problem is refused: %v\n%s", err, out.Problem.TOML())
	}
	if !reflect.DeepEqual(again.Mesh, out.Mesh) || !reflect.DeepEqual(again.Topology, out.Topology) ||
		!reflect.DeepEqual(again.Problem, out.Problem) {
		t.Errorf("the filled-in problem gives another result:\n%s", out.Problem.TOML())
	}
	return out
}

func refused(t *testing.T, in Input, want string) {
	t.Helper()
	if _, err := Run(in); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want one with %q", err, want)
	}
}

func mentions(t *testing.T, messages []string, want string) {
	t.Helper()
	if !strings.Contains(strings.Join(messages, "\n"), want) {
		t.Errorf("got messages %q, want one with %q", messages, want)
	}
}

func near(x, y float64) bool { return scalar.EqualWithinAbsOrRel(x, y, 1e-12, 1e-12) }

func TestGridsAreNumberedWithXSlowestSkippingCuts(t *testing.T) {
	m := build(t, onGrid(t, plate, "mesh={elements=[2,2], size=[20,10], thickness=3, cut=[{box=[[0,5],[10,10]]}]}",
		"update.volume=0.7")).Mesh
	var positions, centroids []point
	var nodes [][]int32
	for id, node := range m.Nodes {
		positions = append(positions, node.Position)
		if node.Tag != int64(id) {
			t.Errorf("node %d has tag %d", id, node.Tag)
		}
	}
	for id, e := range m.Elements {
		centroids, nodes = append(centroids, e.Centroid), append(nodes, e.Nodes)
		if e.Volume != 150 || e.Tag != int64(id) || e.Leader != int32(id) || e.Kind != table.Quad4 {
			t.Errorf("element %d is %+v", id, e)
		}
	}
	for _, pair := range [][2]any{
		{positions, []point{{0, 0}, {0, 5}, {10, 0}, {10, 5}, {10, 10}, {20, 0}, {20, 5}, {20, 10}}},
		{centroids, []point{{5, 2.5}, {15, 2.5}, {15, 7.5}}},
		{nodes, [][]int32{{0, 2, 3, 1}, {2, 5, 6, 3}, {3, 6, 7, 4}}},
		{m.Supports, []int32{0, 1, 2, 3}},
		{m.Cases, []table.LoadCase{{Name: "default", Weight: 1, Loads: []table.Load{{Dof: 13, Value: -1}}}}},
	} {
		if !reflect.DeepEqual(pair[0], pair[1]) {
			t.Errorf("got %v, want %v", pair[0], pair[1])
		}
	}
}

func TestBricksAreNumberedWithZFastest(t *testing.T) {
	m := build(t, onGrid(t, block)).Mesh
	e := m.Elements[1]
	if e.Centroid != (point{0.5, 0.5, 1.5}) || !slices.Equal(e.Nodes, []int32{1, 13, 16, 4, 2, 14, 17, 5}) {
		t.Errorf("element 1 is %+v", e)
	}
	if m.Materials[0].Law != table.Elastic3D || len(m.Supports) != 3*4*3 {
		t.Errorf("got %v and %d fixed dofs", m.Materials, len(m.Supports))
	}
}

func TestExampleGrids(t *testing.T) {
	for name, want := range map[string]struct{ elements, solid, fixed, cases int }{
		"mbb":                {30000, 30000, 102, 1},
		"tie-beam":           {100, 100, 10, 1},
		"tie-beam-fine":      {25600, 25600, 2*49 + 17, 1},
		"cantilever":         {640, 320, 42, 1},
		"dataset-cantilever": {2048, 2048, 66, 1},
		"cantilever-3d":      {12288, 12288, 3 * 17 * 17, 1},
	} {
		text, err := configs.Files.ReadFile(name + ".toml")
		if err != nil {
			t.Fatal(err)
		}
		out := build(t, onGrid(t, string(text)))
		got := want
		got.elements, got.solid = len(out.Mesh.Elements), countSolid(out)
		got.fixed, got.cases = len(out.Mesh.Supports), len(out.Mesh.Cases)
		choseRadius := slices.ContainsFunc(out.Notes, func(note string) bool { return strings.Contains(note, "radius") })
		if got != want || choseRadius == strings.Contains(string(text), "\nradius =") || out.Warnings != nil {
			t.Errorf("%s: got %+v with %q and %q, want %+v", name, got, out.Notes, out.Warnings, want)
		}
	}
}

// Whatever the problem, the stage refuses it or makes tables that later stages can trust.
func FuzzRun(f *testing.F) {
	f.Add("mesh.size=[1e-30,1e30]", "symmetry.mirror=x,y", "load.0.box=[[0,0],[9,9]]")
	f.Add(hinged, "region={box=[[0,0],[4,4]],state=void}", "load.0={spread=volume,force=[1,1]}")
	f.Add("mesh.elements=[1,1]", "load.0={box=[[1,0],[1,1]],pressure=2}", "update.volume=1")
	f.Fuzz(func(t *testing.T, first, second, third string) {
		p, err := problem.Parse("test.toml", []byte(plate), []string{first, second, third})
		if err != nil || CostOf(Input{Problem: p}).Check(50e6) != nil {
			return
		}
		out, err := Run(Input{Problem: p})
		if err != nil {
			if !fault.IsInput(err) {
				t.Fatal(err)
			}
			return
		}
		for _, c := range out.Mesh.Cases {
			unsound := func(l table.Load) bool { return !(math.Abs(l.Value) > 0) || slices.Contains(out.Mesh.Supports, l.Dof) }
			if len(c.Loads) == 0 || slices.ContainsFunc(c.Loads, unsound) {
				t.Errorf("got %+v", c)
			}
		}
	})
}

func countSolid(out *Output) (n int) {
	for _, solid := range out.Topology.Solid {
		if solid {
			n++
		}
	}
	return n
}
