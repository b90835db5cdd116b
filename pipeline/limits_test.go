package pipeline_test

import (
	"fmt"
	"testing"

	"fvsa/pipeline/internal/runtest"
)

const smallBracket = `
mesh = {elements = [25, 25], cut = [{box = [[10, 10], [25, 25]]}]}
support = [{box = [[0, 25], [10, 25]]}]
load = [{box = [[25, 3], [25, 7]], force = [0, -1]}]
filter.radius = 1.8
`

// The peak in the result's figures is worked out apart from the responses.
func TestTheLeastStressBeatsTheStiffestDesign(t *testing.T) {
	o := optimiseFile(t, runtest.Problem(t, smallBracket), "objective.kind=stress")
	history, err := o.dir.History()
	runtest.Check(t, err)
	var stiffest float64
	for _, row := range history {
		if row.Polish {
			stiffest = history[row.Best].Objective
		}
	}
	if o.Verdict != "sound" || o.Objective.Value != *o.MaxVonMises || !(o.Objective.Value < 0.85*stiffest) {
		t.Errorf("%s, with a peak of %v or %v; the stiffest has %v", o.Verdict, o.Objective.Value, *o.MaxVonMises, stiffest)
	}
}

func TestTheLeastVolumeKeepsToSeveralLimitsAndUsesThem(t *testing.T) {
	o := optimiseFile(t, runtest.Problem(t, smallBracket), "objective.kind=volume", "material.density=1e-4",
		"limit.0={kind=stress,max=2.2}", "limit.1={kind=displacement,max=260}", "limit.2={kind=frequency,min=0.1}")
	used := max(*o.MaxVonMises/2.2, *o.MaxDisplacement/260, 0.1/o.Frequencies[0])
	if o.Verdict != "sound" || used > 1 || used < 0.95 || o.Volume > 0.55 {
		t.Errorf("%s, at a volume of %v, with %v of the tightest limit used", o.Verdict, o.Volume, used)
	}
}

// The stiffest design meets its own peak, so no more than its volume is needed.
func TestTheLeastVolumeUnderSelfWeightIsNoMoreThanTheStiffestDesignNeeds(t *testing.T) {
	file := runtest.Problem(t, `
mesh.elements = [50, 25]
material.density = 1
support = [{box = [[0, 0], [0, 25]]}]
load = [{box = [[50, 10], [50, 15]], force = [0, -1]}, {gravity = [0, -0.01]}]
update.volume = 0.3
`)
	limit := fmt.Sprintf("limit.0={kind=stress,max=%v}", *optimiseFile(t, file).MaxVonMises)
	if o := optimiseFile(t, file, "objective.kind=volume", limit); o.Verdict != "sound" || o.Volume > 0.3 {
		t.Errorf("%s, at a volume of %v", o.Verdict, o.Volume)
	}
}
