package update_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/internal/shape/shapetest"
	"fvsa/stages/update"
)

// block is a grid with a load of 2 on dof 0, so that C is that dof's value.
func block(nx, ny int) *table.Mesh {
	mesh := shapetest.Block(table.Quad4, nx, ny, 1)
	mesh.Cases = []table.LoadCase{{Weight: 1, Loads: []table.Load{{Dof: 0, Value: 2}}}}
	return mesh
}

func settings(volume, rate, ratio float64) *problem.Problem {
	return &problem.Problem{Update: problem.Update{Volume: volume, EvolutionRate: rate, AdditionRatio: ratio, Patience: 30,
		MaxIterations: 500}}
}

// input makes up an iteration with the given values and compliance.
func input(mesh *table.Mesh, history []table.Step, solid []bool, values []float64, compliance float64) update.Input {
	u := make([]float64, mesh.Dofs())
	u[0], u[len(u)-1] = compliance, 1 // the far corner gives the solid some energy
	return update.Input{
		Topology:     &table.Topology{Iteration: len(history), Solid: solid},
		Displacement: &table.Displacement{Value: [][]float64{u}},
		Sensitivity:  &table.Sensitivity{Alpha: values, Connective: make([]bool, len(solid))},
		Filtered:     &table.Filtered{Alpha: values},
		History:      history,
	}
}

func randomValues(n int, random *rand.Rand) (values []float64) {
	for range n {
		values = append(values, -random.Float64())
	}
	return values
}

// bySorting is the rule for equal elements, written with full sorts.
func bySorting(solid, held []bool, value []float64, target, step, pairs int) []bool {
	var solids, voids []int
	count := 0
	for e := range solid {
		if solid[e] {
			count++
		}
		if !held[e] && solid[e] {
			solids = append(solids, e)
		} else if !held[e] {
			voids = append(voids, e)
		}
	}
	slices.SortStableFunc(solids, func(a, b int) int { return cmp.Compare(value[b], value[a]) })
	slices.SortStableFunc(voids, func(a, b int) int { return cmp.Compare(value[a], value[b]) })
	remove, add := min(max(count-target, 0), step, len(solids)), min(max(target-count, 0), step, len(voids))
	for ; pairs > 0 && remove < len(solids) && add < len(voids) && value[voids[add]] < value[solids[remove]]; pairs-- {
		remove, add = remove+1, add+1
	}
	next := slices.Clone(solid)
	for _, e := range slices.Concat(solids[:remove], voids[:add]) {
		next[e] = !solid[e]
	}
	return next
}

func TestEqualElementsFollowTheRule(t *testing.T) {
	for seed := range uint64(300) {
		mesh := block(10, 10)
		random := rand.New(rand.NewPCG(seed, 0))
		target, step, pairs := 1+random.IntN(100), random.IntN(30), random.IntN(40)
		solid := shapetest.Random(mesh, random.Float64(), random.Uint64())
		in := input(mesh, nil, solid, make([]float64, 100), 1)
		held := make([]bool, 100)
		for e := range held {
			in.Filtered.Alpha[e] = -float64(random.IntN(20)) // many ties
			switch random.IntN(20) {
			case 0:
				mesh.Elements[e].Frozen, held[e] = table.FrozenSolid, true
			case 1:
				in.Sensitivity.Connective[e], held[e] = true, true
			}
		}
		p := settings(float64(target)/100, float64(step)/100, float64(pairs)/100)
		p.Update.KeepLoaded = random.IntN(2) == 0
		held[0] = held[0] || p.Update.KeepLoaded && solid[0]

		out, err := update.New(mesh, p).Run(in)
		if err != nil {
			t.Fatal(err)
		}
		got := solid
		if out.Stop != update.NothingToSwitch {
			got = out.Next.Solid
		}
		if want := bySorting(solid, held, in.Filtered.Alpha, target, max(step, 1), pairs); !slices.Equal(got, want) {
			t.Fatalf("next design is\n%v, want\n%v", got, want)
		}
	}
}

func TestUnequalElementsKeepToVolumes(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		mesh := block(20, 10)
		total, largest := 0.0, 0.0
		for e := range mesh.Elements {
			volume := math.Exp(3 * random.Float64())
			mesh.Elements[e].Volume, total, largest = volume, total+volume, max(largest, volume)
		}
		target, rate, ratio, slack := 0.2+0.6*random.Float64(), 0.002+0.1*random.Float64(), 0.05, largest/total
		updater := update.New(mesh, settings(target, rate, ratio))
		solid := shapetest.Random(mesh, 0.05+0.95*random.Float64(), random.Uint64())
		var history []table.Step
		for arrived := 0; arrived < 10; {
			out, err := updater.Run(input(mesh, history, solid, randomValues(200, random), 1))
			if err != nil || out.Stop != "" {
				t.Fatal(err, out.Stop)
			}
			before, after := shapetest.Volume(mesh, solid)/total, shapetest.Volume(mesh, out.Next.Solid)/total
			added := 0.0
			for e := range solid {
				if !solid[e] && out.Next.Solid[e] {
					added += mesh.Elements[e].Volume / total
				}
			}
			if out.Step.Best >= 0 {
				arrived++
			}
			// The move takes at least one element; it and the swaps each round to the nearest.
			most := max(rate+slack/2, slack) + slack/2
			switch {
			case math.Abs(out.Step.Volume-before) > 1e-12:
				t.Fatalf("the row says volume %g, not %g", out.Step.Volume, before)
			case math.Abs(after-before) > most, added > ratio+max(0, min(target-before, rate))+slack:
				t.Fatalf("went from %g to %g and added %g", before, after, added)
			case arrived > 0 && math.Abs(after-target) > slack/2+1e-9:
				t.Fatalf("left the target %g for %g", target, after)
			}
			history, solid = append(history, out.Step), out.Next.Solid
		}
	}
}

