package multigrid_test

import (
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"fvsa/formats/table"
	"fvsa/internal/solver"
	"fvsa/stages/internal/fem"
	"fvsa/stages/internal/fixture"
	"fvsa/stages/internal/multigrid"
)

func bricks(nx, ny, nz int) fixture.Block {
	return fixture.Block{Cells: [3]int{nx, ny, nz}, Kinds: []table.Kind{table.Hex8}, Law: table.Elastic3D}
}

// wavy has densities that span the whole range of stiffness, over a few cells.
func wavy(mesh *table.Mesh) *table.Topology {
	t := &table.Topology{Solid: make([]bool, len(mesh.Elements)), Penalty: 3}
	for _, e := range mesh.Elements {
		t.Density = append(t.Density, 1/(1+math.Exp(-3-6*math.Sin(e.Centroid[0]/2)*math.Sin(e.Centroid[1]/2))))
	}
	return t
}

// solve returns the last case's solution by multigrid, and by factorisation.
func solve(t *testing.T, mesh *table.Mesh) (got, want []float64, steps int) {
	t.Helper()
	m := fem.Of(fem.NewHandle(mesh, 1e-9))
	k, last := m.Stiffness(wavy(mesh)), len(mesh.Cases)-1
	h := multigrid.New(k.Pattern, mesh.DofsPerNode(), mesh.Nodes, len(mesh.Nodes))
	got = m.Loads()[last]
	direct, err := m.Solve(k, nil)
	if err = errors.Join(err, h.Prepare(k.Value)); err == nil {
		steps, err = h.Solve(got)
	}
	if err != nil {
		t.Fatal(err)
	}
	return got, direct[last], steps
}

func TestAgreesWithTheFactorInFewStepsForEveryKind(t *testing.T) {
	for _, block := range fixture.Blocks() {
		t.Run(block.String(), func(t *testing.T) {
			block.Cells = [3]int{4 * block.Cells[0], 3 * block.Cells[1], 2 * block.Cells[2]}
			got, want, steps := solve(t, block.Mesh())
			if miss := floats.Distance(got, want, 2) / floats.Norm(want, 2); !(miss < 1e-6) || steps > 70 {
				t.Errorf("misses by %g after %d steps", miss, steps)
			}
		})
	}
}

func TestStepsStayFewOnAGradedMeshInAnyUnits(t *testing.T) {
	mesh := bricks(20, 8, 8).Mesh()
	for i := range mesh.Nodes {
		p := &mesh.Nodes[i].Position
		p[0] = 1e6 + 26*math.Pow(p[0]/26, 1.7)
	}
	for i := range mesh.Materials {
		mesh.Materials[i].Young *= 1e28
	}
	got, want, steps := solve(t, mesh)
	if miss := floats.Distance(got, want, 2) / floats.Norm(want, 2); !(miss < 1e-6) || steps > 70 {
		t.Errorf("misses by %g after %d steps", miss, steps)
	}
}

func TestStepsStayFewOnStretchedCells(t *testing.T) {
	mesh := bricks(12, 8, 8).Mesh()
	for i := range mesh.Nodes {
		mesh.Nodes[i].Position[0] *= 8
		mesh.Nodes[i].Position[2] /= 2
	}
	got, want, steps := solve(t, mesh)
	if miss := floats.Distance(got, want, 2) / floats.Norm(want, 2); !(miss < 1e-6) || steps > 120 {
		t.Errorf("misses by %g after %d steps", miss, steps)
	}
}

func TestSameBitsOnAnyThreadCount(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	mesh := bricks(24, 6, 6).Mesh()
	want, _, _ := solve(t, mesh)
	runtime.GOMAXPROCS(4)
	if got, _, _ := solve(t, mesh); !slices.Equal(got, want) {
		t.Error("the solution depends on the thread count")
	}
}

func TestAFailedSolveLeavesTheLoadAndFallsBack(t *testing.T) {
	mesh := bricks(8, 4, 4).Mesh()
	design := wavy(mesh)
	model := func(memory uint64) *fem.Model {
		return fem.For(fem.NewHandleWith(mesh, 1e-9, fem.Choice{Method: solver.Multigrid, Memory: memory}), design)
	}
	k := model(0).Stiffness(design)
	for i, row := range k.Pattern.Row { // far too wide a range for the smoother's float32
		for _, dof := range []int32{row, k.Pattern.Col[i]} {
			if dof%2 == 1 {
				k.Value[i] *= 1e-60
			}
		}
	}
	h, load := multigrid.New(k.Pattern, 3, mesh.Nodes, len(mesh.Nodes)), model(0).Loads()[0]
	if err := h.Prepare(k.Value); err != nil {
		t.Fatal(err)
	}
	_, err := h.Solve(load)
	if _, failed := errors.AsType[*multigrid.NotConverged](err); !failed || !slices.Equal(load, model(0).Loads()[0]) {
		t.Fatalf("the solve gave %v, or changed the load", err)
	}
	want, _ := fem.Of(fem.NewHandle(mesh, 1e-9)).Solve(k, nil)
	if got, err := model(0).Solve(k, design); err != nil || !slices.Equal(got[0], want[0]) {
		t.Errorf("the fallback gave %v, or another solution", err)
	}
	if _, err := model(1000).Solve(k, design); err == nil || !strings.Contains(err.Error(), "cannot take over") {
		t.Errorf("with no room for a factor: %v", err)
	}
}
