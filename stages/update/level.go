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
	volumeStep     = 0.06 // the share of the volume that goes in a step, over the step size
	mostRejections = 4    // in a row; the next step stands, whatever it gives

	// Voids start this stiff, so that they show where material is missing.
	workingSoftKill = 0.01
	leastWorking    = 1e-4 // halving it goes no lower, but straight to the problem's
	mostApproach    = 250  // iterations; then it goes even if the volume is out of reach
	leastProgress   = 1e-3 // of the compliance, for a design to count as better
)

func (level) remaining(s problem.Update, last table.Step) int {
	if last.NextPhase != phase.Level && s.Rule != phase.Level || last.Best >= 0 {
		return s.Patience
	}
	return int(math.Abs(math.Log(last.Volume/s.Volume))/(volumeStep*mostFollowing)) + s.Patience
}

// open analyses the best design again, with stiff voids.
func (level) open(u *Updater, in Input, step *table.Step) *table.Topology {
	solid := in.Topology.Solid
	switch {
	case step.Best >= 0:
		solid, _ = in.best(*step)
	case in.Topology.Density != nil && in.Previous != nil:
		solid = in.Previous.Solid // the densities were rejected, so back to the start
	}
	next := &table.Topology{Solid: solid, Level: u.levelOf(solid), Velocity: make([]float64, len(solid))}
	step.StepSize = mostFollowing / 2
	if u.softKill < workingSoftKill {
		next.SoftKill = workingSoftKill
	}
	return next
}

// levelOf is a smooth field whose highest elements are a given design.
func (u *Updater) levelOf(solid []bool) []float64 {
	level := make([]float64, len(solid))
	for e := range level {
		if solid[e] {
			level[e] = 1
		}
	}
	level = u.smooth(level, u.passive(solid, nil))
	u.fitLevels(level, solid)
	return level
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

// levelImpatience is why the phase has waited long enough at this row, or "". It
// counts the rows since the voids became the problem's own and the volume settled.
func levelImpatience(s problem.Update, before []table.Step, step table.Step) Stop {
	history := append(slices.Clip(before), step)
	rows, waiting := rowsOf(phase.Level, history), 0
	for i := len(rows) - 1; i > 0 && rows[i].SoftKill == 0; i-- {
		if rows[i].Best < 0 && nears(s, rows[i-1], rows[i]) {
			break
		}
		waiting++
	}
	switch then := history[max(0, step.Iteration-s.Patience)]; {
	case waiting < max(s.Patience, 1):
		return ""
	case step.Best < 0:
		return NothingToSwitch
	case waiting < 4*s.Patience &&
		(then.Best < 0 || history[step.Best].Compliance < (1-leastProgress)*history[then.Best].Compliance):
		return ""
	}
	return Converged
}

// nears reports whether a row's volume is clearly nearer the target than an earlier one's.
func nears(s problem.Update, earlier, step table.Step) bool {
	return math.Abs(step.Volume-s.Volume) < math.Abs(earlier.Volume-s.Volume)-1e-4*s.Volume
}

func (level) advance(u *Updater, in Input, step *table.Step) (*table.Topology, Stop) {
	if stop := levelImpatience(u.settings, in.History, *step); stop != "" {
		return nil, stop
	}
	t, rows := in.Topology, rowsOf(phase.Level, in.History)
	next := &table.Topology{Level: slices.Clone(t.Level), Velocity: slices.Clone(t.Velocity), SoftKill: t.SoftKill}
	if t.Level == nil || t.Velocity == nil { // a user's design
		next.Level, next.Velocity, rows = u.levelOf(t.Solid), make([]float64, len(t.Solid)), nil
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
	volume := from.Volume * float64(len(t.Solid))
	volume += clamp(u.target-volume, max(volumeStep*max(step.StepSize, 0.1)*volume, u.ranking.largest))
	// The harm of a step is often a member that it cut, which a more generous start keeps.
	start := volume * (1 + 0.05*float64(trailingRejected(append(slices.Clip(rows), *step))))
	next.Solid = u.carve(t.Solid, u.passive(t.Solid, nil), next.Level, volume, start)
	return next, ""
}

// judge decides whether the step to this row's design stands, and sets the size of
// the next. It returns the row from which that starts.
func judge(in Input, rows []table.Step, step *table.Step) table.Step {
	size, rejections := cmp.Or(in.last().StepSize, mostFollowing), trailingRejected(rows)
	// With softer voids than before, a rise of the compliance says nothing of the step.
	if rejections == len(rows) || in.last().SoftKill != step.SoftKill {
		step.StepSize = size
		return *step
	}
	from := rows[len(rows)-1-rejections]
	rise, expected := step.Compliance/from.Compliance-1, max(0, 1-step.Volume/from.Volume)
	switch {
	case rise > 3*expected+0.02 && rejections < mostRejections:
		step.Rejected, step.StepSize = true, size/2
		return from
	case rise > 1.5*expected+0.001:
		step.StepSize = max(size/2, leastFollowing)
	default:
		step.StepSize = min(1.3*max(size, leastFollowing), mostFollowing)
	}
	return *step
}

func trailingRejected(rows []table.Step) int {
	return trailing(rows, func(row table.Step) bool { return row.Rejected })
}

// follow moves the levels a share of the way to the roots of the filtered values,
// scaled to the same mean over the solids.
func (u *Updater) follow(next *table.Topology, in Input, share float64) {
	solid, goal := in.Topology.Solid, u.worth(in.Filtered)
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

// leansOnVoids reports whether the last softening raised the compliance by so much
// that a member is missing. It then gets a few iterations in which to grow.
func leansOnVoids(rows []table.Step, step table.Step) bool {
	held := trailing(rows, func(row table.Step) bool { return row.SoftKill == step.SoftKill })
	return held < 6 && held < len(rows) && step.Compliance > 1.1*rows[len(rows)-1-held].Compliance
}

// softer halves a working ε, and is 0 once the problem's own takes over.
func (u *Updater) softer(softKill float64) float64 {
	if softKill/2 < max(leastWorking, u.softKill) {
		return 0
	}
	return softKill / 2
}
