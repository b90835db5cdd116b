package phase

import (
	"slices"

	"fvsa/internal/meshdata"
)

// The phases that follow an objective other than the compliance, or limits.
const (
	Layout    = "layout"     // densities, steered by the objective and the limits
	LayoutCut = "layout_cut" // the analysis of the 0/1 design made from them
	Refine    = "refine"     // switches along its surface, by exact values
)

// HasGoals reports whether a problem asks for more than the stiffest design.
func HasGoals(objective string, limits int) bool {
	return limits > 0 || objective != "" && objective != meshdata.KindCompliance
}

// IsSteered reports whether a phase is one of those.
func IsSteered(name string) bool { return slices.Contains([]string{Layout, LayoutCut, Refine}, name) }

// ForGoals is Of for a problem with any objective and number of limits. The
// stiffest design comes first where it may be the answer, or is the one to beat.
func ForGoals(rule string, polish bool, objective string, limits int) []string {
	switch {
	case !HasGoals(objective, limits):
		return Of(rule, polish)
	case rule == Finish:
		return []string{Start, Refine}
	case objective == meshdata.KindVolume || objective == meshdata.KindFrequency:
		return []string{Start, Layout, LayoutCut, Refine}
	}
	return slices.Concat(Of(rule, polish), []string{Layout, LayoutCut, Refine})
}

// ExpectedVolume is the share of the mesh that the result will fill, which for the least volume is a guess.
func ExpectedVolume(objective string, target float64) float64 {
	if objective == meshdata.KindVolume {
		return 0.4
	}
	return target
}
