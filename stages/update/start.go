package update

import (
	"fvsa/formats/problem"
	"fvsa/formats/table"
)

// start only analyses the design that the user gave.
type start struct {
	problemsMethod
	noPatience
}

func (start) open(_ *Updater, in Input, _ *table.Step) *table.Topology {
	return &table.Topology{Solid: in.Topology.Solid}
}

func (start) advance(*Updater, Input, *table.Step) (*table.Topology, Stop) { return nil, Converged }

func (start) remaining(problem.Update, table.Step) int { return 1 }
