package variation_test

import (
	"math"
	"math/bits"
	"slices"
	"strings"
	"testing"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/stages"
	"fvsa/stages/internal/fem"
	"fvsa/stages/internal/fixture"
	"fvsa/stages/variation"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// study is a design with its brute-force twin.
type study struct {
	*variation.Design
	brute *fixture.Brute
	solid []bool
}

func newStudy(mesh *table.Mesh, softKill float64, design *table.Topology) study {
	d := must(variation.New(stages.NewModel(mesh, softKill), design))
	return study{d, fixture.NewBrute(mesh, softKill), design.Solid}
}

func randomStudy(block fixture.Block, softKill float64, seed int) study {
	mesh := block.Mesh()
	return newStudy(mesh, softKill, fixture.Design(mesh, 0.75, fixture.Random(seed)))
}

func (s study) match(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-5*math.Abs(want)+1e-7*s.Compliance()) {
		t.Errorf("%s is %.10g, want %.10g", what, got, want)
	}
}

func cgm(steps int, start string) problem.Sensitivity {
	return problem.Sensitivity{Steps: steps, Preconditioner: "jacobi", Start: start}
}

func TestExactAnswersForEveryKind(t *testing.T) {
	for seed, block := range fixture.Blocks() {
		t.Run(block.String(), func(t *testing.T) {
			s := randomStudy(block, 1e-5, seed)
			set := fixture.Random(seed).Perm(len(s.solid))[:4]
			together := s.brute.Change(s.solid, set...)
			s.match(t, "ΔC", must(s.Exact(set)), together)
			for i, alone := range must(s.Singles(set)) {
				s.match(t, "a single ΔC", alone, s.brute.Change(s.solid, set[i]))
			}
			x := fixture.Densities(s.solid)
			densities := []float64{0, 0.01, 0.4, 1}
			for i, got := range must(s.Curve(set[0], densities)) {
				x[set[0]] = densities[i]
				_, want := s.brute.Solve(x)
				s.match(t, "C on the curve", got, want)
			}
		})
	}
}

func TestTensorsRebuildEverySubset(t *testing.T) {
	s, set := randomStudy(fixture.Quads(6, 4), 1e-4, 1), []int{9, 5, 6, 10, 13, 14}
	entries := must(s.Tensors(set))
	if len(entries) != 63 || !slices.Equal(entries[0].Elements, []int{5}) ||
		!slices.Equal(entries[6].Elements, []int{5, 6}) {
		t.Fatalf("entries are missing or out of order: %v", entries)
	}
	for _, subset := range entries {
		var polynomial float64
		for _, entry := range entries {
			term := entry.Value
			for _, e := range entry.Elements {
				if term *= fem.Sign(s.solid[e]); !slices.Contains(subset.Elements, e) {
					term = 0
				}
			}
			polynomial += term
		}
		s.match(t, "the polynomial", polynomial, s.brute.Change(s.solid, subset.Elements...))
	}
}

func TestSeries(t *testing.T) {
	// With ε this large the series converges on voids too.
	s, set := randomStudy(fixture.Quads(6, 4), 0.6, 1), []int{9, 5, 6, 10, 13, 14}
	set = append(set, slices.Index(s.solid, false))
	along := func(step float64) float64 { // C, part of the way to the switched design
		x := fixture.Densities(s.solid)
		for _, e := range set {
			x[e] += step * fem.Sign(s.solid[e])
		}
		_, c := s.brute.Solve(x)
		return c
	}
	const h = 1e-3
	slope, bend := (along(h)-along(-h))/(2*h), (along(h)-2*along(0)+along(-h))/(2*h*h)
	s.match(t, "order 1", must(s.Series(set, 1)), slope)
	s.match(t, "order 2", must(s.Series(set, 2)), slope+bend)
	s.match(t, "order 100,000", must(s.Series(set, 100000)), along(1)-along(0))

	if sum := math.Abs(must(randomStudy(fixture.Quads(6, 4), 1e-9, 1).Series(set, 100000))); !(1e50 < sum && sum < 1e150) {
		t.Errorf("a divergent series gives %g, want a huge but finite sum", sum)
	}
}

