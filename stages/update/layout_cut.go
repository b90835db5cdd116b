package update

import (
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/meshdata"
	"fvsa/internal/phase"
)

// layoutCut is the cut for an objective and limits. The steps of a 0/1 surface raise
// the peak stress, which single switches can lower only a little. So if a cut passes a
// limit on stress, the densities go on for a while and leave room for that.
type layoutCut struct {
	exactMethod
	noPatience
}

const (
	mostRetries     = 4
	excessToRefine  = 1.01 // a utilisation that the next phase can be trusted to mend
	spareEveryRetry = 1.01
)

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
	if (best.Broken || u.setback(best, densities) > allowedLoss-1) && len(tries) < len(faintestMember) {
		step.Rejected = true
		return u.steeredCut(t, *step, len(tries)), ""
	}
	if _, retries := cutAllowance(in.History); retries >= mostRetries || best.Utilisation <= excessToRefine ||
		densities.Utilisation > allowedLoss || !u.isOverstressed(in.Responses) {
		return nil, Converged
	}
	u.aimAt(*step, min(excessOf(best.Utilisation)/2, firstSwelling))
	step.NextPhase, step.StepSize = phase.Layout, 1
	next := u.project(t.Solid, slices.Clone(t.Level), make([]float64, len(t.Level)))
	next.Penalty = u.layoutContinuation().lastPenalty
	return u.steer(next, layoutSteering, 1, t.Multipliers), ""
}

func (u *Updater) isOverstressed(r *table.Responses) bool {
	for i, row := range r.Rows {
		if u.mesh.Responses[i].Kind == meshdata.KindStress && row.Utilisation > 1 {
			return true
		}
	}
	return false
}

// cutAllowance is the factor by which the densities must keep under the limits, as
// the cuts so far have shown, and how often they have gone on after one.
func cutAllowance(history []table.Step) (allowance float64, retries int) {
	allowance = 1
	for i, row := range history {
		if row.Phase == phase.LayoutCut && row.NextPhase == phase.Layout {
			tries := rowsOf(phase.LayoutCut, history[:i+1])
			nearest := bestOf(tries, func(a, b table.Step) bool { return a.Utilisation < b.Utilisation })
			allowance, retries = allowance*min(tries[nearest].Utilisation, allowedLoss)*spareEveryRetry, retries+1
		}
	}
	return allowance, retries
}

// steeredCut makes one of the tries, at the volume of a row.
func (u *Updater) steeredCut(t *table.Topology, step table.Step, try int) *table.Topology {
	u.aimAt(step, 0)
	return u.steer(u.cutAt(t, faintestMember[try]), refineSteering, 0, t.Multipliers)
}
