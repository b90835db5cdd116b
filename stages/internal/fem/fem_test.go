package fem

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"fvsa/stages/internal/fixture"
)

func TestCongruentElementsShareAMatrix(t *testing.T) {
	mesh := fixture.Quads(300, 20).Mesh()
	if n := len(Of(NewHandle(mesh, 1e-9)).ElementMatrices().All); n != 1 {
		t.Errorf("a grid has %d matrices, want 1", n)
	}
	mesh.Elements[7].Material = 1
	mesh.Nodes[mesh.Elements[105].Nodes[2]].Position[0] += 1e-8 // the corner of four
	if n := len(Of(NewHandle(mesh, 1e-9)).ElementMatrices().All); n != 6 {
		t.Errorf("with another material and a moved node it has %d matrices, want 6", n)
	}
}

func TestElementFactorsGiveTheStiffness(t *testing.T) {
	const softKill = 0.25
	for _, block := range fixture.Blocks() {
		m := Of(NewHandle(block.Mesh(), softKill))
		for e := range m.Mesh.Elements {
			ht, k := m.ElementFactor(e), m.ElementMatrix(e).Stiffness
			for i := range ht.Cols {
				for j := range i + 1 {
					got, want := floats.Dot(ht.Col(i), ht.Col(j)), (1-softKill)*k[i*(i+1)/2+j]
					if math.Abs(got-want) > 1e-13*floats.Max(k) {
						t.Fatalf("%v, element %d: HHᵀ(%d, %d) = %g, want %g", block, e, i, j, got, want)
					}
				}
			}
		}
	}
}
