// Package verdict says whether the result of a run can be used and, if not,
// what is wrong with it and what to try.
package verdict

import (
	"fmt"
	"math"
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/meshdata"
	"fvsa/internal/phase"
)

// Sound is the verdict on a design in which no fault was found.
const Sound = "sound"

// The faults. A design that has several gets the first.
const (
	broken     = "broken"
	unmakeable = "unmakeable"
	offVolume  = "off_volume"
	overLimit  = "over_limit"
	collapsed  = "collapsed"
	hinged     = "hinged"
)

// judge gives the verdict on the design of a row, and says what is wrong.
func judge(
	p *problem.Problem, history []table.Step, step table.Step, parts *parts, goals goals,
) (verdict, fault string) {
	if step.Broken {
		return broken, "the design does not carry its loads"
	}
	if fault := parts.breach(p); fault != "" {
		return unmakeable, fault
	}
	if p.Objective.Kind != meshdata.KindVolume && missesVolume(parts.mesh, p.Update.Volume, step) {
		return offVolume, fmt.Sprintf("the volume is %.4g, and the target is %.4g", step.Volume, p.Update.Volume)
	}
	if fault := goals.unmet(); fault != "" {
		return overLimit, fault
	}
	// A design that was made for something else may well be compliant.
	if fault := collapse(history, step); fault != "" && !phase.IsSteered(step.Phase) {
		return collapsed, fault
	}
	if nodes := parts.loadedHinges(); len(nodes) > 0 {
		return hinged, "the load passes through solids that meet only at a node or an edge, at " + parts.places(nodes)
	}
	return Sound, ""
}

// missesVolume allows for one switch of an element with its mirror images, or for
// half of that if the update has not taken the design to be on target.
func missesVolume(mesh *table.Mesh, target float64, step table.Step) bool {
	groups, total := make([]float64, len(mesh.Elements)), 0.0
	for _, element := range mesh.Elements {
		groups[element.Leader] += element.Volume
		total += element.Volume
	}
	allowed := slices.Max(groups) / total
	if step.Best < 0 {
		allowed /= 2
	}
	return math.Abs(step.Volume-target) > allowed+1e-9
}

// remedy says what to try when a search has ended in a poor design.
func remedy(p *problem.Problem) string {
	more := "a higher update.volume or a finer mesh"
	if p.Manufacture.MinThickness > 0 {
		more = "a higher update.volume or a smaller manufacture.min_thickness"
	}
	switch rule := p.Update.Rule; {
	case phase.IsPaper(rule):
		return `try the default search, update.rule = "auto", with no evolution_rate or addition_ratio; or else ` +
			"a lower update.evolution_rate, " + more
	case rule != phase.Auto:
		return `try the default search, update.rule = "auto"; or else ` + more
	case !p.Update.Polish:
		return "try update.polish = true, " + more
	}
	return "try " + more
}