func TestCGMEqualsThePlainIteration(t *testing.T) {
	s, set := randomStudy(fixture.Quads(9, 4), 1e-2, 1), []int{9, 5, 6, 30}
	u, _ := s.brute.Solve(fixture.Densities(s.solid))
	for _, start := range []string{"zero", "equilibrium", "direction"} {
		for step, alpha := range must(s.Steps(cgm(5, start), set)) {
			settings := cgm(step+1, start)
			s.match(t, "the set's estimate from "+start, must(s.CGM(set, settings)), s.brute.CGM(s.solid, u, settings, set...))
			for i, e := range set {
				s.match(t, "α from "+start, alpha[i], fem.Sign(s.solid[e])*s.brute.CGM(s.solid, u, settings, e))
			}
		}
		s.match(t, "the limit from "+start, must(s.CGM(set, cgm(5000, start))), s.brute.Change(s.solid, set...))
	}
}

// bestNeighbour tries every design within some switches that has no more volume.
func (s study) bestNeighbour(switches int) (best float64) {
	best = math.Inf(1)
	for mask := 1; mask < 1<<len(s.solid); mask++ {
		var set []int
		var gain float64
		adds := false
		for e, element := range s.brute.Mesh.Elements {
			if mask>>e&1 == 1 && element.Frozen == table.NotFrozen {
				set, gain, adds = append(set, e), gain+fem.Sign(s.solid[e])*element.Volume, adds || !s.solid[e]
			}
		}
		if bits.OnesCount(uint(mask)) == len(set) && len(set) <= switches && adds && gain < 1e-9 {
			best = min(best, s.brute.Change(s.solid, set...))
		}
	}
	return best
}

func TestDescentEndsInALocalMinimum(t *testing.T) {
	for _, jitter := range []float64{0, 0.2} { // equal and unequal volumes
		for switches := 2; switches <= 4; switches++ {
			block := fixture.Quads(4, 3)
			block.Jitter = jitter
			mesh := block.Mesh()
			mesh.Elements[0].Frozen = table.FrozenSolid
			design := &table.Topology{Solid: []bool{true, false, true, false, true, true, false, true, true, false, true, true}}
			for moves := 0; ; moves++ {
				s := newStudy(mesh, 1e-4, design)
				verdict, best := must(s.LocalMinimum(switches)), s.bestNeighbour(switches)
				s.match(t, "the best ΔC", verdict.Change, best)
				s.match(t, "ΔC of the best switch", s.brute.Change(s.solid, verdict.Best...), best)
				if want := []int{28, 28, 28 + 6*21}[switches-2]; jitter == 0 && verdict.Designs != want {
					t.Errorf("%d designs tried within %d switches, want %d", verdict.Designs, switches, want)
				}
				if verdict.Minimum != (best > 0) || verdict.Minimum && moves == 0 {
					t.Fatalf("after %d moves the verdict is %+v, and the best ΔC %g", moves, verdict, best)
				}
				if verdict.Minimum {
					break
				}
				for _, e := range verdict.Best {
					design.Solid[e] = !design.Solid[e]
				}
			}
		}
	}
}

func TestSolidDesignHasNoNeighbours(t *testing.T) {
	mesh := fixture.Quads(3, 2).Mesh()
	verdict := must(newStudy(mesh, 1e-9, fixture.Design(mesh, 1, fixture.Random(0))).LocalMinimum(2))
	if !verdict.Minimum || verdict.Designs != 0 {
		t.Errorf("the verdict is %+v", verdict)
	}
}

func TestRefusesSenselessRequests(t *testing.T) {
	s := randomStudy(fixture.Quads(50, 30), 1e-9, 1)
	failure := func(_ any, err error) error { return err }
	for want, err := range map[string]error{
		"empty":                     failure(s.Exact(nil)),
		"no element 1500":           failure(s.Singles([]int{1500})),
		"no element -1":             failure(s.Curve(-1, nil)),
		"element 3 is repeated":     failure(s.CGM([]int{3, 4, 3}, cgm(1, "zero"))),
		"order of the series is 0":  failure(s.Series([]int{1}, 0)),
		"lower the order":           failure(s.Series([]int{1}, math.MaxInt)),
		"steps is 0":                failure(s.Steps(cgm(0, "zero"), []int{1})),
		"take fewer steps":          failure(s.Steps(cgm(1e9, "zero"), []int{1})),
		"density NaN":               failure(s.Curve(1, []float64{math.NaN()})),
		"at most 10":                failure(s.Tensors(fixture.Random(0).Perm(11))),
		"use 2 or more":             failure(s.LocalMinimum(1)),
		"too many to couple":        failure(s.LocalMinimum(2)),
		"use fewer switches":        failure(s.LocalMinimum(math.MaxInt)),
		"use a design of this mesh": failure(variation.New(stages.NewModel(s.brute.Mesh, 1e-9), &table.Topology{})),
	} {
		if !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an input error with %q", err, want)
		}
	}
}
