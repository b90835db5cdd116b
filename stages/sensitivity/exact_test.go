package sensitivity_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/stages/assemble"
	"fvsa/stages/internal/fem"
	"fvsa/stages/internal/fixture"
	"fvsa/stages/selinv"
)

func TestNaiveIsADifferenceOfCompliances(t *testing.T) {
	mesh := fixture.Quads(5, 4).Mesh()
	design, brute := fixture.Design(mesh, 0.7, fixture.Random(1)), fixture.NewBrute(mesh, 1e-3)
	a := analyse(t, mesh, 1e-3, design)
	for e, alpha := range a.run(naive).Alpha {
		if want := fem.Sign(design.Solid[e]) * brute.Change(design.Solid, e); !near(alpha, want, 1e-9*(a.compliance-want)) {
			t.Errorf("element %d: α = %g, want %g", e, alpha, want)
		}
	}
}

func matchNaive(a *analysis) {
	a.Helper()
	got, want := a.run(woodbury), a.run(naive)
	for e, alpha := range got.Alpha {
		tolerance := a.tolerance(want.Alpha[e])
		if a.broken() && fem.Of(a.model).SoftKill < 1e-6 {
			tolerance *= 100 // C itself, and so naive, is then good to five digits at best
		}
		if !(alpha <= 0) || !want.Connective[e] && !near(alpha, want.Alpha[e], tolerance) ||
			got.Connective[e] != want.Connective[e] {
			a.Errorf("element %d (solid %t) with C = %g: α = %.9g, connective %t; want %.9g, %t", e, a.Topology.Solid[e],
				a.compliance, alpha, got.Connective[e], want.Alpha[e], want.Connective[e])
		}
	}
}

func TestWoodburyEqualsNaiveForEveryKind(t *testing.T) {
	for _, block := range fixture.Blocks() {
		t.Run(block.String(), func(t *testing.T) {
			mesh := block.Mesh()
			for seed, chance := range []float64{1, 0.8, 0.5} {
				matchNaive(analyse(t, mesh, 1e-9, fixture.Design(mesh, chance, fixture.Random(seed))))
				matchNaive(analyse(t, mesh, 1e-6, fixture.Design(mesh, chance, fixture.Random(seed))))
			}
		})
	}
}

// framed is a random design whose lower edge and far end are solid, so that
// the loads have a path and the islands and hinges beside it cannot hide in C.
func framed(block fixture.Block, mesh *table.Mesh, chance float64, seed int) *table.Topology {
	design, ny := fixture.Design(mesh, chance, fixture.Random(seed)), block.Cells[1]
	for e := range design.Solid {
		design.Solid[e] = design.Solid[e] || e%ny < 2 || e/ny == block.Cells[0]-1
	}
	return design
}

func TestWoodburyEqualsNaiveWithIslandsAndHinges(t *testing.T) {
	block := fixture.Quads(12, 9)
	mesh := block.Mesh()
	for seed := range 24 {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			chance := 0.2 + 0.05*float64(seed%12)
			matchNaive(analyse(t, mesh, 1e-9, framed(block, mesh, chance, seed)))
			matchNaive(analyse(t, mesh, 1e-9, fixture.Design(mesh, chance, fixture.Random(seed))))
		})
	}
}

func TestWoodburyEqualsNaiveAlongAChainOfUpdatedInverses(t *testing.T) {
	block, random := fixture.Quads(12, 9), fixture.Random(1)
	mesh := block.Mesh()
	a := analyse(t, mesh, 1e-9, framed(block, mesh, 0.8, 1))
	for range 15 {
		design := &table.Topology{Solid: slices.Clone(a.Topology.Solid)}
		e := 9*random.IntN(11) + 2 + random.IntN(7) // off the frame
		design.Solid[e] = !design.Solid[e]
		next := analyse(t, mesh, 1e-9, design)
		var err error
		k := assemble.Run(next.model, design)
		if next.Inverse, _, err = selinv.Update(next.model, k, design, a.Topology, a.Inverse); err != nil {
			t.Fatal(err)
		}
		a = next
		matchNaive(a)
	}
}

func TestValuesStayFiniteWhenRoundingSwampsSoftKill(t *testing.T) {
	block := fixture.Quads(12, 9)
	mesh := block.Mesh()
	for seed := range 5 {
		a := analyse(t, mesh, 1e-13, framed(block, mesh, 0.35, seed))
		for _, s := range []problem.Sensitivity{woodbury, foci, hoci(100001), cgm(2, "jacobi", "equilibrium")} {
			out := a.run(diagnosed(s))
			for e, alpha := range out.Alpha {
				sum := alpha + out.Diagnostics.ErrorBound[e]
				if math.IsNaN(sum) || math.IsInf(sum, 0) || s == woodbury && alpha > 0 {
					t.Fatalf("seed %d, %s, element %d: α = %g within %g", seed, s.Method, e, alpha, out.Diagnostics.ErrorBound[e])
				}
			}
		}
	}
}
