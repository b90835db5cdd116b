package update

import (
	"math"
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/phase"
)

// density finds the layout by a density method (SIMP). Each element has a level,
// and its density is the logistic function of the mean level around it. The
// levels climb where material is worth more than average, and sink elsewhere.
// Over a fixed number of iterations grey is penalised more and more, and the
// levels may grow larger, until nearly every density is 0 or 1.
type density struct{ noPatience }

const (
	densityIterations = 120

	gain        = 3    // a level changes by this times the log of its worth over the average
	moveLimit   = 0.7  // and by at most this; both grow as the root of the bound
	inertia     = 0.7  // the share of its last change that it keeps
	allowedRise = 2e-3 // of the compliance in a step, beyond which the step size is halved
	leastStep   = 0.05
)

// continuation says how the penalty rises, and from what bound on the levels.
type continuation struct {
	firstPenalty, lastPenalty, firstBound, lastBound float64
	// cautious gives each level a move limit of its own, in place of inertia.
	cautious bool
}

var (
	// The usual penalty of 3 leaves grey members where material is scarce.
	elastic = continuation{1, 4.5, 4, 64, false}
	// Fine branches conduct as well as grey does.
	conducting = continuation{1, 2, 4, 64, false}
	// A harsh start gives fewer members, for when the first layout does not fit the mesh.
	harsh = continuation{4, 6, 12, 64, false}
)

// at gives the penalty and the bound of the phase's nth design.
func (c continuation) at(n int) (penalty, bound float64) {
	ramp := func(from, to float64) float64 {
		return min(1, max(0, (float64(n)/(densityIterations-1)-from)/(to-from)))
	}
	return c.firstPenalty + (c.lastPenalty-c.firstPenalty)*ramp(0, 0.9),
		c.firstBound * math.Pow(c.lastBound/c.firstBound, ramp(0.4, 0.9))
}

// continuationAfter is that of the densities that follow some rows.
func (u *Updater) continuationAfter(history []table.Step) continuation {
	switch {
	case u.layout != continuation{}:
		return u.layout
	case u.mesh.Materials[0].Law == table.Conduction:
		return conducting
	case slices.ContainsFunc(history, func(row table.Step) bool { return row.Phase == phase.Cut }):
		return harsh
	}
	return elastic
}

// The derivative needs no inverse.
func (density) method(s problem.Sensitivity) (problem.Sensitivity, bool) {
	s.Method, s.VoidFactor, s.Diagnostics = "foci", 1, false
	return s, true
}

func (density) remaining(_ problem.Update, last table.Step) int {
	if last.Iteration > densityIterations {
		return 2*densityIterations + len(faintestMember) - last.Iteration
	}
	return densityIterations - last.Iteration
}

// open spreads the material evenly, with a lead for the starting design's solids.
func (density) open(u *Updater, in Input, step *table.Step) *table.Topology {
	step.StepSize = 1
	return u.moveDensities(u.densitiesFrom(in.Topology.Solid), in.Filtered, u.continuationAfter(nil), 0, step)
}

func (density) advance(u *Updater, in Input, step *table.Step) (*table.Topology, Stop) {
	t, done := in.Topology, len(rowsOf(phase.Density, in.History))+1
	switch {
	case done == 1 && (t.Density == nil || !u.followsDesign() && !u.accountsForDensities(in, *step)):
		step.Rejected = true
		return nil, Converged
	case t.Density == nil || t.Level == nil || t.Velocity == nil: // a user's design
		t = u.densitiesFrom(t.Solid)
	case done > 1 && in.Previous != nil:
		step.Rejected = rise(step.Compliance-penaltyCost(in), in.last()) > allowedRise
	}
	if done >= densityIterations {
		return nil, Converged
	}
	step.StepSize = nextStepSize(in.last(), *step)
	return u.moveDensities(t, in.Filtered, u.continuationAfter(in.History), done, step), ""
}

func nextStepSize(last, step table.Step) float64 {
	if step.Rejected {
		return max(last.StepSize/2, leastStep)
	}
	return min(max(1.15*last.StepSize, leastStep), 1)
}

