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

	volumeRate       = 0.15 // the volume changes by this power of the utilisation
	mostVolumeChange = 0.03 // and at first by at most this share
	leastWorth       = 0.05 // the share of the merit that a share of the volume must buy
	guidanceWorth    = 1.5  // of what it buys, so much for each unit of the compliance's weight serves no limit
	settling         = 0.2  // the share of a second layout in which it may not grow
	multiplierRate   = 1
)

// Grey material would hide a peak of stress, and would let a vibrating part fall apart.
var (
	stressed  = continuation{2.2, 4.5, 4, 32, true}
	vibrating = continuation{2.6, 4.5, 4, 64, true}
)

func (u *Updater) layoutContinuation() continuation {
	switch {
	case u.isStressed():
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
	return u.evenLayout(in, step)
}

func (u *Updater) evenLayout(in Input, step *table.Step) *table.Topology {
	if least, most := u.room(in.Topology.Solid); u.seeksLeastVolume() {
		u.target = (least + most) / 2
		if step.Phase == phase.Refine && step.Best > 0 && in.row(step.Best, *step).Utilisation <= 1 {
			u.aimAt(in.row(step.Best, *step), 0)
		}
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
	allowance, progress := allowanceAfter(in.History), float64(done)/float64(layoutIterations)
	if u.seeksLeastVolume() {
		u.followLimits(in, *step, allowance, progress)
	}
	if t.Density == nil || t.Level == nil || t.Velocity == nil { // a user's design
		t = u.densitiesFrom(t.Solid)
	} else if !c.cautious && in.Previous != nil && in.Previous.Density != nil {
		step.Rejected = u.overshoot(in) > 2*allowedRise*(1+t.ComplianceWeight)
	}
	if done >= layoutIterations {
		return nil, Converged
	}
	if step.StepSize = nextStepSize(in.last(), *step); c.cautious {
		step.StepSize = min(1, 0.2+3*(1-progress)) // so that it comes to rest
	}
	next := u.moveDensities(t, useful(in.Filtered), c, int(progress*densityIterations), step)
	return u.steer(next, layoutSteering, progress, u.nextMultipliers(in, *step, multiplierRate, allowance)), ""
}

// followLimits moves the target towards the volume at which the limits would just be met.
func (u *Updater) followLimits(in Input, step table.Step, allowance, progress float64) {
	t, utilisation := in.Topology, step.Utilisation
	if rows := rowsOf(phase.Layout, in.History); len(rows) >= 2 && u.layoutContinuation().cautious {
		utilisation = min(utilisation, nearest(rows[len(rows)-2:])) // peaks in faint material come and go
	}
	change := volumeRate * excessOf(allowance*utilisation)
	if allowance == 1 && slices.ContainsFunc(in.History, startsAfresh) {
		change = 0 // a second layout takes shape at the volume that the first has found
	} else if allowance > 1 && progress < settling && firstLayoutGrew(in.History) {
		change = min(change, 0) // the first may have filled a notch before it could draw back from it
	}
	if t.Density != nil && (!u.followsStiffness() || u.followsDesign()) {
		change = min(change, volumeRate*u.profit(in, step))
	}
	u.aimAt(step, clamp(change, mostVolumeChange*(1.2-progress)))
	least, most := u.room(t.Solid)
	u.target = min(max(u.target, least+0.01*(most-least)), least+0.98*(most-least))
}

// profit is the share of the merit that a share of the volume buys, less its price. More material
// need not bring a design nearer to its limits: it has mass, and it fills in what relieves a notch.
func (u *Updater) profit(in Input, step table.Step) float64 {
	price := leastWorth
	if u.isStressed() {
		price += guidanceWorth * in.Topology.ComplianceWeight
	}
	return u.marginalWorth(in)*step.Volume*float64(len(in.Topology.Solid)) - price
}

// allowanceAfter is the factor by which the densities keep under the limits. It is 1, unless
// an earlier layout led to no design that met them.
func allowanceAfter(history []table.Step) float64 {
	const spare = 1.05
	if i := slices.IndexFunc(history, startsAfresh); i >= 0 {
		if missed := nearest(rowsOf(phase.Refine, history[:i+1])); missed > 1 {
			return spare * missed
		}
	}
	return 1
}

// firstLayoutGrew reports whether it was cut at a greater volume than it began with.
func firstLayoutGrew(history []table.Step) bool {
	first := func(name string) table.Step {
		return history[max(0, slices.IndexFunc(history, func(row table.Step) bool { return row.Phase == name }))]
	}
	return first(phase.LayoutCut).Volume > first(phase.Layout).Volume
}

func startsAfresh(row table.Step) bool {
	return row.Phase == phase.Refine && row.NextPhase == phase.Layout
}

// nearest is the least utilisation of some rows.
func nearest(rows []table.Step) float64 {
	return rows[bestOf(rows, func(a, b table.Step) bool { return a.Utilisation < b.Utilisation })].Utilisation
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
	slope, worth := 0.0, u.marginalWorth(in)
	for e, density := range in.Topology.Density {
		slope += (in.Sensitivity.Alpha[e] + worth*u.space.Size[e]) * (density - in.Previous.Density[e])
	}
	return slope
}

// marginalWorth is by how much the merit falls for each unit of volume, when all levels rise together.
func (u *Updater) marginalWorth(in Input) float64 {
	var gain, grey float64
	for e, density := range in.Topology.Density {
		gain, grey = gain-in.Sensitivity.Alpha[e]*density*(1-density), grey+u.space.Size[e]*density*(1-density)
	}
	return gain / max(grey, rounding)
}

// cautiousMove lets a level speed up while it keeps its direction, and slows it when it
// turns. The few levels that a peak tosses to and fro then do not hold up the rest.
func cautiousMove(drive, last, size float64) float64 {
	const faster, slower, fromRest, fastest = 1.25, 0.5, 0.02, 0.6
	limit := faster * math.Abs(last)
	if drive*last < 0 {
		limit = slower * math.Abs(last)
	}
	return clamp(drive, min(limit+fromRest*size, fastest*size))
}
