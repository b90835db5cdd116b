package selinv_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/stages"
	"fvsa/stages/assemble"
	"fvsa/stages/internal/fixture"
	"fvsa/stages/selinv"
)

func invert(t testing.TB, m *stages.Model, design *table.Topology) *table.Matrix {
	t.Helper()
	z, err := selinv.Run(m, assemble.Run(m, design))
	if err != nil {
		t.Fatal(err)
	}
	return z
}

func update(
	t testing.TB, m *stages.Model, now, before *table.Topology, previous *table.Matrix,
) (*table.Matrix, string) {
	t.Helper()
	z, fallback, err := selinv.Update(m, assemble.Run(m, now), now, before, previous)
	if err != nil {
		t.Fatal(err)
	}
	return z, fallback
}

func switched(design *table.Topology, set ...int) *table.Topology {
	next := &table.Topology{Solid: slices.Clone(design.Solid)}
	for _, e := range set {
		next.Solid[e] = !next.Solid[e]
	}
	return next
}

// matchDense measures each entry against the diagonal in its row and column.
func matchDense(t *testing.T, z *table.Matrix, brute *fixture.Brute, design *table.Topology, tolerance float64) {
	t.Helper()
	want := brute.Inverse(fixture.Densities(design.Solid))
	for i, value := range z.Value {
		row, col := int(z.Pattern.Row[i]), int(z.Pattern.Col[i])
		if !(math.Abs(value-want.At(row, col)) <= tolerance*math.Sqrt(want.At(row, row)*want.At(col, col))) {
			t.Fatalf("Z(%d, %d) = %.12g, want %.12g", row, col, value, want.At(row, col))
		}
	}
}

func TestEqualsDenseInverse(t *testing.T) {
	for _, block := range append(fixture.Blocks(), fixture.Quads(12, 8)) {
		t.Run(block.String(), func(t *testing.T) {
			mesh := block.Mesh()
			for seed, softKill := range []float64{1e-3, 1e-9} {
				design := fixture.Design(mesh, 0.55, fixture.Random(seed))
				// An island's entries are only as good as 1e-16/ε, in either inverse.
				brute, tolerance := fixture.NewBrute(mesh, softKill), 1e-13/softKill
				if len(mesh.Elements[0].Nodes) > 10 { // these have a wider spectrum of their own
					tolerance = 0x1p-52 * mat.Cond(brute.Stiffness(fixture.Densities(design.Solid)), 2)
				}
				z := invert(t, stages.NewModel(mesh, softKill), design)
				matchDense(t, z, brute, design, tolerance)
			}
		})
	}
}

func TestChainOfUpdatesEqualsDenseInverse(t *testing.T) {
	for _, block := range fixture.Blocks() {
		t.Run(block.String(), func(t *testing.T) {
			mesh, random := block.Mesh(), fixture.Random(3)
			m, design := stages.NewModel(mesh, 0.01), fixture.Design(mesh, 0.7, random)
			z := invert(t, m, design)
			for switches := range 5 {
				next, fallback := switched(design, random.Perm(len(design.Solid))[:switches]...), ""
				if z, fallback = update(t, m, next, design, z); fallback != "" {
					t.Fatalf("%d switches fell back: %s", switches, fallback)
				}
				design = next
			}
			matchDense(t, z, fixture.NewBrute(mesh, 0.01), design, 1e-9)
		})
	}
}

func TestUpdateIsAccurateOrFallsBack(t *testing.T) {
	mesh, random := fixture.Quads(10, 6).Mesh(), fixture.Random(4)
	m, brute, design := stages.NewModel(mesh, 1e-9), fixture.NewBrute(mesh, 1e-9), fixture.Design(mesh, 1, random)
	z := invert(t, m, design)
	const steps = 40
	var fallbacks int
	for range steps {
		next, fallback := switched(design, random.IntN(len(design.Solid))), ""
		if z, fallback = update(t, m, next, design, z); fallback != "" {
			fallbacks++
			if !slices.Equal(z.Value, invert(t, m, next).Value) {
				t.Fatalf("after %q the inverse is not a fresh one", fallback)
			}
		}
		design = next
		matchDense(t, z, brute, design, 1e-4)
	}
	if fallbacks == 0 || fallbacks > steps/2 {
		t.Errorf("%d of %d updates fell back, want some but not most", fallbacks, steps)
	}
}

func TestUpdateDistrustsItsInput(t *testing.T) {
	mesh := fixture.Quads(30, 15).Mesh()
	m, before := stages.NewModel(mesh, 1e-9), fixture.Design(mesh, 1, fixture.Random(0))
	now, z := switched(before, 20), invert(t, m, before)
	shifted := &table.Matrix{Pattern: z.Pattern, Value: slices.Clone(z.Value)}
	for i := range shifted.Value {
		if z.Pattern.Row[i]%2 == 0 && z.Pattern.Col[i]%2 == 0 {
			shifted.Value[i] += 1e-3
		}
	}
	for name, previous := range map[string]*table.Matrix{
		"another design's": invert(t, m, switched(before, 200)), "a shifted": shifted,
	} {
		if _, fallback := update(t, m, now, before, previous); fallback == "" {
			t.Errorf("%s inverse was accepted", name)
		}
	}
	_, fallback := update(t, m, fixture.Design(mesh, 0, fixture.Random(0)), before, z)
	if !strings.Contains(fallback, "450 elements switched") {
		t.Errorf("switching everything gave %q", fallback)
	}
	if _, _, err := selinv.Update(m, assemble.Run(m, now), now, &table.Topology{}, z); !fault.IsInput(err) {
		t.Errorf("a design of another mesh gave %v", err)
	}
}

// BenchmarkUpdate shows at how many switches an update stops paying, on a
// 300×100 grid. The factor is there already, as it is after the solve stage.
func BenchmarkUpdate(b *testing.B) {
	mesh := fixture.Quads(300, 100).Mesh()
	m, before := stages.NewModel(mesh, 1e-9), fixture.Design(mesh, 1, fixture.Random(0))
	previous := invert(b, m, before)
	for _, switches := range []int{0, 1, 2, 4, 8, 16, 32, 64} {
		now := switched(before, fixture.Random(1).Perm(len(before.Solid))[:switches]...)
		k := assemble.Run(m, now)
		name, run := "fresh", func() (err error) { _, err = selinv.Run(m, k); return err }
		if switches > 0 {
			name, run = fmt.Sprintf("switches=%d", switches), func() error {
				_, fallback, err := selinv.Update(m, k, now, before, previous)
				if fallback != "" {
					return errors.New(fallback)
				}
				return err
			}
		}
		b.Run(name, func(b *testing.B) {
			err := run()
			for b.Loop() {
				err = errors.Join(err, run())
			}
			if err != nil {
				b.Fatal(err)
			}
		})
	}
}