// penaltyCost is the part of the compliance that the last rise of the penalty explains.
func penaltyCost(in Input) (cost float64) {
	t := in.Topology
	for e, density := range t.Density {
		if density > 0 {
			cost += in.Sensitivity.Alpha[e] * density * math.Log(density)
		}
	}
	return cost * (t.Penalty - in.Previous.Penalty) / t.Penalty
}

// accountsForDensities reports whether the energies that the derivatives imply add
// up to the compliance. They do not if a swapped stage knows only solids and voids.
func (u *Updater) accountsForDensities(in Input, step table.Step) bool {
	t, total := in.Topology, 0.0
	for e, density := range t.Density {
		if slope := t.Penalty * math.Pow(density, t.Penalty-1) * (1 - u.softKill); slope > 0 {
			total -= in.Sensitivity.Alpha[e] / slope * (u.softKill + (1-u.softKill)*math.Pow(density, t.Penalty))
		}
	}
	return math.Abs(total-step.Compliance) <= 0.01*math.Abs(step.Compliance)
}

// densitiesFrom makes the first field, at rest, from a 0/1 design.
func (u *Updater) densitiesFrom(solid []bool) *table.Topology {
	level := make([]float64, len(solid))
	for e := range level {
		if !solid[e] { // an attempt keeps its start: the solids and voids lie at opposite bounds
			level[e] = -max(1, 2*u.layout.firstBound)
		}
	}
	return u.project(solid, level, make([]float64, len(solid)))
}

// moveDensities takes the step that a row asks for, from t to the phase's nth design.
func (u *Updater) moveDensities(
	t *table.Topology, f *table.Filtered, c continuation, n int, step *table.Step,
) *table.Topology {
	_, boundBefore := c.at(n - 1)
	penalty, bound := c.at(n)
	size, kept := step.StepSize*math.Sqrt(bound/c.firstBound), inertia
	if step.Rejected {
		kept /= 2
	}

	drive, slope := u.byLevel(t, u.worth(f))
	for e := range drive {
		drive[e] = size * gain * math.Log(max(drive[e], 1e-100))
	}

	// The price of material is found by bisection, so that to first order the volume stays.
	level, velocity := make([]float64, len(t.Level)), make([]float64, len(t.Level))
	cheap, dear := slices.Min(drive), slices.Max(drive)
	for range 24 {
		price, growth := (cheap+dear)/2, 0.0
		for e := range level {
			change := clamp(drive[e]-price, size*moveLimit) + kept*t.Velocity[e]
			if c.cautious {
				change = cautiousMove(drive[e]-price, t.Velocity[e], size)
			}
			from := t.Level[e] * (bound / boundBefore)
			level[e] = clamp(from+change, bound)
			velocity[e] = level[e] - from
			growth += slope[e] * u.space.Size[e] * velocity[e]
		}
		if growth > 0 {
			cheap = price
		} else {
			dear = price
		}
	}
	next := u.project(t.Solid, level, velocity)
	next.Penalty = penalty
	return next
}

func clamp(x, limit float64) float64 {
	if x > limit {
		return limit
	} else if x < -limit {
		return -limit
	}
	return x
}

// project makes the densities of a field of levels, which it shifts so that they
// have the target volume. Passive elements keep the state that they have in solid.
func (u *Updater) project(solid []bool, level, velocity []float64) *table.Topology {
	passive := u.passive(solid, nil)
	height := u.heightOf(u.conform(level), passive)
	density, shift := make([]float64, len(level)), 0.0
	for range 100 { // Newton's method, in steps short enough for the logistic function
		volume, slope := 0.0, 0.0
		for e, size := range u.space.Size {
			switch {
			case !passive[e]:
				density[e] = 1 / (1 + math.Exp(-height[e]-shift))
			case solid[e]:
				density[e] = 1
			}
			volume, slope = volume+size*density[e], slope+size*density[e]*(1-density[e])
		}
		if math.Abs(volume-u.target) <= 1e-6*u.target || slope == 0 {
			break
		}
		shift += clamp((u.target-volume)/slope, 1)
	}
	for e := range level {
		level[e] += shift
	}
	rough := u.threshold(solid, passive, height, u.target)
	return &table.Topology{Solid: rough, Density: density, Level: level, Velocity: velocity}
}
