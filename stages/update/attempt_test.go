package update_test

import (
	"slices"
	"testing"

	"fvsa/formats/table"
	"fvsa/internal/manufacture"
	"fvsa/stages/update"
)

func (r *run) attempts() (names []string) {
	for _, row := range r.history {
		names = append(names, row.Attempt)
	}
	return slices.Compact(names)
}

// first is the best row of the first search.
func (r *run) first() table.Step {
	return r.history[r.history[slices.IndexFunc(r.history, func(s table.Step) bool { return s.NextAttempt != "" })].Best]
}

func TestAKeyCostsNoMoreThanMendingTheFreeDesign(t *testing.T) {
	free := optimise(posed("update.volume=0.6"))
	for _, keys := range []string{`{draw="+x"}`, `{draw="+y"}`, `{min_thickness=2}`} {
		start := posed("update.volume=0.6", "manufacture="+keys)
		start.Topology.Solid, start.Problem.Update.Rule = slices.Clone(free.designs[free.best().Iteration]), "finish"
		manufacture.New(start.Mesh, manufacture.Keys(start.Problem.Manufacture), true).Impose(start.Topology.Solid)
		mended := optimise(start).best()

		start = posed("update.volume=0.6", "manufacture="+keys)
		r := optimise(start)
		if best := r.result(t, start.Problem); best.Compliance > mended.Compliance || r.stop != update.Converged {
			t.Errorf("%s: %v, but mending gives %v", keys, r, mended.Compliance)
		}
		if got := r.attempts(); !slices.Equal(got[:3], []string{"", "free", "mended"}) {
			t.Errorf("%s: the attempts are %q", keys, got)
		}
	}
}

func TestATightThicknessGetsSimplerLayouts(t *testing.T) {
	start := posed("update.volume=0.5", "manufacture.min_thickness=3")
	r := optimise(start)
	best := r.result(t, start.Problem)
	if best.Compliance > 0.8*r.first().Compliance || r.stop != update.Converged || r.voxels().thin(3) > 0 {
		t.Errorf("from %+v: %v", r.first(), r)
	}
	for _, row := range r.history {
		if row.Leads && row.Attempt != "free" && row.Compliance < best.Compliance {
			t.Errorf("%+v is better than the result, %+v", row, best)
		}
		if expected := update.PlanFor(start.Problem, r.history[:row.Iteration]).Expected; row.Phase == "density" &&
			expected <= row.Iteration+1 {
			t.Errorf("%d iterations are expected at iteration %d", expected, row.Iteration)
		}
	}
}

func TestOnlyTheDefaultSearchMakesAttempts(t *testing.T) {
	for _, override := range []string{"update.polish=false", "update.rule=density", "manufacture={one_piece=true}"} {
		if got := optimise(posed("manufacture.draw=+y", override)).attempts(); len(got) > 1 {
			t.Errorf("%s: the attempts are %q", override, got)
		}
	}
}

func TestALimitInTheFreeAttemptReturnsADesignThatKeepsToTheKeys(t *testing.T) {
	r := optimise(posed("manufacture.draw=+y", "update.max_iterations=320"))
	last := r.history[len(r.history)-1]
	if most, highest := r.voxels().runs(1); last.Attempt != "free" || last.Compliance > r.best().Compliance/2 ||
		r.stop != update.Limit || most != 1 || highest != 0 {
		t.Errorf("%v, and last %+v", r, last)
	}
}

func TestContinuesThroughAttempts(t *testing.T) {
	keyed := []string{"mesh.elements=[12,6]", "mesh.size=[24,10]", "update.volume=0.6", "manufacture.draw=+y"}
	start := posed(keyed...)
	whole := optimise(start)
	for n := 1; n < len(whole.history); n++ {
		if !update.Continues(start.Problem.Update, whole.history[:n]) {
			t.Fatalf("the run is said not to go on from %+v", whole.history[n-1])
		}
	}
	impatient := posed(append(keyed, "update.patience=3")...).Problem.Update
	for _, row := range whole.history {
		if row.Attempt == "free" && row.Phase == "level" && row.NextPhase == "finish" {
			if update.Continues(impatient, whole.history[:row.Iteration]) {
				t.Errorf("a patience of 3 is said to last until %+v", row)
			}
			return
		}
	}
	t.Error("the free attempt has no level phase")
}
