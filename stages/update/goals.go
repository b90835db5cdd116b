package update

import (
	"cmp"
	"math"
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/meshdata"
	"fvsa/internal/phase"
)

// This file is how designs are judged by an objective and limits.

// phasesOf lists those of a problem's search.
func phasesOf(p *problem.Problem) []string {
	return phase.ForGoals(p.Update.Rule, p.Update.Polish, p.Objective.Kind, len(p.Limits))
}

// splitPhases parts those that seek the stiffest design from those that follow other goals.
func splitPhases(all []string) (stiffest, steered []string) {
	if i := slices.IndexFunc(all, phase.IsSteered); i >= 0 {
		return all[:i], all[i:]
	}
	return all, nil
}

func (u *Updater) objective() string { return meshdata.ObjectiveOf(u.mesh) }

func (u *Updater) seeksLeastVolume() bool { return u.objective() == meshdata.KindVolume }

func (u *Updater) isStressed() bool { return meshdata.HasResponse(u.mesh, meshdata.KindStress) }

// followsStiffness reports whether the least volume is sought under limits on displacement or temperature alone.
func (u *Updater) followsStiffness() bool {
	return u.seeksLeastVolume() && !u.isStressed() && !meshdata.Vibrates(u.mesh)
}

// recordResponses copies what the solve stage measured into the row.
func recordResponses(step *table.Step, r *table.Responses) {
	if r == nil {
		return
	}
	step.Objective = r.Rows[0].Value
	for _, row := range r.Rows {
		step.Utilisation = max(step.Utilisation, row.Utilisation)
	}
}

// judgesByGoals is false while a run seeks the stiffest design.
func (u *Updater) judgesByGoals(step table.Step) bool {
	return phase.IsSteered(step.Phase) ||
		slices.Contains(phasesOf(u.problem), phase.Refine) && !slices.Contains(phasesOf(u.problem), phase.Density)
}

// isBetter ranks a design that meets the limits above any that does not, and those by how near they come.
func (u *Updater) isBetter(step, than table.Step) bool {
	if max(step.Utilisation, than.Utilisation) > 1 {
		return step.Utilisation < than.Utilisation
	}
	return u.loss(step, than) < 0
}

// loss is by what share a row's objective is worse than another's.
func (u *Updater) loss(step, from table.Step) float64 {
	switch u.objective() {
	case meshdata.KindCompliance:
		return rise(step.Compliance, from)
	case meshdata.KindVolume:
		return math.Log(step.Volume / from.Volume)
	case meshdata.KindFrequency:
		return math.Log(from.Objective / step.Objective)
	}
	return math.Log(step.Objective / from.Objective)
}

// setback is loss, with a charge for passing a limit. Unlike isBetter, it lets a search
// work on both sides of one. For the least volume, room under the limits is worth having.
func (u *Updater) setback(step, from table.Step) float64 {
	charge := func(row table.Step) float64 {
		over := math.Log(max(row.Utilisation, rounding))
		if u.seeksLeastVolume() {
			return over
		}
		return 2 * max(0, over)
	}
	return u.loss(step, from) + charge(step) - charge(from)
}

func (u *Updater) isAhead(step, of table.Step) bool { return u.setback(step, of) < 0 }

// bestOf finds the best of some rows that are not broken, or else the first.
func bestOf(rows []table.Step, isBetter func(a, b table.Step) bool) (best int) {
	for i, row := range rows {
		if !row.Broken && (rows[best].Broken || isBetter(row, rows[best])) {
			best = i
		}
	}
	return best
}

// A ramp is a value at the start of a phase and at its end.
type ramp struct{ first, last float64 }

func (r ramp) at(progress float64) float64 { return r.first * math.Pow(r.last/r.first, progress) }

// steering says how the merit changes in a phase.
type steering struct {
	exponent ramp
	// Some compliance keeps the rest of a part from being left as flimsy as a peak allows.
	complianceWeight float64
	// These take its place under limits on displacement or temperature alone, and where a stress
	// counts. A peak is blind to whatever does not yet move it, and the stiffest design is a good guide.
	guidance, stressedGuidance ramp
}

var (
	layoutSteering = steering{ramp{16, 24}, 0.03, ramp{4, 0.3}, ramp{2, 0.03}} // more would leave an inner corner sharp
	refineSteering = steering{ramp{24, 60}, 0.1, ramp{0.5, 0.05}, ramp{0.1, 0.1}}
)

// steer has the merit judge a design, at some share of the way through a phase.
func (u *Updater) steer(t *table.Topology, s steering, progress float64, multipliers []float64) *table.Topology {
	t.Exponent, t.ComplianceWeight, t.Multipliers = math.Round(s.exponent.at(progress)), s.complianceWeight, multipliers
	switch {
	case u.followsStiffness():
		t.ComplianceWeight = s.guidance.at(progress)
	case u.isStressed():
		t.ComplianceWeight = s.stressedGuidance.at(progress)
	}
	return t
}

// margin keeps a search just inside its limits.
const margin = 1.001

// excessOf is the log of the factor by which a limit is passed.
func excessOf(utilisation float64) float64 { return math.Log(max(margin*utilisation, rounding)) }

// nextMultipliers gives a limit more weight while it is passed, and less while it is not.
// For the least volume only their ratios matter, so each is compared with the worst.
func (u *Updater) nextMultipliers(in Input, step table.Step, rate, allowance float64) (next []float64) {
	const least, most, largestChange = 0.01, 1000, 0.3
	for i := range meshdata.LimitCount(u.mesh) {
		multiplier, excess := 1.0, excessOf(allowance*in.Responses.Rows[i+1].Utilisation)
		if in.Topology.Multipliers != nil {
			multiplier = in.Topology.Multipliers[i]
		}
		if u.seeksLeastVolume() {
			excess -= excessOf(allowance * step.Utilisation)
		}
		next = append(next, multiplier*math.Exp(clamp(rate*excess, largestChange)))
	}
	unit := 1.0
	if u.seeksLeastVolume() {
		unit = slices.Max(next)
	}
	for i := range next {
		next[i] = min(max(next[i]/unit, least), most)
	}
	return next
}

// aimAt sets the target of a search for the least volume: that of a row, changed by the
// factor whose log is given.
func (u *Updater) aimAt(step table.Step, change float64) {
	if !u.seeksLeastVolume() {
		return
	}
	u.target = step.Volume * float64(len(u.space.Size)) * math.Exp(change)
	if u.space.Uniform {
		u.target = math.Round(u.target + 0.49*float64(cmp.Compare(change, 0)))
	}
}

// room gives the least and the most volume that the passive elements leave possible.
func (u *Updater) room(solid []bool) (least, most float64) {
	for e, passive := range u.passive(solid, nil) {
		if solid[e] && passive {
			least += u.space.Size[e]
		}
		if solid[e] || !passive {
			most += u.space.Size[e]
		}
	}
	return least, most
}
