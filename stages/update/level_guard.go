package update

import (
	"cmp"
	"math"
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/phase"
)

// This file is how the level phase reads its history: whether a step stands, when
// the voids may soften, and when to stop.

const (
	mostRejections = 4    // in a row; the next step stands, whatever it gives
	leastWorking   = 1e-4 // the least ε before the problem's own takes over
	leastProgress  = 1e-3 // of the compliance, for a design to count as better
)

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
	harm, expected := rise(step.Compliance, from), max(0, 1-step.Volume/from.Volume)
	switch {
	case harm > 3*expected+0.02 && rejections < mostRejections:
		step.Rejected, step.StepSize = true, size/2
		return from
	case harm > 1.5*expected+0.001:
		step.StepSize = max(size/2, leastFollowing)
	default:
		step.StepSize = min(1.3*max(size, leastFollowing), mostFollowing)
	}
	return *step
}

func trailingRejected(rows []table.Step) int {
	return trailing(rows, func(row table.Step) bool { return row.Rejected })
}

// leansOnVoids reports whether the last softening raised the compliance by so much
// that a member is missing. It then gets a few iterations in which to grow.
func leansOnVoids(rows []table.Step, step table.Step) bool {
	held := trailing(rows, func(row table.Step) bool { return row.SoftKill == step.SoftKill })
	return held < 6 && held < len(rows) && rise(step.Compliance, rows[len(rows)-1-held]) > 0.1
}

// softer halves a working ε, and is 0 once the problem's own takes over.
func (u *Updater) softer(softKill float64) float64 {
	if softKill/2 < max(leastWorking, u.softKill) {
		return 0
	}
	return softKill / 2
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
		(then.Best < 0 || rise(history[step.Best].Compliance, history[then.Best]) < -leastProgress):
		return ""
	}
	return Converged
}

// nears reports whether a row's volume is clearly nearer the target than an earlier one's.
func nears(s problem.Update, earlier, step table.Step) bool {
	return math.Abs(step.Volume-s.Volume) < math.Abs(earlier.Volume-s.Volume)-1e-4*s.Volume
}
