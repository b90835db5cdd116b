package update

import (
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/manufacture"
	"fvsa/internal/phase"
)

// An attempt is one more search for the stiffest design, after the first. A draw or a
// least thickness leaves many local optima, and no one path finds a good one for every
// part. Its phases see it as a run of its own; the real run keeps the best of all.
type attempt struct {
	name string
	rule string // whose phases it has
	// from gives its starting design, or nil if the attempt is not worth making.
	from   func(u *Updater, in Input, step table.Step) []bool
	layout continuation // zero for the usual one
}

// certainAttempts is how many of the attempts are made whatever the keys cost.
const certainAttempts = 2

// The harder the start of the densities, the fewer members they make.
var attempts = []attempt{
	{phase.FreeAttempt, phase.Auto, solidBlock, continuation{}},
	{"mended", phase.Finish, freeDesign, continuation{}},
	{"simple", phase.Auto, blockIfTight, continuation{3, 8, 4, 64, false}},
	{"simpler", phase.Auto, blockIfTight, continuation{6, 6, 8, 64, false}},
	{"simplest", phase.Auto, blockIfTight, continuation{8, 8, 32, 64, false}},
	{"renewed", phase.Auto, bestIfDear, continuation{6, 6, 4, 64, false}},
}

func solidBlock(u *Updater, _ Input, _ table.Step) []bool {
	solid := make([]bool, len(u.mesh.Elements))
	for e := range solid {
		solid[e] = u.mesh.Elements[e].Frozen != table.FrozenVoid
	}
	return solid
}

func freeDesign(_ *Updater, in Input, step table.Step) []bool {
	switch {
	case step.Leads:
		return in.Topology.Solid
	case in.Lead != nil:
		return in.Lead.Solid
	}
	return nil
}

// blockIfTight starts afresh if the volume may not pay for so many members of the least thickness.
func blockIfTight(u *Updater, in Input, step table.Step) []bool {
	if u.rules.Thickness() == 0 || !keysAreDear(in, step) {
		return nil
	}
	return solidBlock(u, in, step)
}

// bestIfDear lets the members of the best design travel, as only densities can.
func bestIfDear(_ *Updater, in Input, step table.Step) []bool {
	if step.Best < 0 || !keysAreDear(in, step) {
		return nil
	}
	solid, _ := in.best(step)
	return solid
}

// keysAreDear reports whether the best design is so much softer than the free one that there is more to gain.
func keysAreDear(in Input, step table.Step) bool {
	const dear = 0.2
	for _, row := range slices.Backward(append(slices.Clip(in.History), step)) {
		if row.Attempt == phase.FreeAttempt && row.Leads {
			return step.Best < 0 || rise(in.row(step.Best, step).Compliance, row) > dear
		}
	}
	return false
}

// indexOfAttempt is −1 for the first search, which has no name.
func indexOfAttempt(name string) int {
	return slices.IndexFunc(attempts, func(a attempt) bool { return a.name == name })
}

func makesAttempts(p *problem.Problem) bool {
	keyed := p.Manufacture.Draw != "" || p.Manufacture.MinThickness > 0
	return keyed && p.Update.Rule == phase.Auto && p.Update.Polish && slices.Contains(phasesOf(p), phase.Density)
}

// openAttempt gives the starting design of the next attempt that is worth making, or nil.
func (u *Updater) openAttempt(in Input, step *table.Step) *table.Topology {
	if !makesAttempts(u.problem) || !u.rules.Restricts() {
		return nil
	}
	for _, a := range attempts[indexOfAttempt(step.Attempt)+1:] {
		solid := slices.Clone(a.from(u, in, *step))
		if solid == nil {
			continue
		}
		if rules := u.within(a).rules; rules != nil {
			rules.Impose(solid)
		}
		step.NextAttempt, step.NextPhase, step.NextPolish = a.name, phase.Start, false
		return &table.Topology{Solid: solid}
	}
	return nil
}

// within is the updater that serves an attempt.
func (u *Updater) within(a attempt) *Updater {
	own := *u
	own.layout = a.layout
	if a.name == phase.FreeAttempt {
		own.rules = u.freeRules()
	}
	return &own
}

// freeRules is what is left of the keys without the draw and the thickness.
func (u *Updater) freeRules() *manufacture.Rules {
	if keys := u.problem.Manufacture; u.made.freeRules == nil {
		u.made.freeRules = manufacture.New(u.mesh, manufacture.Keys{Extrude: keys.Extrude, OnePiece: keys.OnePiece},
			u.settings.KeepLoaded)
	}
	return u.made.freeRules
}

// proceed records an iteration of the attempt, and chooses its next design.
func (a attempt) proceed(u *Updater, in Input) (table.Step, *table.Topology, Stop) {
	own := in
	own.History, own.Best, own.BestSensitivity = asOwnRun(a.name, in.History), in.Lead, in.LeadSensitivity
	step, next, stop := u.within(a).proceed(own, phase.Of(a.rule, true))

	step.Attempt, step.NextAttempt, step.Leads = a.name, a.name, step.Best == step.Iteration
	step.Iteration, step.Best = len(in.History), in.last().Best
	better := step.Best < 0 || step.Compliance < in.History[step.Best].Compliance
	if better && step.Leads && a.name != phase.FreeAttempt {
		step.Best = step.Iteration
	}
	return step, next, stop
}

// rowsOfAttempt is the rows with which a history ends that belong to an attempt. The first search has none.
func rowsOfAttempt(name string, history []table.Step) []table.Step {
	count := trailing(history, func(row table.Step) bool { return name != "" && row.Attempt == name })
	return history[len(history)-count:]
}

// asOwnRun is those rows as they would be in a run of their own.
func asOwnRun(name string, history []table.Step) []table.Step {
	rows, best := slices.Clone(rowsOfAttempt(name, history)), -1
	for i := range rows {
		if rows[i].Leads {
			best = i
		}
		rows[i].Iteration, rows[i].Best = i, best
	}
	return rows
}

// leadAfter is the best iteration of the attempt that goes on after a history, or −1.
func leadAfter(history []table.Step) int {
	for _, row := range slices.Backward(rowsOfAttempt(lastOf(history).NextAttempt, history)) {
		if row.Leads {
			return row.Iteration
		}
	}
	return -1
}
