package sensitivity_test

import (
	"math"
	"slices"
	"testing"

	"fvsa/formats/table"
	"fvsa/stages"
	"fvsa/stages/assemble"
	"fvsa/stages/internal/fixture"
	"fvsa/stages/selinv"
	"fvsa/stages/sensitivity"
	"fvsa/stages/solve"
)

// values takes a design through the stages on a model that may have served others.
func values(t *testing.T, model *stages.Model, design *table.Topology) []float64 {
	t.Helper()
	k, in := assemble.Run(model, design), sensitivity.Input{Topology: design}
	var err error
	if in.Displacement, err = solve.Run(model, k, 0); err == nil {
		in.Inverse, err = selinv.Run(model, k)
	}
	if err != nil {
		t.Fatal(err)
	}
	s, err := sensitivity.Run(model, woodbury, in)
	if err != nil {
		t.Fatal(err)
	}
	return s.Alpha
}

func TestDerivativeByDensityIsADifferenceQuotient(t *testing.T) {
	const softKill, penalty, step = 1e-3, 2.5, 1e-4
	mesh, random := fixture.Quads(5, 4).Mesh(), fixture.Random(1)
	design, brute := fixture.Design(mesh, 0.5, random), fixture.NewBrute(mesh, softKill)
	for range design.Solid {
		design.Density, design.Penalty = append(design.Density, 0.1+0.8*random.Float64()), penalty
	}
	compliance := func(moved int, by float64) float64 {
		x := slices.Clone(design.Density)
		x[moved] += by
		for e := range x {
			x[e] = math.Pow(x[e], penalty)
		}
		_, c := brute.Solve(x)
		return c
	}
	for e, got := range values(t, stages.NewModel(mesh, softKill), design) {
		if want := (compliance(e, step) - compliance(e, -step)) / (2 * step); !near(got, want, -1e-5*want) {
			t.Errorf("element %d: dC/dρ = %g, want %g", e, got, want)
		}
	}
}

func TestADesignsOwnSoftKillActsAsTheProblemsWould(t *testing.T) {
	mesh := fixture.Quads(5, 4).Mesh()
	plain, shared := fixture.Design(mesh, 0.7, fixture.Random(2)), stages.NewModel(mesh, 1e-6)
	for _, softKill := range []float64{0.01, 1e-6, 0.005} {
		design := &table.Topology{Solid: plain.Solid}
		if softKill != 1e-6 {
			design.SoftKill = softKill
		}
		if !slices.Equal(values(t, shared, design), values(t, stages.NewModel(mesh, softKill), plain)) {
			t.Errorf("ε = %g gives other values on a model that has served other designs", softKill)
		}
	}
}
