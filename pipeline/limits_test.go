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
func TestTheLeastVolumeIsNoMoreThanTheStiffestDesignNeeds(t *testing.T) {
	for name, text := range map[string]string{
		"faint material under its own weight": `
mesh.elements = [50, 25]
material.density = 1
support = [{box = [[0, 0], [0, 25]]}]
load = [{box = [[50, 10], [50, 15]], force = [0, -1]}, {gravity = [0, -0.01]}]
update.volume = 0.3`,
		"a peak that more material does not lower": `
mesh.elements = [60, 30]
support = [{box = [[0, 0], [6, 0]]}, {box = [[54, 0], [60, 0]]}]
load = [{box = [[22, 30], [26, 30]], force = [0, -1]}]
region = [
  {box = [[21, 28], [27, 30]], state = "solid"},
  {box = [[0, 0], [7, 2]], state = "solid"},
  {box = [[53, 0], [60, 2]], state = "solid"},
]
update.volume = 0.45`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			file := runtest.Problem(t, text)
			stiffest := optimiseFile(t, file, "limit.0={kind=stress,max=1e9}")
			limit := fmt.Sprintf("limit.0={kind=stress,max=%v}", stiffest.Limits[0].Value)
			if o := optimiseFile(t, file, "objective.kind=volume", limit); o.Verdict != "sound" || o.Volume > stiffest.Volume {
				t.Errorf("%s, at a volume of %v", o.Verdict, o.Volume)
			}
		})
	}
}
