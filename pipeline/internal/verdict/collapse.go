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
	ratio := softness(step, from)
	if !(ratio > collapseFactor) {
		return ""
	}
	return fmt.Sprintf("the design has collapsed: for its volume, it is %.3g times as compliant as iteration %d",
		ratio, from.Iteration)
}

// softness is one row's measure over another's. A compliance that may be negative
// counts by how it changes against the energy; under prescribed values, that gives
// the ratio of the stiffnesses.
func softness(row, from table.Step) float64 {
	if row.Energy == 0 || from.Energy == 0 {
		return row.Compliance * row.Volume / (from.Compliance * from.Volume)
	}
	change := (row.Compliance - from.Compliance) / min(row.Energy, from.Energy)
	if change < 0 {
		return row.Volume / from.Volume / (1 - change)
	}
	return row.Volume / from.Volume * (1 + change)
}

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
		if row.SoftKill == 0 && (row.Compliance > 0 || row.Energy > 0) && softness(step, row) > 1 {
			step = row
		}
	}
	return step
}
