package verdict

import (
	"fmt"
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/cell"
	"fvsa/internal/meshdata"
	"fvsa/internal/phase"
	"fvsa/pipeline/internal/final"
	"fvsa/pipeline/internal/rundir"
	"fvsa/stages/update"
)

// StoppedByProgram is the reason to stop when a user's program stands in for
// the update, and gives no next design.
const StoppedByProgram update.Stop = "stopped_by_program"

// Summarise makes the result of a run whose history is complete. Solid is the design that it returns.
func Summarise(
	dir *rundir.Dir, mesh *table.Mesh, history []table.Step, solid []bool, stop update.Stop,
) (*rundir.Result, error) {
	step, parts := history[rundir.Design(history)], newParts(mesh, solid)
	goals, err := readGoals(dir, parts, step.Iteration)
	if err != nil {
		return nil, err
	}
	verdict, fault := judge(dir.Problem, history, step, parts, goals)
	result := &rundir.Result{
		FormatVersion:  dir.Version(),
		Verdict:        verdict,
		Stop:           string(stop),
		Iterations:     len(history),
		BestIteration:  step.Iteration,
		Compliance:     step.Compliance,
		Volume:         step.Volume,
		Pieces:         len(parts.pieces),
		BrokenLoadPath: step.Broken,
		FloatingPieces: []rundir.FloatingPiece{},
	}
	// The finishing pass opens with the search's best design.
	first := slices.IndexFunc(history, func(s table.Step) bool { return s.Polish && s.Attempt == step.Attempt })
	if first >= 0 && !phase.IsSteered(step.Phase) {
		result.ComplianceBeforePolish = &history[first].Compliance
	}
	for _, piece := range cell.Floating(mesh, solid) {
		floating := rundir.FloatingPiece{Elements: len(piece), FirstElement: slices.Min(piece)}
		result.FloatingPieces = append(result.FloatingPieces, floating)
	}
	// Pieces that touch come under the diagnosis, so that a released run keeps its warnings.
	apart, touching := "", parts.warning()
	if parts.apart() {
		apart, touching = touching, apart
	}
	result.Diagnosis = appendSaid([]string{}, advise(dir.Problem, step, stop, verdict, fault), touching)
	result.Warnings = appendSaid(dir.Warnings(),
		apart, floatingWarning(result.FloatingPieces), breakWarning(history, verdict), stopWarning(step, stop),
		startWarning(mesh, step, verdict))
	goals.addTo(result)
	return result, nil
}

// appendSaid appends the sentences that are not empty.
func appendSaid(list []string, sentences ...string) []string {
	return append(list, slices.DeleteFunc(sentences, func(s string) bool { return s == "" })...)
}

// Read is a run's result.json, with the verdict and the figures even if its release gave none.
func Read(dir *rundir.Dir) (*rundir.Result, error) {
	result, err := dir.Result()
	if err != nil || result.Verdict != "" {
		return result, err
	}
	mesh, err := dir.Mesh()
	if err != nil {
		return nil, err
	}
	history, err := dir.History()
	if err != nil {
		return nil, err
	} else if len(history) < result.Iterations {
		return nil, dir.Missing(rundir.Step.At(len(history)))
	}
	history = history[:result.Iterations]
	design, err := dir.Best()
	if err != nil {
		return nil, err
	}
	if result, err = Summarise(dir, mesh, history, design.Solid, update.Stop(result.Stop)); err != nil {
		return nil, err
	}
	_ = final.Complete(dir, result) // the verdict stands without the figures
	return result, nil
}

// advise says what is wrong and what to try.
func advise(p *problem.Problem, step table.Step, stop update.Stop, verdict, fault string) string {
	switch {
	case verdict == Sound:
		return ""
	case stop == update.LimitAboveTarget || stop == update.LimitBelowTarget || step.Phase == phase.EarlyCut,
		stop == update.Limit && verdict != offVolume && !phase.IsPaper(p.Update.Rule):
		return fault + "; resume with a higher update.max_iterations"
	case verdict == overLimit:
		return fault + "; " + easing(p)
	case verdict != offVolume:
		return fault + "; " + remedy(p)
	case stop == update.NothingToSwitch:
		return fault + "; change update.volume, or freeze fewer elements"
	}
	return fault + "; check the update stage, and any design that you put in"
}

// startWarning keeps the starting design from passing for the least volume.
func startWarning(mesh *table.Mesh, step table.Step, verdict string) string {
	if meshdata.ObjectiveOf(mesh) != meshdata.KindVolume || step.Iteration > 0 || verdict != Sound {
		return ""
	}
	return "the search found no lighter design within the limits than the one that it started from"
}

func floatingWarning(pieces []rundir.FloatingPiece) string {
	elements := 0
	for _, piece := range pieces {
		elements += piece.Elements
	}
	if elements == 0 {
		return ""
	}
	return fmt.Sprintf("%d solid element(s) in %d piece(s) float, with no path to a support", elements, len(pieces))
}

// FirstBreak is the iteration at which the load path first broke, or −1. Only the
// paper's rule and the start count: the other phases try designs that they take back.
func FirstBreak(history []table.Step) int {
	return slices.IndexFunc(history, func(s table.Step) bool {
		return s.Broken && (s.Phase == "" || s.Phase == phase.Start && s.Attempt == "")
	})
}

func breakWarning(history []table.Step, verdict string) string {
	first := FirstBreak(history)
	if first < 0 {
		return ""
	}
	warning := fmt.Sprintf("the load path first broke at iteration %d", first)
	switch verdict {
	case Sound:
		warning += "; the result is an intact design"
	case broken:
		warning += "; the result does not carry its loads"
	}
	return warning
}

func stopWarning(step table.Step, stop update.Stop) string {
	switch {
	case stop == update.Converged || stop == StoppedByProgram:
		return ""
	case step.Phase == phase.EarlyCut:
		return "the result is an early cut, a 0/1 design made from an unfinished search: " + stop.Explain()
	}
	return stop.Explain()
}
