package update

import "fvsa/formats/table"

// Stop is why a run ended, as result.json gives it.
type Stop string

// The reasons to stop.
const (
	Converged        Stop = "converged"
	Limit            Stop = "max_iterations"
	LimitAboveTarget Stop = "max_iterations_above_target"
	LimitBelowTarget Stop = "max_iterations_below_target"
	NothingToSwitch  Stop = "nothing_to_switch"
	BrokenLoadPath   Stop = "broken_load_path"
)

// Explain says what the reason means for the result, and what to do about it.
func (s Stop) Explain() string {
	switch s {
	case Converged:
		return "the search went on, but found no better design"
	case Limit:
		return "the iteration limit came before convergence; resume with a higher update.max_iterations"
	case LimitAboveTarget:
		return "the iteration limit came while the volume was still above the target; " +
			"resume with a higher update.max_iterations"
	case LimitBelowTarget:
		return "the iteration limit came while the volume was still below the target; " +
			"resume with a higher update.max_iterations"
	case NothingToSwitch:
		return "the target volume was not reached, as every element left to switch is frozen, loaded " +
			"or the only path for a load; change update.volume"
	case BrokenLoadPath:
		return "the load path is broken and the design is not usable"
	}
	return string(s)
}

func (u *Updater) limitReached(step table.Step) Stop {
	switch {
	case step.Best >= 0 || u.onTarget(step):
		return Limit
	case u.excess(step) > 0:
		return LimitAboveTarget
	}
	return LimitBelowTarget
}
