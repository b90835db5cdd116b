package sensitivity_test

import (
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/internal/method"
	"fvsa/stages"
	"fvsa/stages/assemble"
	"fvsa/stages/internal/fem"
	"fvsa/stages/internal/fixture"
	"fvsa/stages/selinv"
	"fvsa/stages/sensitivity"
	"fvsa/stages/solve"
)

var (
	naive    = problem.Sensitivity{Method: "naive", VoidFactor: 1}
	woodbury = problem.Sensitivity{Method: "woodbury", VoidFactor: 1}
	foci     = problem.Sensitivity{Method: "foci", VoidFactor: 1}
)

func hoci(order int) problem.Sensitivity {
	return problem.Sensitivity{Method: "hoci", VoidFactor: 1, Order: order}
}

func cgm(steps int, preconditioner, start string) problem.Sensitivity {
	return problem.Sensitivity{Method: "cgm", VoidFactor: 1, Steps: steps, Preconditioner: preconditioner, Start: start}
}

func diagnosed(s problem.Sensitivity) problem.Sensitivity {
	s.Diagnostics = true
	return s
}

// analysis is a design taken through the stages before this one.
type analysis struct {
	testing.TB
	sensitivity.Input
	model             *stages.Model
	compliance, scale float64
}

func analyse(t testing.TB, mesh *table.Mesh, softKill float64, design *table.Topology) *analysis {
	t.Helper()
	return analyseOn(t, stages.NewModel(mesh, softKill), design)
}

func analyseOn(t testing.TB, model *stages.Model, design *table.Topology) *analysis {
	t.Helper()
	a := &analysis{TB: t, model: model, Input: sensitivity.Input{Topology: design}}
	k := assemble.Run(a.model, design)
	var err error
	if a.Displacement, err = solve.RunFor(a.model, k, design, 0); err != nil {
		t.Fatal(err)
	}
	if a.Inverse, err = selinv.Run(a.model, k); err != nil {
		t.Fatal(err)
	}
	objective := fem.Of(a.model).Objective(design, a.Displacement.Value)
	a.compliance, a.scale = objective.Compliance, objective.Energy
	return a
}

// run withholds the inverse from settings that say they need none.
func (a *analysis) run(s problem.Sensitivity) *table.Sensitivity {
	a.Helper()
	in := a.Input
	if !s.NeedsInverse() {
		in.Inverse = nil
	}
	out, err := sensitivity.Run(a.model, s, in)
	if err != nil {
		a.Fatal(err)
	}
	return out
}

// tolerance is how far rounding may take an exact value.
func (a *analysis) tolerance(alpha float64) float64 { return 1e-5*math.Abs(alpha) + 1e-7*a.scale }

// broken is whether a load rests on voids. The fixtures' sound designs have a C
// of under 1,000.
func (a *analysis) broken() bool { return a.compliance > 1e4 }

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance }

func TestHOCIRunsFromFOCIToTheExactValue(t *testing.T) {
	mesh := fixture.Quads(8, 5).Mesh()
	a := analyse(t, mesh, 1e-3, fixture.Design(mesh, 0.8, fixture.Random(3)))
	first, exact, low, high := a.run(foci).Alpha, a.run(naive).Alpha, a.run(hoci(1)).Alpha, a.run(hoci(100000)).Alpha
	for e, solid := range a.Topology.Solid {
		if !near(low[e], first[e], -1e-12*first[e]) || solid && !near(high[e], exact[e], -1e-7*exact[e]) {
			t.Errorf("element %d: orders 1 and 100,000 give %g and %g, want %g and %g", e, low[e], high[e], first[e], exact[e])
		}
	}
}

var oneOfEach = []problem.Sensitivity{
	naive, woodbury, foci, hoci(4), cgm(2, "jacobi", "equilibrium"), cgm(3, "none", "zero"),
}

func TestVoidFactorScalesVoidsAndNothingElse(t *testing.T) {
	mesh := fixture.Quads(6, 4).Mesh()
	a := analyse(t, mesh, 1e-6, fixture.Design(mesh, 0.7, fixture.Random(4)))
	for _, s := range oneOfEach {
		plain := a.run(diagnosed(s))
		for _, s.VoidFactor = range []float64{0, 0.25} {
			want := &table.Sensitivity{Alpha: slices.Clone(plain.Alpha), Connective: plain.Connective}
			for e, solid := range a.Topology.Solid {
				if !solid {
					want.Alpha[e] *= s.VoidFactor
				}
			}
			if !reflect.DeepEqual(a.run(s), want) || !reflect.DeepEqual(a.run(diagnosed(s)).Diagnostics, plain.Diagnostics) {
				t.Errorf("%+v: the values or diagnostics are not those of void_factor = 1, scaled", s)
			}
		}
	}
}

func TestConnectiveElements(t *testing.T) {
	// A beam two elements deep, loaded on a corner of element 14, with a neck of element 6.
	mesh := fixture.Quads(8, 2).Mesh()
	mesh.Cases = mesh.Cases[1:]
	design := fixture.Design(mesh, 1, fixture.Random(0))
	design.Solid[7] = false
	a := analyse(t, mesh, 1e-9, design)
	for _, s := range oneOfEach {
		got := marked(a.run(s).Connective)
		want := []int{4, 6, 8, 14} // without 4 or 8, the neck hangs on a hinge
		if s.Method == "foci" || s.Method == "cgm" {
			want = []int{14}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: connective elements %v, want %v", s.Method, got, want)
		}
	}
}

