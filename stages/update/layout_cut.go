package update

import (
	"math"
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/meshdata"
	"fvsa/internal/phase"
)

// layoutCut is the cut for an objective and limits.
type layoutCut struct {
	exactMethod
	noPatience
}

func (layoutCut) remaining(problem.Update, table.Step) int { return 1 }

func (layoutCut) open(u *Updater, in Input, step *table.Step) *table.Topology {
	if step.Phase != phase.Layout || in.Topology.Level == nil {
		return nil
	}
	return u.steeredCut(in.Topology, *step, 0)
}

func (layoutCut) advance(u *Updater, in Input, step *table.Step) (*table.Topology, Stop) {
	t, tries := in.Topology, append(slices.Clip(rowsOf(phase.LayoutCut, in.History)), *step)
	if len(tries) > len(in.History) || t.Level == nil { // a user's design
		return nil, Converged
	}
	best, densities := tries[bestOf(tries, u.isAhead)], in.History[len(in.History)-len(tries)]
	if (best.Broken || u.lostMember(best, densities)) && len(tries) < len(faintestMember) {
		step.Rejected = true
		return u.steeredCut(t, *step, len(tries)), ""
	}
	return nil, Converged
}

// lostMember reports whether a cut is so much worse than the densities that a faint member
// mattered. A peak of stress cannot tell, as the steps of any 0/1 surface raise it.
func (u *Updater) lostMember(cut, densities table.Step) bool {
	if u.isStressed() && !meshdata.Vibrates(u.mesh) {
		return 1+rise(cut.Compliance, densities) > allowedLoss
	}
	return math.Exp(u.setback(cut, densities)) > allowedLoss
}

// steeredCut makes one of the tries, at the volume of a row.
func (u *Updater) steeredCut(t *table.Topology, step table.Step, try int) *table.Topology {
	u.aimAt(step, 0)
	return u.steer(u.cutAt(t, faintestMember[try]), refineSteering, 0, t.Multipliers)
}
