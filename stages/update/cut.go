package update

import (
	"math"
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/phase"
)

// cut makes a 0/1 design from the densities. Members thinner than an element stay
// grey, so it starts with those above a low density and pares the surface, which
// keeps them whole. If the design turns out far softer than the densities were, a
// fainter member mattered, and it tries again. If no try helps, the layout has more
// members than the volume can pay for on this mesh, and the densities start afresh.
type cut struct{ start }

// faintestMember is the least density that counts as a member, in each try.
var faintestMember = []float64{0.2, 0.05, 0.005}

// These are the compliance of a cut over that of the densities.
const (
	allowedLoss = 1.15 // beyond it, another try
	misfitLoss  = 1.3  // beyond it after all tries, another layout
)

func (cut) open(u *Updater, in Input, step *table.Step) *table.Topology {
	abandoned := step.Rejected && in.last().Phase != phase.Density && u.settings.Rule != phase.Density
	if in.Topology.Density == nil || in.Topology.Level == nil || abandoned {
		return nil
	}
	return u.cutAt(in.Topology, faintestMember[0])
}

func (cut) advance(u *Updater, in Input, step *table.Step) (*table.Topology, Stop) {
	tries := append(slices.Clip(rowsOf(phase.Cut, in.History)), *step)
	before := in.History[:len(in.History)+1-len(tries)]
	if len(before) == 0 || in.Topology.Level == nil { // a user's design
		return nil, Converged
	}
	loss := math.Inf(1)
	for _, try := range tries {
		loss = min(loss, 1+rise(try.Compliance, before[len(before)-1]))
	}
	switch {
	case loss > allowedLoss && len(tries) < len(faintestMember):
		step.Rejected = true
		return u.cutAt(in.Topology, faintestMember[len(tries)]), ""
	case loss > misfitLoss && u.settings.Rule == phase.Auto && u.continuationAfter(before) == elastic:
		step.NextPhase, step.StepSize = phase.Density, 1
		next := u.project(in.Topology.Solid, make([]float64, len(u.space.Size)), make([]float64, len(u.space.Size)))
		next.Penalty = harsh.firstPenalty
		return next, ""
	}
	return nil, Converged
}

// cutAt works from the levels of the densities, and hands them on for another try.
func (u *Updater) cutAt(t *table.Topology, faintest float64) *table.Topology {
	passive := u.passive(t.Solid, nil)
	height, least, generous := u.heightOf(t.Level, passive), math.Log(faintest/(1-faintest)), 0.0
	for e, size := range u.space.Size {
		if passive[e] && t.Solid[e] || !passive[e] && height[e] > least {
			generous += size
		}
	}
	start := min(max(generous, u.target), 2*u.target)
	if u.seeksLeastVolume() && faintest < faintestMember[0] { // a member was lost, and the volume is free to pay for it
		whole := u.carveOnce(t.Solid, passive, u.conformed(height), u.target, start)
		return &table.Topology{Solid: whole.solid, Level: t.Level}
	}
	return &table.Topology{Solid: u.carve(t.Solid, passive, height, u.target, start), Level: t.Level}
}

// earlyCut takes the last iteration that the limit allows, if the run would
// otherwise have no 0/1 design to return.
type earlyCut struct{ start }

func (earlyCut) advance(u *Updater, _ Input, step *table.Step) (*table.Topology, Stop) {
	return nil, u.limitReached(*step)
}

// plain makes a 0/1 design, with the problem's own voids, from any that a rule proposes.
func (u *Updater) plain(t *table.Topology) *table.Topology {
	if t.Density != nil {
		t = u.cutAt(t, faintestMember[0])
	}
	return &table.Topology{Solid: t.Solid}
}
