package assemble_test

import (
	"math"
	"runtime"
	"slices"
	"testing"

	"fvsa/stages"
	"fvsa/stages/assemble"
	"fvsa/stages/internal/fixture"
)

func TestEqualsDenseAssembly(t *testing.T) {
	for _, block := range append(fixture.Blocks(), fixture.Quads(7, 5)) {
		t.Run(block.String(), func(t *testing.T) {
			mesh := block.Mesh()
			design := fixture.Design(mesh, 0.5, fixture.Random(1))
			k := assemble.Run(stages.NewModel(mesh, 1e-3), design)
			want := fixture.NewBrute(mesh, 1e-3).Stiffness(fixture.Densities(design.Solid))
			last := -1
			for i, value := range k.Value {
				row, col := int(k.Pattern.Row[i]), int(k.Pattern.Col[i])
				place := row*mesh.Dofs() + col
				fixed := slices.Contains(mesh.Supports, int32(row)) || slices.Contains(mesh.Supports, int32(col))
				if col > row || place <= last || fixed {
					t.Fatalf("entry (%d, %d) is out of order, above the diagonal or fixed", row, col)
				}
				if math.Abs(value-want.At(row, col)) > 1e-10 {
					t.Fatalf("K(%d, %d) = %g, want %g", row, col, value, want.At(row, col))
				}
				want.SetSym(row, col, 0)
				last = place
			}
			for _, dof := range mesh.Supports {
				want.SetSym(int(dof), int(dof), 0)
			}
			if rest := want.Norm(1); rest != 0 {
				t.Errorf("the pattern leaves out entries of size %g", rest)
			}
		})
	}
}

func TestSameBitsOnAnyThreadCount(t *testing.T) {
	block := fixture.Quads(120, 60)
	block.Jitter = 0.1
	mesh := block.Mesh()
	design := fixture.Design(mesh, 0.5, fixture.Random(2))
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want := assemble.Run(stages.NewModel(mesh, 1e-9), design)
	runtime.GOMAXPROCS(3)
	if got := assemble.Run(stages.NewModel(mesh, 1e-9), design); !slices.Equal(got.Value, want.Value) {
		t.Error("K differs between 1 and 3 threads")
	}
}
