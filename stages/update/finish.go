package update

import (
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/phase"
)

// finish is the finishing pass on exact, unfiltered values. It lets the surface
// swell where a solid would help most, analyses that design, and then pares it
// back where a solid is missed least. Unlike a swap, that sees how one switch
// changes the worth of another, so a thin member can move sideways. The swellings
// get smaller, and a cycle that does harm is taken back.
type finish struct {
	exactMethod
	noPatience
}

const (
	mostCycles = 60
	mostFinish = 130 // iterations; a cycle usually takes two

	firstSwelling, leastSwelling = 0.05, 0.001 // shares of the target volume
	allowedSetback               = 0.02        // of the best compliance
)

// swellings lists the sizes of those that some rows proposed.
func swellings(rows []table.Step) (shares []float64) {
	for _, row := range rows {
		if row.StepSize > 0 {
			shares = append(shares, row.StepSize)
		}
	}
	return shares
}

func (finish) remaining(_ problem.Update, last table.Step) int {
	if last.Phase != phase.Finish {
		return mostCycles
	}
	return 1
}

// open takes the best design, mended in case it is a user's.
func (finish) open(u *Updater, in Input, step *table.Step) *table.Topology {
	solid := in.Topology.Solid
	if step.Best >= 0 {
		solid, _ = in.best(*step)
	}
	if step.Best >= 0 && u.rules.Shapes() && step.Phase != phase.Start {
		return &table.Topology{Solid: solid} // on a jagged mesh, carving it again would change it
	}
	volume := u.target
	if step.Best < 0 {
		volume = u.space.Volume(solid) // exact values take it to the target
	}
	return &table.Topology{Solid: u.carve(solid, u.passive(solid, nil), u.levelOf(solid), volume, volume)}
}

func (finish) advance(u *Updater, in Input, step *table.Step) (*table.Topology, Stop) {
	rows := rowsOf(phase.Finish, in.History)
	solid, exact := in.Topology.Solid, in.Sensitivity
	if !u.withinTarget(*step) && !step.Broken && len(rows) < mostFinish {
		volume := u.space.Volume(solid)
		volume += clamp(u.target-volume, max(firstSwelling*volume, 2*u.ranking.largest))
		if next := u.reshape(solid, exact, volume); !slices.Equal(next, solid) {
			return u.proposal(solid, next, step), ""
		}
	}
	if step.Best < 0 {
		return nil, NothingToSwitch
	}

	improved := step.Best == step.Iteration
	share := u.nextSwelling(swellings(rows), improved)
	if share == 0 || len(rows) >= mostFinish || u.thrifty && gainsLittle(in, len(rows), *step) {
		return nil, Converged
	}
	if !improved && (!u.withinTarget(*step) || rise(step.Compliance, in.History[step.Best]) > allowedSetback) {
		step.Rejected = true
		solid, exact = in.best(*step)
	}
	next := u.reshape(solid, exact, u.space.Volume(solid)+share*u.target)
	if slices.Equal(next, solid) {
		return nil, Converged
	}
	step.StepSize = share
	return u.proposal(solid, next, step), ""
}

// gainsLittle reports whether the last few of the pass's iterations were not worth their time on a large mesh.
func gainsLittle(in Input, done int, step table.Step) bool {
	const iterations, leastGain = 8, 1e-3
	if done < 2*iterations {
		return false
	}
	then := in.History[len(in.History)-iterations]
	return then.Best >= 0 && rise(in.row(step.Best, step).Compliance, in.History[then.Best]) > -leastGain
}

// nextSwelling shrinks slowly while the cycles gain, and fast while they do not.
// It is 0 when they are over.
func (u *Updater) nextSwelling(earlier []float64, improved bool) float64 {
	least := max(leastSwelling, u.ranking.largest/u.target)
	if len(earlier) == 0 {
		return max(firstSwelling, least)
	}
	switch last := earlier[len(earlier)-1]; {
	case len(earlier) == mostCycles, !improved && last <= least:
		return 0
	case improved:
		return max(0.95*last, least)
	default:
		return max(0.7*last, least)
	}
}

func (u *Updater) proposal(solid, next []bool, step *table.Step) *table.Topology {
	added, removed := changes(solid, next)
	step.Batch = added + removed
	return &table.Topology{Solid: next}
}

// reshape takes a design towards a volume by one batch of switches. It may change
// the layout, unless that would part the design.
func (u *Updater) reshape(solid []bool, exact *table.Sensitivity, volume float64) []bool {
	s := u.newSketch(solid, u.passive(solid, exact.Connective))
	s.reshape(exact, volume)
	return s.solid
}

func (s *sketch) reshape(exact *table.Sensitivity, volume float64) {
	pieces := len(s.Pieces(s.solid))
	s.switchBatch(exact, volume, s.isForeseen)
	if grounded, adrift := s.dropLoose(); len(grounded)+len(adrift) > pieces {
		s.undo(0)
		s.switchBatch(exact, volume, s.shifts)
	}
}

// switchBatch adds the most valuable voids on the surface, or removes the cheapest
// solids. No two share a node, so that their values nearly add up.
func (s *sketch) switchBatch(exact *table.Sensitivity, volume float64, allowed func(int32) bool) {
	u, before := s.u, slices.Clone(s.solid)
	solids, voids := u.ranking.rank(before, exact.Connective, u.perSize(exact.Alpha))
	candidates, edit := voids, func(e int32) bool { return s.add(e, volume, allowed) || s.bulge(e, volume) }
	done := func() bool { return s.volume >= volume-u.tolerance }
	if s.volume > volume {
		smoothly := func(e int32) bool { return !s.leavesPit(e) && allowed(e) }
		candidates, edit = solids, func(e int32) bool { return s.remove(e, volume-u.tolerance, smoothly) }
		done = func() bool { return s.volume <= volume+rounding }
	}
	candidates = slices.DeleteFunc(candidates, func(c candidate) bool { return !s.onSurface(c.element) })
	if s.draft != nil {
		candidates = s.priceMoves(candidates, exact.Alpha)
	}
	claims := u.newClaims(before)
	for candidates.heapify(); len(candidates) > 0 && !done(); {
		if c, mark := candidates.pop(), len(s.switched); !claims.touch(c) && edit(c.element) {
			claims.set(c, true)
			for i := mark; (s.draft != nil || s.solid[c.element]) && i < len(s.switched); i++ {
				claims.set(candidate{element: s.switched[i]}, true)
			}
		}
	}
}
