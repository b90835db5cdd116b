package verdict

import (
	"fmt"
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/phase"
)

// collapseFactor leaves room on both sides: good designs stay well below it, and
// those that are three times as compliant as they need be lie well above.
const collapseFactor = 2

// collapse says how a row's design falls short of what the run itself has shown
// to be possible, or is empty. The measure is compliance times volume, which
// changes little as a sound design is thinned.
func collapse(history []table.Step, step table.Step) string {
	from := reference(history, step)
	ratio := measure(step) / measure(from)
	if !(ratio > collapseFactor) {
		return ""
	}
	return fmt.Sprintf("the design has collapsed: for its volume, it is %.3g times as compliant as iteration %d",
		ratio, from.Iteration)
}

func measure(row table.Step) float64 { return row.Compliance * row.Volume }

// reference is the row to judge another by. The end of a density phase is the
// fairest, since it knows what the mesh and the volume allow.
func reference(history []table.Step, step table.Step) table.Step {
	if cut := slices.IndexFunc(history, func(row table.Step) bool { return row.Phase == phase.Cut }); cut > 1 {
		// A single row of densities is one that the stages could not analyse.
		if history[cut-1].Phase == phase.Density && history[cut-2].Phase == phase.Density {
			return history[cut-1]
		}
	}
	for _, row := range history {
		// Stiffer voids flatter a design.
		if row.SoftKill == 0 && measure(row) > 0 && measure(row) < measure(step) {
			step = row
		}
	}
	return step
}
