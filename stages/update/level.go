package update

import (
	"cmp"
	"math"
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/phase"
)

// level moves the whole surface of a 0/1 design. Each element has a level that
// follows its filtered value at a distance, and the design is the highest
// elements, up to a volume that approaches the target. A step that does more
// harm than its change of volume explains is taken back, and tried at half the size.
type level struct{ problemsMethod }

const (
	// The step size is the share of the way by which the levels follow the values.
	mostFollowing  = 0.5
	leastFollowing = 1.0 / 128
	// The share of the volume that goes in a step shrinks with it.
	mostVolumeStep, leastVolumeStep = 0.03, 0.006

	// Voids start this stiff, so that they show where material is missing.
	workingSoftKill = 0.01
	mostApproach    = 250 // iterations; then they soften even if the volume is out of reach
)

func (level) remaining(s problem.Update, last table.Step) int {
	if last.NextPhase != phase.Level && s.Rule != phase.Level || last.Best >= 0 {
		return s.Patience
	}
	return int(math.Abs(math.Log(last.Volume/s.Volume))/mostVolumeStep) + s.Patience
}

// open analyses the best design again, with stiff voids.
func (level) open(u *Updater, in Input, step *table.Step) *table.Topology {
	solid := in.Topology.Solid
	switch {
	case u.thrifty && step.Phase == phase.Cut && in.last().Phase == phase.Density && step.Best == step.Iteration:
		return nil // the first cut was good, and on a fine mesh this phase would only round it off
	case step.Phase == phase.Density && step.Rejected && in.Previous != nil:
		solid = in.Previous.Solid // a stage could not serve the densities, so back to the start
	case step.Best >= 0:
		solid, _ = in.best(*step)
	}
	next := &table.Topology{Solid: solid, Level: u.levelOf(solid), Velocity: make([]float64, len(solid))}
	step.StepSize = mostFollowing / 2
	// Stiff voids cannot be left out of the solve, and after a cut they have little to show.
	if u.softKill < workingSoftKill && (step.Phase != phase.Cut || step.Best < 0 || !u.pathOf(in.Topology).Condensed()) {
		next.SoftKill = workingSoftKill
	}
	return next
}

// levelOf is a smooth field whose highest elements are a given design.
func (u *Updater) levelOf(solid []bool) []float64 {
	level := u.blurred(solid)
	u.fitLevels(level, solid)
	return level
}

// blurred is the share of solid within the filter's radius.
func (u *Updater) blurred(solid []bool) []float64 {
	return u.smooth(levelsOf(solid), u.passive(solid, nil))
}

// fitLevels makes the highest elements those of a design that was mended or is a
// user's, so that a short step leads to a like design. A level that lies on the
// wrong side of the threshold is reflected in it.
func (u *Updater) fitLevels(level []float64, solid []bool) {
	passive, threshold := u.passive(solid, nil), math.Inf(1)
	highest := u.threshold(solid, passive, level, u.space.Volume(solid))
	for e := range level {
		if highest[e] && !passive[e] {
			threshold = min(threshold, level[e])
		}
	}
	for e := range level {
		if highest[e] != solid[e] && !math.IsInf(threshold, 1) {
			level[e] = threshold + (threshold-level[e])/2
		}
	}
}

func (level) continues(s problem.Update, before []table.Step, step table.Step) bool {
	return waited(levelImpatience(s, before, step), step)
}

func (level) advance(u *Updater, in Input, step *table.Step) (*table.Topology, Stop) {
	if stop := levelImpatience(u.settings, in.History, *step); stop != "" {
		return nil, stop
	}
	t, rows := in.Topology, rowsOf(phase.Level, in.History)
	next := &table.Topology{Level: slices.Clone(t.Level), Velocity: slices.Clone(t.Velocity), SoftKill: t.SoftKill}
	if t.Level == nil || t.Velocity == nil { // a user's design, whose levels start from its own values
		next.Level, next.Velocity, rows = u.levelOf(t.Solid), make([]float64, len(t.Solid)), nil
		u.follow(next, in, 1)
	}
	from := judge(in, rows, step)
	if step.Rejected {
		for e := range next.Level {
			next.Velocity[e] /= 2
			next.Level[e] -= next.Velocity[e]
		}
	} else {
		u.fitLevels(next.Level, t.Solid)
		u.follow(next, in, step.StepSize)
		if u.onTarget(from) && !leansOnVoids(rows, *step) || len(rows) > mostApproach {
			next.SoftKill = u.softer(t.SoftKill)
		}
	}
	volume, share := from.Volume*float64(len(t.Solid)), max(mostVolumeStep*step.StepSize/mostFollowing, leastVolumeStep)
	volume += clamp(u.target-volume, max(share*volume, u.ranking.largest))
	// The harm of a step is often a member that it cut, which a more generous start keeps.
	start := volume * (1 + 0.05*float64(trailingRejected(append(slices.Clip(rows), *step))))
	next.Solid = u.carve(t.Solid, u.passive(t.Solid, nil), next.Level, volume, start)
	return next, ""
}

// follow moves the levels a share of the way to the roots of the filtered values,
// scaled to the same mean over the solids.
func (u *Updater) follow(next *table.Topology, in Input, share float64) {
	solid, goal := in.Topology.Solid, u.surfaceWorth(in.Topology.Solid, in.Filtered)
	var ofLevels, ofGoals float64
	for e, size := range u.space.Size {
		if goal[e] = math.Sqrt(goal[e]); solid[e] {
			ofLevels, ofGoals = ofLevels+size*next.Level[e], ofGoals+size*goal[e]
		}
	}
	top := slices.Max(next.Level)
	for e := range goal {
		if in.Sensitivity.Connective[e] { // it does not feed the filter, but must stay
			next.Level[e], next.Velocity[e] = top, 0
			continue
		}
		next.Velocity[e] = share * (goal[e]*ofLevels/cmp.Or(ofGoals, 1) - next.Level[e])
		next.Level[e] += next.Velocity[e]
	}
}