func TestImagesSwitchTogetherByTheirMean(t *testing.T) {
	mesh := block(7, 1)
	for e := range mesh.Elements {
		mesh.Elements[e].Leader = int32(min(e, 6-e))
	}
	mesh.Elements[4].Frozen = table.FrozenSolid
	// The best single elements are 0 and 2, but 1 and 5 are the best free pair.
	values := []float64{-1, -4, -1, -9, -1, -4, -8}
	out, err := update.New(mesh, settings(0.1, 2.0/7, 0)).Run(input(mesh, nil, slices.Repeat([]bool{true}, 7), values, 1))
	if want := []bool{true, false, true, true, true, false, true}; err != nil || !slices.Equal(out.Next.Solid, want) {
		t.Errorf("next design is %v (%v), want %v", out.Next, err, want)
	}
}

func TestStops(t *testing.T) {
	const broken = 1e12 // so large that the void at the load holds all the energy
	const thread = 1e3  // far above the rest, though it holds next to none
	for name, c := range map[string]struct {
		solids, frozen, limit int
		compliances           []float64
		stop                  update.Stop
		best                  int
	}{
		"patience":             {7, 0, 99, []float64{1, 2, 9, 8, 8, 7, 8, 7, 9}, update.Converged, 5},
		"patience at limit":    {5, 0, 4, []float64{5, 6, 6, 6}, update.Converged, 0},
		"limit on target":      {6, 0, 3, []float64{1, 5, 6}, update.Limit, 1},
		"limit above":          {9, 0, 3, []float64{1, 2, 3}, update.LimitAboveTarget, -1},
		"limit below":          {1, 0, 2, []float64{3, 2}, update.LimitBelowTarget, -1},
		"frozen":               {9, 7, 99, []float64{1, 2, 3}, update.NothingToSwitch, -1},
		"broken for good":      {6, 0, 99, []float64{1, broken, broken, broken, broken}, update.BrokenLoadPath, -1},
		"broken at the limit":  {6, 0, 2, []float64{1, broken}, update.BrokenLoadPath, -1},
		"hanging by a thread":  {6, 0, 99, []float64{1, thread, thread, thread, thread}, update.BrokenLoadPath, -1},
		"broken, then mended":  {5, 0, 99, []float64{broken, 5, 6, 6, 6}, update.Converged, 1},
		"broken after a sound": {5, 0, 99, []float64{5, broken, broken, broken}, update.Converged, 0},
	} {
		mesh, p := block(10, 1), settings(0.5, 0.1, 0)
		p.Material.SoftKill, p.Update.Patience, p.Update.MaxIterations = 1e-9, 3, c.limit
		solid := shapetest.Where(mesh, func(x, _, _ float64) bool { return x > float64(10-c.solids) })
		for e := range c.frozen {
			mesh.Elements[9-e].Frozen = table.FrozenSolid
		}
		var history []table.Step
		var previous *table.Topology
		for i, compliance := range c.compliances {
			in := input(mesh, history, solid, []float64{0, -1, -2, -3, -4, -5, -6, -7, -8, -9}, compliance)
			in.Previous = previous
			out, err := update.New(mesh, p).Run(in)
			if last := i == len(c.compliances)-1; err != nil || (out.Next == nil) != last ||
				out.Step.Broken != (compliance >= thread) {
				t.Fatalf("%s: iteration %d gave %+v, %v", name, i, out, err)
			}
			if i > 0 && float64(out.Step.Added-out.Step.Removed) != math.Round(10*(out.Step.Volume-history[i-1].Volume)) {
				t.Errorf("%s: %+v does not follow from %+v", name, out.Step, history[i-1])
			}
			if out.Next != nil {
				history, previous, solid = append(history, out.Step), in.Topology, out.Next.Solid
			} else if out.Stop != c.stop || out.Step.Best != c.best || len(out.Stop.Explain()) < 40 {
				t.Errorf("%s: stopped with %q and best %d, want %q and %d", name, out.Stop, out.Step.Best, c.stop, c.best)
			}
		}
	}
}

func TestForeignHistoryIsRefused(t *testing.T) {
	mesh := block(2, 1)
	for _, history := range [][]table.Step{{{Iteration: 1, Best: -1}}, {{Best: 1}}, {{Best: -1, NextPolish: true}},
		{{NextPolish: true}}} {
		_, err := update.New(mesh, settings(0.5, 0.1, 0)).Run(input(mesh, history, []bool{true, true}, []float64{0, 0}, 1))
		if !fault.IsInput(err) {
			t.Errorf("%+v gave %v", history, err)
		}
	}
}

func BenchmarkRun(b *testing.B) {
	mesh := block(300, 100)
	in := input(mesh, nil, shapetest.Random(mesh, 0.6, 1), randomValues(30000, rand.New(rand.NewPCG(1, 0))), 1)
	in.History, in.Topology.Iteration, in.Previous = []table.Step{{Best: -1, Compliance: 1}}, 1, in.Topology
	updater := update.New(mesh, settings(0.5, 0.01, 0.02))
	for b.Loop() {
		if _, err := updater.Run(in); err != nil {
			b.Fatal(err)
		}
	}
}