func TestSameBitsOnAnyThreadCount(t *testing.T) {
	block := fixture.Quads(45, 25)
	mesh := block.Mesh()
	all := func(threads int) (out []*table.Sensitivity) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
		a := analyse(t, mesh, 1e-9, framed(block, mesh, 0.6, 5))
		for _, s := range oneOfEach[1:] {
			out = append(out, a.run(s))
		}
		return out
	}
	if !reflect.DeepEqual(all(1), all(3)) {
		t.Error("the tables differ between 1 and 3 threads")
	}
}

func TestRefusesBadInput(t *testing.T) {
	names := strings.Join(slices.Sorted(slices.Values(method.Names())), ", ")
	mesh := fixture.Quads(3, 2).Mesh()
	a := analyse(t, mesh, 1e-9, fixture.Design(mesh, 1, fixture.Random(0)))
	for _, test := range []struct {
		s    problem.Sensitivity
		in   sensitivity.Input
		want string
	}{
		{problem.Sensitivity{Method: "simp"}, a.Input, "use one of " + names},
		{hoci(0), a.Input, "order is 0"},
		{cgm(0, "none", "zero"), a.Input, "steps is 0"},
		{cgm(1, "ilu", "zero"), a.Input, "preconditioner"},
		{cgm(1, "none", "end"), a.Input, "start"},
		{diagnosed(foci), sensitivity.Input{Topology: a.Topology, Displacement: a.Displacement}, "selinv"},
		{foci, sensitivity.Input{Topology: &table.Topology{}, Displacement: a.Displacement}, "topology has 0 elements"},
		{foci, sensitivity.Input{Topology: a.Topology, Displacement: &table.Displacement{}}, "displacement"},
		{woodbury, sensitivity.Input{
			Topology: a.Topology, Displacement: a.Displacement, Inverse: &table.Matrix{Pattern: &table.Pattern{}},
		}, "does not fit"},
	} {
		_, err := sensitivity.Run(a.model, test.s, test.in)
		if !fault.IsInput(err) || !strings.Contains(err.Error(), test.want) {
			t.Errorf("got %v, want an input error with %q", err, test.want)
		}
	}
}

func TestAdvice(t *testing.T) {
	if testing.Short() {
		t.Skip("orders a large mesh")
	}
	model := func(nx, ny int) *stages.Model { return stages.NewModel(fixture.Quads(nx, ny).Mesh(), 1e-9) }
	small, medium, large := model(20, 10), model(150, 50), model(400, 200)
	solidsOnly, early := hoci(5), cgm(1000, "jacobi", "direction")
	solidsOnly.VoidFactor, early.Tolerance = 0, 1e-3
	for _, test := range []struct {
		m                *stages.Model
		s                problem.Sensitivity
		warning, refusal string
	}{
		{small, naive, "", ""},
		{medium, naive, "solves 7500 times", ""},
		{large, naive, "", "hours"},
		{large, woodbury, "", ""},
		{small, hoci(5), "diverges", ""},
		{small, solidsOnly, "", ""},
		{small, hoci(0), "", "order"},
		{large, cgm(2, "jacobi", "direction"), "", ""},
		{large, cgm(5, "jacobi", "equilibrium"), "", ""},
		{large, cgm(1000, "jacobi", "direction"), "", "days"},
		{large, early, "unless the tolerance", ""},
	} {
		warnings, err := sensitivity.Advice(test.m, test.s)
		if (len(warnings) == 0) != (test.warning == "") || !strings.Contains(fmt.Sprint(warnings), test.warning) ||
			fault.IsInput(err) != (test.refusal != "") || !strings.Contains(fmt.Sprint(err), test.refusal) {
			t.Errorf("%+v: got %q and %v, want %q and %q", test.s, warnings, err, test.warning, test.refusal)
		}
	}
}

// BenchmarkMethods times all elements of a 300×100 grid, half of them void.
func BenchmarkMethods(b *testing.B) {
	mesh := fixture.Quads(300, 100).Mesh()
	design := fixture.Design(mesh, 1, fixture.Random(0))
	for e := range design.Solid {
		design.Solid[e] = e%100 < 15 || e%100 >= 85 || e/100 >= 295 || (e/100+e%100)%50 < 14
	}
	a := analyse(b, mesh, 1e-9, design)
	b.Run("factorisation", func(b *testing.B) { // the yardstick
		k := assemble.Run(a.model, design)
		for b.Loop() {
			if _, err := fem.Of(a.model).Inverter(&table.Matrix{Pattern: k.Pattern, Value: k.Value}); err != nil {
				b.Fatal(err)
			}
		}
	})
	for name, s := range map[string]problem.Sensitivity{
		"woodbury": woodbury, "foci": foci, "hoci-10": hoci(10), "hoci-100000": hoci(100000),
		"cgm-1":       cgm(1, "none", "equilibrium"),
		"cgm-2J":      cgm(2, "jacobi", "equilibrium"),
		"cgm-5J":      cgm(5, "jacobi", "equilibrium"),
		"cgm-2J-zero": cgm(2, "jacobi", "zero"), "cgm-2J-direction": cgm(2, "jacobi", "direction"),
	} {
		b.Run(name, func(b *testing.B) {
			a.run(s)
			for b.Loop() {
				a.run(s)
			}
		})
	}
}
