package solve_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/stages"
	"fvsa/stages/assemble"
	"fvsa/stages/internal/fixture"
	"fvsa/stages/solve"
)

func TestEqualsDenseSolve(t *testing.T) {
	for _, block := range fixture.Blocks() {
		mesh := block.Mesh()
		m, brute := stages.NewModel(mesh, 1e-3), fixture.NewBrute(mesh, 1e-3)
		for seed := range 2 { // the second must not get the factor of the first
			design := fixture.Design(mesh, 0.7, fixture.Random(seed))
			u, err := solve.Run(m, assemble.Run(m, design), seed)
			if err != nil || u.Iteration != seed {
				t.Fatalf("%v: %v, %v", block, u, err)
			}
			want, _ := brute.Solve(fixture.Densities(design.Solid))
			for c := range want {
				if miss := floats.Distance(u.Value[c], want[c], 2); !(miss <= 1e-9*floats.Norm(want[c], 2)) {
					t.Errorf("%v, case %d: u is off by %g", block, c, miss)
				}
			}
		}
	}
}

func TestRefusesBadMatrices(t *testing.T) {
	mesh := fixture.Quads(3, 2).Mesh()
	mesh.Nodes[7].Tag = 4711
	m := stages.NewModel(mesh, 1e-9)
	good := assemble.Run(m, fixture.Design(mesh, 1, fixture.Random(0)))
	p := good.Pattern
	indefinite, tiny := slices.Clone(good.Value), slices.Clone(good.Value)
	indefinite[slices.Index(p.Row, 16)-1] = -1 // the end of row 15
	floats.Scale(1e-310, tiny)
	for want, k := range map[string]*table.Matrix{
		"not positive definite at node 4711 [2.6 0.7], in y": {Pattern: p, Value: indefinite},
		"does not fit this mesh": {
			Pattern: &table.Pattern{Row: p.Row[1:], Col: p.Col[1:]}, Value: good.Value[1:],
		},
		"overflows": {Pattern: p, Value: tiny},
	} {
		if _, err := solve.Run(m, k, 0); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an input error with %q", err, want)
		}
	}
	reread := &table.Matrix{Pattern: &table.Pattern{Row: slices.Clone(p.Row), Col: slices.Clone(p.Col)}, Value: good.Value}
	if _, err := solve.Run(m, reread, 0); err != nil {
		t.Errorf("an equal pattern is refused: %v", err)
	}
}

func TestStressOfAUniformStretch(t *testing.T) {
	const strain = 0.01
	block := fixture.Quads(4, 3)
	block.Jitter = 0.2
	mesh := block.Mesh()
	var u []float64
	for _, node := range mesh.Nodes {
		u = append(u, strain*node.Position[0], -mesh.Materials[0].Poisson*strain*node.Position[1])
	}
	cases := [][]float64{make([]float64, len(u)), u}
	stress := solve.Stress(stages.NewModel(mesh, 1e-9), &table.Displacement{Value: cases})
	for e, element := range mesh.Elements {
		want := mesh.Materials[element.Material].Young * strain
		if stress[0][e] != 0 || math.Abs(stress[1][e]-want) > 1e-12 {
			t.Errorf("element %d: stresses %g and %g, want 0 and %g", e, stress[0][e], stress[1][e], want)
		}
	}
}
