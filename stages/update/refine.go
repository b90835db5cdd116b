package update

import (
	"math"
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/meshdata"
	"fvsa/internal/phase"
)

// refine is the finishing pass for an objective and limits. Each cycle pares the surface
// and then swells it back to the target, so that a design on target has had its hot
// spots mended. The topology's level holds the best design of the pass, to go back to;
// that need not be the best of the run. Its velocity holds what switches have taught.
type refine struct {
	exactMethod
	noPatience
}

const (
	refineCycles = 70
	mostRefine   = 220 // iterations; a cycle usually takes two

	firstParing         = 0.04 // of the volume
	firstStressedParing = 0.01 // where a stress counts
	lastParing          = 0.002
	afterRejection      = 0.85 // what is left of it

	refineSetback = 0.08  // beyond it, back to the best design
	pressedGrowth = 0.015 // of the volume in a cycle
	refineRate    = 10    // of the multipliers
	recall        = 0.85  // the share of a lesson that lasts another iteration

	// The price of a side, against the mean worth of an element. Notches can relieve
	// a peak, so where a stress counts it takes more to keep them out.
	surfacePrice         = 0.1
	stressedSurfacePrice = 2.5
)

func (refine) remaining(_ problem.Update, last table.Step) int {
	if last.Phase == phase.Refine {
		return refineCycles
	}
	return 2 * refineCycles
}

// open takes the best of the cuts, or the stiffest design if that is better still.
func (refine) open(u *Updater, in Input, step *table.Step) *table.Topology {
	t := in.Topology
	next := u.steer(&table.Topology{Solid: t.Solid}, refineSteering, 0, t.Multipliers)
	switch tries := append(slices.Clip(rowsOf(phase.LayoutCut, in.History)), *step); {
	case step.Phase == phase.LayoutCut && t.Level != nil:
		try := bestOf(tries, u.isAhead)
		next.Solid = u.steeredCut(t, tries[try], try).Solid
		refined := step.Best >= 0 && in.row(step.Best, *step).Phase == phase.Refine
		if step.Best > 0 && !refined && u.isAhead(in.row(step.Best, *step), tries[try]) {
			next.Solid, _ = in.best(*step)
		}
	case u.stiffestWillDo(in, *step):
		return nil
	default: // a user's design, mended
		volume := u.space.Volume(t.Solid)
		next.Solid = u.carve(t.Solid, u.passive(t.Solid, nil), u.levelOf(t.Solid), volume, volume)
	}
	return next
}

func (refine) advance(u *Updater, in Input, step *table.Step) (*table.Topology, Stop) {
	t, rows := in.Topology, rowsOf(phase.Refine, in.History)
	// A cycle begins at a row that has a step size, and ends on its target.
	starts := slices.DeleteFunc(slices.Clone(rows), func(row table.Step) bool { return row.StepSize == 0 })
	progress := max(float64(len(starts))/float64(refineCycles), float64(len(rows))/float64(mostRefine))
	if u.thrifty && step.Best > 0 && in.row(step.Best, *step).Utilisation <= 1 {
		progress *= 2 // iterations are dear, and there is an answer
	}
	next := u.steer(&table.Topology{Level: t.Level}, refineSteering, min(progress, 1), t.Multipliers)
	propose := func(solid []bool) (*table.Topology, Stop) {
		next.Solid, next.Velocity = solid, remember(in, solid)
		return next, ""
	}
	values, volume := u.refinedValues(in), u.space.Volume(t.Solid)

	returned := len(rows) > 0 && in.last().Rejected
	// Late in the pass, a heavier design is better than none that meets the limits.
	pressed := u.seeksLeastVolume() && progress > 0.55 && len(starts) > 0 && nearest(starts) > 1
	if u.aimAt(*step, 0); len(starts) > 0 && !returned {
		u.aimAt(starts[len(starts)-1], growth(starts, pressed))
	}
	if !u.withinTarget(*step) && !step.Broken && len(rows) < mostRefine {
		goal := volume + clamp(u.target-volume, max(2*firstSwelling*volume, 2*u.ranking.largest))
		if solid := u.refit(t.Solid, values, goal, rows); !slices.Equal(solid, t.Solid) {
			return propose(solid)
		}
	}
	if progress >= 0.5 && u.needsAnotherLayout(in, append(slices.Clip(rows), *step)) {
		step.NextPhase = phase.Layout
		return u.evenLayout(in, step), ""
	}
	if progress >= 1 && step.Best < 0 {
		return nil, NothingToSwitch
	} else if progress >= 1 {
		return nil, Converged
	}

	fits := (u.withinTarget(*step) || u.seeksLeastVolume()) && !step.Broken
	switch {
	case len(starts) == 0 || t.Level == nil || fits && u.isBetter(*step, starts[bestOf(starts, u.isBetter)]):
		next.Level = levelsOf(t.Solid)
	case !returned && (!fits || !pressed && u.setback(*step, starts[bestOf(starts, u.isBetter)]) > refineSetback):
		step.Rejected = true
		return propose(solidsOf(t.Level))
	}
	step.StepSize = u.paring(progress, rows)
	next.Multipliers = u.nextMultipliers(in, *step, refineRate, 1)
	return propose(u.refit(t.Solid, values, volume-step.StepSize*u.target, rows))
}

