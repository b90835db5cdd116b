package update

import (
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/phase"
)

// A rule chooses the designs of one phase of a run. It keeps nothing between
// calls: what it must remember goes into the step and the next topology, so
// that a run can be taken up from its files.
type rule interface {
	// method is how the phase's sensitivities are computed, given the problem's
	// settings, and whether that is the phase's own choice.
	method(s problem.Sensitivity) (used problem.Sensitivity, own bool)
	// open gives the first design, when the phase before has converged; or nil,
	// to leave the design to the phase after.
	open(u *Updater, in Input, step *table.Step) *table.Topology
	// advance gives the next design, or the reason that there is none. It may
	// go back to an earlier phase, by naming that in the step.
	advance(u *Updater, in Input, step *table.Step) (*table.Topology, Stop)
	// continues reports whether the patience of s would have the phase go on
	// after a row, or end there, as that row says.
	continues(s problem.Update, before []table.Step, step table.Step) bool
	// remaining guesses how many more iterations the phase takes after a row.
	remaining(s problem.Update, last table.Step) int
}

var rules = map[string]rule{
	phase.BESO:     beso{},
	phase.Polish:   polish{},
	phase.Start:    start{},
	phase.Density:  density{},
	phase.Cut:      cut{},
	phase.EarlyCut: earlyCut{},
	phase.Level:    level{},
	phase.Finish:   finish{},

	phase.Layout:    layout{},
	phase.LayoutCut: layoutCut{},
	phase.Refine:    refine{},
}

// These give a rule the usual answers.
type (
	problemsMethod struct{}
	exactMethod    struct{}
	noPatience     struct{}
)

func (problemsMethod) method(s problem.Sensitivity) (problem.Sensitivity, bool) { return s, false }

func (exactMethod) method(s problem.Sensitivity) (problem.Sensitivity, bool) {
	s.Method, s.VoidFactor = "woodbury", 1
	return s, true
}

func (noPatience) continues(problem.Update, []table.Step, table.Step) bool { return true }

// waited is continues for a phase that patience would end for the given reason, if any.
func waited(stop Stop, step table.Step) bool {
	switch {
	case step.NextAttempt != step.Attempt:
		return stop != ""
	case step.NextPolish != step.Polish || step.NextPhase != step.Phase:
		return stop == Converged
	}
	return stop == ""
}

// phaseOf names a phase from a row's columns. The paper's rule writes no name,
// and nor need a user's own update, whose design then counts as a start.
func phaseOf(s problem.Update, name string, polishing bool) string {
	switch {
	case name != "":
		return name
	case polishing:
		return phase.Polish
	}
	return phase.Of(s.Rule, false)[0]
}

// phaseAfter is the phase of the iteration that follows a row.
func phaseAfter(s problem.Update, step table.Step) string {
	return phaseOf(s, step.NextPhase, step.NextPolish)
}

// after lists the phases of a run that follow the given one.
func after(all []string, name string) []string {
	if i := slices.Index(all, name); i >= 0 {
		return all[i+1:]
	}
	return nil
}

// rowsOf is the rows with which a history ends that belong to a phase.
func rowsOf(name string, history []table.Step) []table.Step {
	return history[len(history)-trailing(history, func(row table.Step) bool { return row.Phase == name }):]
}

// trailing counts the rows with which a history ends that pass a test.
func trailing(history []table.Step, test func(table.Step) bool) (count int) {
	for count < len(history) && test(history[len(history)-1-count]) {
		count++
	}
	return count
}
