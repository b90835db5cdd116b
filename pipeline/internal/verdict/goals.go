package verdict

import (
	"fmt"
	"slices"
	"strings"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/meshdata"
	"fvsa/internal/phase"
	"fvsa/internal/refcell"
	"fvsa/pipeline/internal/final"
	"fvsa/pipeline/internal/rundir"
)

// goals are what a design reached of its objective and its limits.
type goals struct {
	all         []rundir.Goal // the objective first; none if only the stiffest design is sought
	frequencies []float64
	artefacts   []string
}

func readGoals(dir *rundir.Dir, p *parts, iteration int) (g goals, err error) {
	mesh := p.mesh
	if meshdata.Vibrates(mesh) {
		found, err := dir.Frequencies(iteration)
		if err != nil {
			return g, err
		}
		g.frequencies = found.Value
	}
	limits := meshdata.LimitCount(mesh)
	if !phase.HasGoals(meshdata.ObjectiveOf(mesh), limits) {
		return g, nil
	}
	values, err := dir.Responses(iteration)
	if err != nil {
		return g, err
	}
	for i, row := range values.Rows[:1+limits] {
		goal := newGoal(mesh, i, row)
		if g.all = append(g.all, goal); goal.Kind == meshdata.KindStress && goal.At != nil {
			if note := p.artefact(row); !slices.Contains(g.artefacts, note) {
				g.artefacts = appendSaid(g.artefacts, note)
			}
		}
	}
	return g, nil
}

func newGoal(mesh *table.Mesh, i int, row table.ResponseValue) rundir.Goal {
	r := mesh.Responses[i]
	goal := rundir.Goal{Kind: r.Kind, Value: row.Value}
	if i > 0 {
		if goal.Met, goal.Max = new(row.Utilisation <= 1), &r.Limit; r.Kind == meshdata.KindFrequency {
			goal.Min, goal.Max = goal.Max, nil
		}
	}
	if row.Place < 0 {
		return goal
	}
	if len(mesh.Cases) > 1 {
		goal.Case = mesh.Cases[row.Case].Name
	}
	if r.Kind == meshdata.KindStress {
		goal.At = mesh.Elements[row.Place].Centroid[:mesh.Dimension()]
	} else {
		goal.At = mesh.Nodes[row.Place].Position[:mesh.Dimension()]
	}
	return goal
}

func (g goals) addTo(result *rundir.Result) {
	if result.Frequencies = g.frequencies; len(g.all) > 0 {
		result.Objective, result.Limits = &g.all[0], slices.Concat(g.all[1:])
	}
	result.Diagnosis = append(result.Diagnosis, g.artefacts...)
}

// unmet says which limits the design passes, or is empty.
func (g goals) unmet() string {
	var passed []string
	for i, goal := range g.all {
		if i > 0 && !*goal.Met {
			passed = append(passed, fmt.Sprintf("a %s of %.5g, and limit.%d allows %s",
				goal.Kind, goal.Value, i-1, final.Bound(goal)))
		}
	}
	if passed == nil {
		return ""
	}
	return "no design met the limits; this, the closest, has " + strings.Join(passed, "; it has ")
}

// easing says what to try when no design meets the limits.
func easing(p *problem.Problem) string {
	if p.Objective.Kind == meshdata.KindVolume {
		return "ease the limit, or give the part more room or a stiffer material"
	}
	return `ease the limit, raise update.volume, or let objective.kind = "volume" find the volume that it takes`
}

// artefact points out a peak stress at a node where a force is concentrated. It is empty for any other.
func (p *parts) artefact(peak table.ResponseValue) string {
	mesh, c := p.mesh, &p.mesh.Cases[peak.Case]
	loaded, held := map[int32]bool{}, map[int32]bool{}
	width := int32(mesh.DofsPerNode())
	for _, load := range c.Loads {
		loaded[load.Dof/width] = true
	}
	for _, dof := range mesh.Supports {
		held[dof/width] = true
	}
	for _, own := range c.Constraints {
		held[own.Terms[0].Dof/width] = true
	}
	const words = "the peak stress is at the point %[1]s at %[2]s, where it is an artefact of the mesh and grows " +
		"as that is refined; spread the %[1]s over %[3]s, " +
		"or freeze a pad around it with a [[region]], whose stress does not count"
	side := map[int]string{2: "an edge", 3: "a face"}[mesh.Dimension()]
	for _, node := range mesh.Elements[peak.Place].Nodes {
		if loaded[node] && !p.coversSide(node, loaded) {
			return fmt.Sprintf(words, "load", p.places([]int32{node}), side)
		} else if held[node] && !p.coversSide(node, held) {
			return fmt.Sprintf(words, "support", p.places([]int32{node}), side)
		}
	}
	return ""
}

// coversSide reports whether the marked nodes include a whole side at a node: its corners,
// or its other nodes, which take all of an even load on some quadratic sides.
func (p *parts) coversSide(node int32, marked map[int32]bool) bool {
	for _, e := range p.around.At(int(node)) {
		own := &p.mesh.Elements[e]
		for _, side := range refcell.Of(own.Kind).Facets {
			var corners, middles []int32
			for _, place := range side.Nodes {
				if place < own.Kind.Corners() {
					corners = append(corners, own.Nodes[place])
				} else {
					middles = append(middles, own.Nodes[place])
				}
			}
			unmarked := func(node int32) bool { return !marked[node] }
			if slices.Contains(slices.Concat(corners, middles), node) &&
				(!slices.ContainsFunc(corners, unmarked) || len(middles) > 1 && !slices.ContainsFunc(middles, unmarked)) {
				return true
			}
		}
	}
	return false
}