// needsAnotherLayout reports whether a first layout, which led to these rows of the pass, is
// to be followed by a second. If no row meets the limits, but the densities did or the volume is free,
// it can leave room for the difference. And on a coarse mesh it matters at what volume the members formed.
func (u *Updater) needsAnotherLayout(in Input, rows []table.Step) bool {
	const nearly, hopeless, coarse = 1.03, 1.5, 20_000
	before := in.History[:len(in.History)+1-len(rows)]
	densities := rowsOf(phase.Layout, before[:len(before)-len(rowsOf(phase.LayoutCut, before))])
	switch {
	case len(densities) == 0 || slices.ContainsFunc(before, startsAfresh):
		return false
	case nearest(rows) <= 1:
		return u.seeksLeastVolume() && len(u.space.Size) <= coarse
	}
	return (u.seeksLeastVolume() || densities[len(densities)-1].Utilisation < nearly) && nearest(rows) < hopeless
}

// refit is reshape, but keeps the layout if a cut member would flap with a frequency of its
// own, which no value foretells, or once a cycle has been taken back.
func (u *Updater) refit(solid []bool, values *table.Sensitivity, volume float64, rows []table.Step) []bool {
	s := u.newSketch(solid, u.passive(solid, values.Connective))
	s.bulges = true
	if !meshdata.Vibrates(u.mesh) && rejections(rows) == 0 {
		s.reshape(values, volume)
	} else {
		s.switchBatch(values, volume, s.shifts)
	}
	return s.solid
}

func rejections(rows []table.Step) int {
	return len(slices.DeleteFunc(slices.Clone(rows), func(row table.Step) bool { return !row.Rejected }))
}

// paring is the share of the volume that a cycle takes away. It shrinks as the pass goes
// on, and with every cycle that is taken back.
func (u *Updater) paring(progress float64, rows []table.Step) float64 {
	first, last := firstParing, max(lastParing, 2*u.ranking.largest/u.target)
	if u.isStressed() && u.rules.Thickness() == 0 { // so little would never take a whole ball away
		first = firstStressedParing
	}
	first *= math.Pow(afterRejection, float64(rejections(rows)))
	return last * math.Pow(max(first/last, 1), 1-progress)
}

// growth is the log of the factor by which the last of some cycles changes the volume. It
// follows the limits, and may be large for as long as they are far off.
func growth(starts []table.Step, pressed bool) float64 {
	const rate, always = 0.7, 0.003 // the power of the utilisation, and a change that is always allowed
	last := starts[len(starts)-1]
	excess := excessOf(last.Utilisation)
	change := clamp(rate*excess, min(max(last.StepSize/2, always, math.Abs(excess)/10), firstSwelling))
	if pressed {
		return max(change, pressedGrowth)
	}
	return change
}

// remember keeps the value that each element had before it last switched, which fades into its present one.
func remember(in Input, next []bool) []float64 {
	t, memory := in.Topology, make([]float64, len(next))
	for e, alpha := range in.Sensitivity.Alpha {
		if next[e] != t.Solid[e] {
			memory[e] = alpha
		} else if t.Velocity != nil && t.Velocity[e] != 0 {
			memory[e] = recall*t.Velocity[e] + (1-recall)*alpha
		}
	}
	return memory
}

// refinedValues takes the less hopeful of an element's value and its remembered one, so that
// a switch which went wrong is not made again. A price on sides keeps the outline clean.
func (u *Updater) refinedValues(in Input) *table.Sensitivity {
	t, alpha := in.Topology, slices.Clone(in.Sensitivity.Alpha)
	s, price := u.newSketch(t.Solid, u.passive(t.Solid, nil)), surfacePrice
	if u.isStressed() {
		price = stressedSurfacePrice
	} else if u.mesh.DofsPerNode() == 1 {
		price = 0 // a heat sink needs its twigs
	}
	for e := range int32(len(alpha)) {
		if t.Velocity != nil && t.Velocity[e] != 0 && t.Solid[e] == (t.Velocity[e] < alpha[e]) {
			alpha[e] = t.Velocity[e]
		}
		sides := s.neighbours(e, false) - s.neighbours(e, true)
		if s.isSimplex(e) { // the mesh's edge costs too, or a surface would rather creep along it than bulge
			sides = len(s.Across.At(int(e))) - 2*s.neighbours(e, true)
		}
		alpha[e] += price * float64(sides) * u.space.Size[e] / s.volume
	}
	return &table.Sensitivity{Alpha: alpha, Connective: in.Sensitivity.Connective}
}

func levelsOf(solid []bool) []float64 {
	level := make([]float64, len(solid))
	for e := range level {
		if solid[e] {
			level[e] = 1
		}
	}
	return level
}

func solidsOf(level []float64) []bool {
	solid := make([]bool, len(level))
	for e := range solid {
		solid[e] = level[e] > 0.5
	}
	return solid
}
