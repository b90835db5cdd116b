package update

import (
	"fvsa/formats/problem"
	"fvsa/formats/table"
)

// single is a phase of one iteration, which only analyses a 0/1 design.
type single struct {
	problemsMethod
	noPatience
}

func (single) open(_ *Updater, in Input, _ *table.Step) *table.Topology {
	return &table.Topology{Solid: in.Topology.Solid}
}

func (single) advance(*Updater, Input, *table.Step) (*table.Topology, Stop) { return nil, Converged }

func (single) remaining(problem.Update, table.Step) int { return 1 }

// start analyses the design that the user gave.
type start struct{ single }

// cut analyses the 0/1 design that is made from the densities.
type cut struct{ single }

func (cut) open(u *Updater, in Input, _ *table.Step) *table.Topology {
	if in.Topology.Density == nil {
		return nil
	}
	return u.plain(in.Topology)
}

// earlyCut takes the last iteration that the limit allows, if the run would
// otherwise have no 0/1 design to return.
type earlyCut struct{ single }

func (earlyCut) advance(u *Updater, _ Input, step *table.Step) (*table.Topology, Stop) {
	return nil, u.limitReached(*step)
}

// thinnestMember is the density from which grey elements count as a member.
const thinnestMember = 0.2

// plain makes a 0/1 design, with the problem's own voids, from any topology.
func (u *Updater) plain(t *table.Topology) *table.Topology {
	if t.Density == nil {
		return &table.Topology{Solid: t.Solid}
	}
	// Members thinner than an element stay grey. A cut that starts with them, and
	// then pares the surface, keeps them whole.
	generous := 0.0
	for e, density := range t.Density {
		if density > thinnestMember {
			generous += u.space.Size[e]
		}
	}
	passive := u.space.Passive(t.Solid, nil)
	height := t.Density
	if t.Level != nil {
		height = u.smooth(t.Level, passive) // which tells apart densities that round to 0 or 1
	}
	return &table.Topology{Solid: u.carve(t.Solid, passive, height, u.target, min(generous, 1.3*u.target))}
}
