package update

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"fvsa/formats/table"
	"fvsa/internal/phase"
	"fvsa/stages/internal/fem"
)

// record fills in the row's facts about this iteration's design.
func (u *Updater) record(in Input) table.Step {
	last := in.last()
	step := table.Step{
		Iteration:  len(in.History),
		Compliance: u.compliance(in.Displacement),
		Volume:     u.space.Volume(in.Topology.Solid) / float64(len(u.mesh.Elements)),
		Best:       last.Best,
		Polish:     last.NextPolish,
		Solver:     string(u.pathOf(in.Topology)),
	}
	var objective fem.Objective
	if u.followsDesign() {
		objective = fem.For(u.model, in.Topology).Objective(in.Topology, in.Displacement.Value)
		step.Compliance, step.Energy = objective.Compliance, objective.Energy
	}
	recordResponses(&step, in.Responses)
	if in.Previous != nil {
		step.Added, step.Removed = changes(in.Previous.Solid, in.Topology.Solid)
	}
	if !phase.IsPaper(u.settings.Rule) {
		step.Phase, step.SoftKill = phaseAfter(u.settings, last), in.Topology.SoftKill
	}
	if density := in.Topology.Density; density != nil {
		step.Volume = floats.Dot(density, u.space.Size) / float64(len(density))
		return step
	}
	step.Broken = u.broken(in, step, objective)
	// The finishing pass opens with the best design again, which takes over as
	// best because it has the exact values that the pass works from.
	opensPass := step.Polish && !last.Polish
	better := step.Best < 0 || opensPass || step.Compliance < in.History[step.Best].Compliance
	fits := u.onTarget(step) && (step.Phase != phase.Finish || u.withinTarget(step))
	if u.judgesByGoals(step) {
		better, fits = step.Best < 0 || u.isBetter(step, in.History[step.Best]), u.seeksLeastVolume() || u.withinTarget(step)
	}
	if better && fits && !step.Broken && in.Topology.SoftKill == 0 && u.rules.Check(in.Topology.Solid) == nil {
		step.Best = step.Iteration
	}
	return step
}

// scale is what a change of a row's compliance is measured against.
func scale(step table.Step) float64 { return cmp.Or(step.Energy, step.Compliance) }

// rise is by what share a compliance is worse than that of an earlier row.
func rise(compliance float64, from table.Step) float64 {
	return (compliance - from.Compliance) / scale(from)
}

// compliance is ½ fᵀu, summed over the load cases by weight.
func (u *Updater) compliance(d *table.Displacement) (total float64) {
	for i, c := range u.mesh.Cases {
		work := 0.0
		for _, load := range c.Loads {
			work += load.Value * d.Value[i][load.Dof]
		}
		total += c.Weight * work / 2
	}
	return total
}

func changes(before, after []bool) (added, removed int) {
	for e, solid := range after {
		switch {
		case solid == before[e]:
		case solid:
			added++
		default:
			removed++
		}
	}
	return added, removed
}

// excess is by how much a row's design lies above the target volume.
func (u *Updater) excess(step table.Step) float64 {
	excess := step.Volume*float64(len(u.mesh.Elements)) - u.target
	if u.space.Uniform {
		return math.Round(excess)
	}
	return excess
}

func (u *Updater) onTarget(step table.Step) bool { return math.Abs(u.excess(step)) <= u.tolerance }

// withinTarget is onTarget, but never above: on unequal elements a gain could be bought with volume.
func (u *Updater) withinTarget(step table.Step) bool {
	return u.onTarget(step) && u.excess(step) <= rounding*u.target
}
