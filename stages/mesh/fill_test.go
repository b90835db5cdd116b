package mesh

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/internal/solid"
	"fvsa/internal/solid/solidtest"
)

func solidOf(t *testing.T, surfaces ...[]r3.Triangle) *solid.Solid {
	t.Helper()
	body, err := solid.New(slices.Concat(surfaces...))
	if err != nil {
		t.Fatal(err)
	}
	return body
}

func cuboid(low, high point) []r3.Triangle { return solidtest.Box(vec(low), vec(high), 1) }

// inSolid is the problem of block, with a body filled by unit cells in place of its grid.
func inSolid(t *testing.T, body *solid.Solid, overrides ...string) Input {
	t.Helper()
	in := Input{Solids: &Solids{ByPath: map[string]*solid.Solid{"part.stl": body}}}
	return with(t, in, block, append([]string{"mesh.file=part.stl", "mesh.cell=1"}, overrides...)...)
}

func TestAFilledBoxIsTheGrid(t *testing.T) {
	got := build(t, inSolid(t, solidOf(t, cuboid(point{}, point{4, 3, 2}))))
	if want := build(t, onGrid(t, block)); !reflect.DeepEqual(got.Mesh, want.Mesh) || got.Warnings != nil {
		t.Errorf("the meshes differ, or there are warnings: %q", got.Warnings)
	}
}

func TestSelectorsFindTheSteppedWallsOfATube(t *testing.T) {
	const inner, outer, height = 5.3, 11, 4
	out := build(t, inSolid(t, solidOf(t, solidtest.Tube(inner, outer, height)),
		"support=[{cylinder={from=[0,0,0], to=[0,0,4], radius=5.3}}]",
		"load=[{box=[[-20,-20,4.2],[20,20,4.2]], force=[0,0,-1]}]", "update.keep_loaded=false"))
	m := out.Mesh
	if share := float64(len(m.Elements)) / (math.Pi * (outer*outer - inner*inner) * height); math.Abs(share-1) > 0.02 {
		t.Errorf("the cells have %v of the volume", share)
	}
	// A node is on the hole's wall if it lacks one of the four columns of cells round it.
	columns := map[[2]float64]bool{}
	for _, e := range m.Elements {
		columns[[2]float64(e.Centroid[:2])] = true
	}
	for id, node := range m.Nodes {
		x, y := math.Round(node.Position[0]), math.Round(node.Position[1])
		surrounded := true
		for i := range 4 {
			surrounded = surrounded && columns[[2]float64{x - 0.5 + float64(i/2), y - 0.5 + float64(i%2)}]
		}
		if want := !surrounded && math.Hypot(x, y) < 8; slices.Contains(m.Supports, int32(3*id)) != want {
			t.Errorf("the node at %v should be held: %v", node.Position, want)
		}
	}
	for _, load := range m.Cases[0].Loads {
		if at := m.Nodes[load.Dof/3].Position; at[2] != height {
			t.Errorf("a load at %v", at)
		}
	}
}

func TestPoorFillingsAreReported(t *testing.T) {
	body := cuboid(point{}, point{4, 3, 2})
	fin := cuboid(point{4, 1, 0}, point{10, 1.3, 2})
	mentions(t, build(t, inSolid(t, solidOf(t, body, fin))).Warnings, "too thin or small for the cells")
	mentions(t, build(t, inSolid(t, solidOf(t, cuboid(point{}, point{4, 3, 1})))).Warnings, "12 cells form walls")
	apart := solidOf(t, cuboid(point{}, point{4, 3, 6}), cuboid(point{0, 5, 0}, point{4, 8, 6}))
	mentions(t, build(t, inSolid(t, apart, "support.0.box=[[0,0,0],[0,8,6]]")).Warnings, "2 separate pieces")
	refused(t, inSolid(t, solidOf(t, solidtest.Tube(10, 10.1, 4))), "leaves no cell that is half inside")
	refused(t, inSolid(t, solidOf(t, body), "mesh.cell=1e-4"), "mesh.cell = 0.0001, which gives about 2.4e+13 cells")
	refused(t, onGrid(t, block, "mesh.cell=1"), "mesh.cell applies only")
}

func TestTheDefaultCellSuitsAnyUnit(t *testing.T) {
	for _, unit := range []float64{1e-3, 1, 25.4} {
		body := solidOf(t, solidtest.Tube(20*unit, 50*unit, 30*unit))
		if cells := body.Volume / math.Pow(DefaultCell(body), 3); cells < 0.8*fewestCells || cells > 1.2*mostCells {
			t.Errorf("with a unit of %v there are %.0f cells", unit, cells)
		}
	}
}
