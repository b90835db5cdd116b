package update

import (
	"math"
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/meshdata"
	"fvsa/internal/phase"
)

// layout is the density phase for an objective and limits. Its values are those of their
// merit, whose weights change as it goes. For the least volume, the target follows the limits.
type layout struct{ density }

const (
	layoutIterations = 150
	retryIterations  = 20 // more, after a cut that passes a limit

	volumeRate       = 0.15 // the volume changes by this power of the utilisation
	mostVolumeChange = 0.03 // and at first by at most this share
	multiplierRate   = 1
)

// Grey material would hide a peak of stress, and would let a vibrating part fall apart.
var (
	stressed  = continuation{3, 4.5, 4, 48, true}
	vibrating = continuation{3, 4.5, 4, 64, true}
)

func (u *Updater) layoutContinuation() continuation {
	switch {
	case meshdata.HasResponse(u.mesh, meshdata.KindStress):
		return stressed
	case meshdata.Vibrates(u.mesh):
		return vibrating
	}
	return u.continuationAfter(nil)
}

func (layout) remaining(_ problem.Update, last table.Step) int {
	if last.Phase == phase.Layout {
		return layoutIterations / 2
	}
	return layoutIterations
}

// open spreads the material evenly, unless the stiffest design is the answer already.
func (layout) open(u *Updater, in Input, step *table.Step) *table.Topology {
	if u.stiffestWillDo(in, *step) {
		return nil
	}
	if u.seeksLeastVolume() {
		least, most := u.room(in.Topology.Solid)
		u.target = least + 0.5*(most-least)
	}
	step.StepSize = 1
	next := u.project(in.Topology.Solid, make([]float64, len(u.space.Size)), make([]float64, len(u.space.Size)))
	next.Penalty = u.layoutContinuation().firstPenalty
	return u.steer(next, layoutSteering, 0, nil)
}

func (u *Updater) stiffestWillDo(in Input, step table.Step) bool {
	return u.objective() == meshdata.KindCompliance && step.Best >= 0 && step.Phase != phase.Start &&
		in.row(step.Best, step).Utilisation <= 1
}

func (layout) advance(u *Updater, in Input, step *table.Step) (*table.Topology, Stop) {
	t, c, done := in.Topology, u.layoutContinuation(), len(rowsOf(phase.Layout, in.History))+1
	allowance, retries := cutAllowance(in.History)
	progress := float64(done) / float64(layoutIterations)
	if retries > 0 {
		progress = 1
	}
	most := mostVolumeChange * (1.2 - progress)
	u.aimAt(*step, clamp(volumeRate*excessOf(allowance*step.Utilisation), most))
	if u.seeksLeastVolume() {
		least, most := u.room(t.Solid)
		u.target = min(max(u.target, least+0.01*(most-least)), least+0.98*(most-least))
	}
	if t.Density == nil || t.Level == nil || t.Velocity == nil { // a user's design
		t = u.densitiesFrom(t.Solid)
	} else if !c.cautious && in.Previous != nil && in.Previous.Density != nil {
		step.Rejected = u.overshoot(in) > allowedRise
	}
	if done >= layoutIterations || retries > 0 && done >= retryIterations {
		return nil, Converged
	}
	step.StepSize = nextStepSize(in.last(), *step)
	next := u.moveDensities(t, useful(in.Filtered), c, int(progress*densityIterations), step)
	return u.steer(next, layoutSteering, progress, u.nextMultipliers(in, *step, multiplierRate, allowance)), ""
}

// useful counts material that does harm as merely useless.
func useful(f *table.Filtered) *table.Filtered {
	values := slices.Clone(f.Alpha)
	for e := range values {
		values[e] = min(values[e], 0)
	}
	return &table.Filtered{Alpha: values}
}

// overshoot is the slope of the merit along the last step, at its end, and without the
// part that its change of volume explains. It is positive if the step went too far.
func (u *Updater) overshoot(in Input) float64 {
	var slope, growth, worth, grey float64
	for e, density := range in.Topology.Density {
		alpha, size, change := in.Sensitivity.Alpha[e], u.space.Size[e], density-in.Previous.Density[e]
		slope, growth = slope+alpha*change, growth+size*change
		worth, grey = worth+alpha*density*(1-density), grey+size*density*(1-density)
	}
	return slope - growth*worth/max(grey, rounding)
}

// cautiousMove lets a level speed up while it keeps its direction, and slows it when it
// turns. The few levels that a peak tosses to and fro then do not hold up the rest.
func cautiousMove(drive, last, most float64) float64 {
	const faster, slower, fromRest = 1.25, 0.5, 0.02
	limit := faster * math.Abs(last)
	if drive*last < 0 {
		limit = slower * math.Abs(last)
	}
	return clamp(drive, min(limit+fromRest*most, most*mostMove))
}

const mostMove = 1
