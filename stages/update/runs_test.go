package update_test

import (
	"fmt"
	"math"
	"os"
	"reflect"
	"slices"
	"testing"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/cell"
	"fvsa/stages"
	"fvsa/stages/assemble"
	"fvsa/stages/filter"
	"fvsa/stages/mesh"
	"fvsa/stages/selinv"
	"fvsa/stages/sensitivity"
	"fvsa/stages/solve"
	"fvsa/stages/update"
)

// run is a whole optimisation, made in memory with the real stages.
type run struct {
	mesh    *table.Mesh
	history []table.Step
	designs [][]bool
	stop    update.Stop
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// example is a problem with the paper's rule and settings.
func example(name string, overrides ...string) *mesh.Output {
	p := must(problem.Parse(name, must(os.ReadFile("../../configs/paper/problems/"+name+".toml")), overrides))
	return must(mesh.Run(mesh.Input{Problem: p}))
}

func optimise(start *mesh.Output) *run {
	p, r := start.Problem, &run{mesh: start.Mesh}
	model := stages.NewModel(r.mesh, p.Material.SoftKill)
	smoother, updater := filter.New(r.mesh, p), update.New(r.mesh, p)
	in, method := update.Input{Topology: start.Topology}, p.Sensitivity
	for r.stop == "" {
		k := assemble.Run(model, in.Topology)
		in.Displacement = must(solve.Run(model, k, in.Topology.Iteration))
		state := sensitivity.Input{Topology: in.Topology, Displacement: in.Displacement}
		if method.NeedsInverse() {
			state.Inverse = must(selinv.Run(model, k))
		}
		in.Sensitivity = must(sensitivity.Run(model, method, state))
		in.Filtered = smoother.Run(in.Topology, in.Sensitivity, in.Filtered)
		out := must(updater.Run(in))

		r.history, r.designs, r.stop = append(r.history, out.Step), append(r.designs, in.Topology.Solid), out.Stop
		if out.Step.Best == out.Step.Iteration {
			in.Best, in.BestSensitivity = in.Topology, in.Sensitivity
		}
		if out.Step.Leads {
			in.Lead, in.LeadSensitivity = in.Topology, in.Sensitivity
		}
		in.Topology, in.Previous, in.History = out.Next, in.Topology, r.history
		method = update.Settings(p.Sensitivity, &out.Step)
	}
	return r
}

func (r *run) best() table.Step { return r.history[r.history[len(r.history)-1].Best] }

// searched is the best row before the finishing pass.
func (r *run) searched() table.Step {
	return r.history[r.history[slices.IndexFunc(r.history, func(s table.Step) bool { return s.NextPolish })].Best]
}

func (r *run) String() string {
	return fmt.Sprintf("%s after %d iterations, with best %+v", r.stop, len(r.history), r.best())
}

// hinges counts the nodes of a 2D grid at which two solids meet by their corners alone.
func (r *run) hinges(iteration int) (count int) {
	around := cell.AroundNodes(r.mesh)
	for node := range r.mesh.Nodes {
		if e, solid := around.At(node), r.designs[iteration]; len(e) == 4 &&
			solid[e[0]] == solid[e[3]] && solid[e[1]] == solid[e[2]] && solid[e[0]] != solid[e[1]] {
			count++
		}
	}
	return count
}

func near(got, want, tolerance float64) bool { return math.Abs(got/want-1) <= tolerance }

func TestTieBeam(t *testing.T) {
	classic := optimise(example("tie-beam", "sensitivity.method=foci", "update.max_iterations=2"))
	if cut := classic.mesh.Elements[slices.Index(classic.designs[1], false)].Centroid; cut[1] < 3 ||
		!near(classic.history[1].Compliance, 2193.4345, 1e-6) {
		t.Errorf("FOCI first removes %v, giving %+v", cut, classic.history[1])
	}

	exact := optimise(example("tie-beam"))
	if best := exact.best(); !near(exact.history[1].Compliance, 197.65522, 1e-6) || best.Iteration != 60 ||
		best.Volume != 0.4 || !near(best.Compliance, 1024.8, 0.01) {
		t.Errorf("exact values: %v", exact)
	}
	for e, element := range exact.mesh.Elements {
		if element.Centroid[1] > 3 && !exact.designs[60][e] {
			t.Errorf("exact values cut the tie at %v", element.Centroid)
		}
	}
}

func TestDatasetCantilever(t *testing.T) {
	r := optimise(example("dataset-cantilever"))
	if best := r.best(); r.stop != update.Converged || best.Compliance > 31.15 || best.Volume != 0.5 ||
		r.hinges(best.Iteration) > 0 {
		t.Error(r)
	}
}

func TestMBB(t *testing.T) {
	if testing.Short() {
		t.Skip("two runs on 30,000 elements")
	}
	classic := optimise(example("mbb", "sensitivity.method=foci", "update.polish=false", "update.max_iterations=60"))
	if best := classic.best(); !near(best.Compliance, 45.12, 0.002) || best.Iteration < 50 || best.Iteration > 55 {
		t.Errorf("FOCI: %v", classic)
	}
	exact := optimise(example("mbb"))
	if best := exact.best(); exact.stop != update.Converged || exact.searched().Compliance > 45 ||
		best.Compliance > 44.65 ||
		best.Volume != 0.5 || exact.hinges(best.Iteration) > 0 {
		t.Errorf("exact values: %v, from %+v", exact, exact.searched())
	}
}

func TestRefinedTieBeam(t *testing.T) {
	if testing.Short() {
		t.Skip("a run on 25,600 elements")
	}
	r := optimise(example("tie-beam-fine"))
	if r.best().Compliance >= 562.9 {
		t.Error(r)
	}
}

var small = []string{"mesh.elements=[36,18]", "update.evolution_rate=0.04", "update.patience=5"}

func TestFinishingPass(t *testing.T) {
	r := optimise(example("dataset-cantilever", append(small, "sensitivity.method=foci")...))
	searched := r.searched()
	opening := searched.Iteration + 5 + 1
	if row := r.history[opening]; !row.Polish || row.Best != opening ||
		!slices.Equal(r.designs[opening], r.designs[searched.Iteration]) {
		t.Fatalf("the pass opens with %+v, not with %+v again", row, searched)
	}
	for i, row := range r.history[opening+1:] {
		before, switches := r.history[opening+i], 0
		for e, solid := range r.designs[row.Iteration] {
			if solid != r.designs[before.Best][e] {
				switches++
			}
		}
		improved := row.Compliance < r.history[before.Best].Compliance
		if switches != 2*before.Batch || improved != (row.Best == row.Iteration) || !improved &&
			row.Batch > max(1, before.Batch/2) {
			t.Errorf("%+v, with %d switches, does not follow from %+v", row, switches, before)
		}
	}
	if best := r.best(); r.stop != update.Converged || best.Compliance >= searched.Compliance ||
		r.hinges(best.Iteration) != r.hinges(opening) {
		t.Errorf("from %+v: %v", searched, r)
	}
}

func TestFinishingPassBuysNoVolume(t *testing.T) {
	start := example("dataset-cantilever", small...)
	for e := range start.Mesh.Elements {
		start.Mesh.Elements[e].Volume *= 1 + float64(e*e%7)/20
	}
	r := optimise(start)
	searched := r.searched()
	for _, row := range r.history {
		if row.Polish && row.Volume > max(searched.Volume, 0.5)+1e-9 {
			t.Errorf("from %+v the pass grew to %+v", searched, row)
		}
	}
	if r.best().Compliance >= searched.Compliance {
		t.Errorf("from %+v: %v", searched, r)
	}
}

func TestRowsDoNotDependOnTheLimit(t *testing.T) {
	whole := optimise(example("dataset-cantilever", small...))
	opening := whole.searched().Iteration + 5 + 1
	for _, limit := range []int{3, opening, opening + 2} {
		cut := optimise(example("dataset-cantilever", append(small, fmt.Sprint("update.max_iterations=", limit))...))
		if cut.stop == update.Converged || !reflect.DeepEqual(cut.history, whole.history[:limit]) {
			t.Errorf("a limit of %d stops with %q and other rows", limit, cut.stop)
		}
	}
}

// Continues must name the very row at which a run under other limits departs.
func TestContinues(t *testing.T) {
	whole := optimise(example("dataset-cantilever", small...))
	for _, change := range []string{"update.patience=2", "update.patience=9", "update.polish=false",
		"update.max_iterations=7"} {
		start := example("dataset-cantilever", append(small, change)...)
		other := optimise(start).history
		for i := 0; ; i++ {
			same := i+1 < len(other) && other[i] == whole.history[i]
			if update.Continues(start.Problem.Update, whole.history[:i+1]) != same {
				t.Errorf("%s: row %d goes on in the same way is %v", change, i, same)
			}
			if !same {
				break
			}
		}
	}
}

func TestSymmetryUnderAnUnsymmetricLoad(t *testing.T) {
	r := optimise(example("dataset-cantilever",
		append(small, `symmetry.mirror=["y"]`, "load=[{at=[2,0],force=[1,-1]}]")...))
	for iteration, solid := range r.designs {
		for e := range solid {
			if image := e/18*18 + 17 - e%18; solid[e] != solid[image] {
				t.Fatalf("iteration %d: element %d differs from its image", iteration, e)
			}
		}
	}
	if r.best().Volume != 0.5 || r.best().Compliance >= r.searched().Compliance {
		t.Errorf("from %+v: %v", r.searched(), r)
	}
}

// A beam that is hinged in the middle is broken with no history to tell by,
// although every solid is connected to a support.
func TestHingedStartIsBroken(t *testing.T) {
	const hinge = "initial.void=[{box=[[560,0],[600,200]]},{box=[[600,200],[640,400]]}]"
	for override, want := range map[string]update.Stop{hinge: update.BrokenLoadPath,
		"initial.void=[{box=[[560,0],[600,200]]}]": update.LimitAboveTarget} {
		if r := optimise(example("mbb", "mesh.elements=[90,30]", "update.max_iterations=1", override)); r.stop != want {
			t.Errorf("%s: stopped with %q at %+v", override, r.stop, r.history)
		}
	}
}

// The coarse tie-beam cannot stand on 20 elements, and FOCI does not notice.
func TestBrokenLoadPath(t *testing.T) {
	r := optimise(example("tie-beam", "sensitivity.method=foci", "update.volume=0.2", "update.evolution_rate=0.2"))
	for _, row := range r.history {
		if row.Best >= 0 || row.Broken != (row.Compliance > 1e8) {
			t.Errorf("row %+v", row)
		}
	}
	if r.stop != update.BrokenLoadPath {
		t.Errorf("stopped with %q", r.stop)
	}
}
