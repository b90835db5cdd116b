package report

import (
	"encoding/base64"
	"fmt"
	"math"
	"slices"
	"strings"

	"fvsa/formats/picture"
	"fvsa/formats/table"
	"fvsa/pipeline/internal/field"
	"fvsa/pipeline/internal/final"
	"fvsa/pipeline/internal/rundir"
	"fvsa/stages/solve"
)

// loadCase is how the result responds to one load case.
type loadCase struct {
	Name             string
	Peaks            string // in words
	Stress, Solution colourMap
	// Motion is each node's displacement by axis, in steps of which
	// motionSteps make Peak. Heat has none.
	Motion []column
	Peak   float64
}

const motionSteps = 1 << 12

// colourMap has the level of each element on a linear scale.
type colourMap struct {
	Levels column
	Scale  picture.Scale
}

func newColourMap(m field.Map, solid []bool) colourMap {
	colours := make([]int32, len(solid))
	for e, value := range m.Values {
		if solid[e] {
			colours[e] = level(m.Scale, value)
		}
	}
	return colourMap{pack(colours), m.Scale}
}

// addCases adds the first load case, and as many others as fit in a number of bytes.
func (d *data) addCases(dir *rundir.Dir, mesh *table.Mesh, room int) error {
	design, err := dir.Topology(d.Best)
	if err != nil {
		return err
	}
	a, err := final.NewAnalyst(dir, mesh)
	if err != nil {
		return err
	}
	u, err := a.Solution(design)
	if err != nil {
		return err
	}
	stresses := solve.Stresses(a.Model, design, u)
	for c := range mesh.Cases {
		own := newLoadCase(mesh, design.Solid, c, u.Value[c], stresses)
		if room -= own.size(); room < 0 && c > 0 {
			break
		}
		d.Cases = append(d.Cases, own)
	}
	return nil
}

func newLoadCase(mesh *table.Mesh, solid []bool, c int, u []float64, stresses *table.Stress) loadCase {
	stress := field.Stress(mesh, solid, stresses, c)
	own := loadCase{
		Name: mesh.Cases[c].Name, Stress: newColourMap(stress, solid),
		Solution: newColourMap(field.Solution(mesh, solid, u), solid),
	}
	if !slices.Contains(solid, true) {
		return own
	}
	own.Peak = final.Peak(mesh, solid, c, u)
	stressName, solutionName := field.Names(mesh)
	highest := slices.Max(stress.Values)
	where := mesh.Elements[max(0, slices.Index(stress.Values, highest))].Centroid
	place := strings.NewReplacer("[", "(", " ", ", ", "]", ")").Replace(fmt.Sprintf("%.5g", where[:mesh.Dimension()]))
	own.Peaks = fmt.Sprintf("The %s reaches %.5g. The %s peaks at %.5g, in the element at %s.",
		solutionName, own.Peak, stressName, highest, place)
	if mesh.DofsPerNode() > 1 && own.Peak > 0 {
		own.Motion = packMotion(mesh, solid, u, own.Peak)
	}
	return own
}

// packMotion leaves the nodes among voids at rest, as they are not drawn.
func packMotion(mesh *table.Mesh, solid []bool, u []float64, peak float64) (axes []column) {
	width := mesh.DofsPerNode()
	for axis := range width {
		steps := make([]int32, len(mesh.Nodes))
		for e := range mesh.Elements {
			for _, node := range mesh.Elements[e].Nodes {
				if solid[e] {
					steps[node] = int32(math.Round(u[width*int(node)+axis] / peak * motionSteps))
				}
			}
		}
		axes = append(axes, pack(steps))
	}
	return axes
}

// size is about the bytes that the case takes in the page.
func (c loadCase) size() int {
	return base64.StdEncoding.EncodedLen(len(c.Stress.Levels)+len(c.Solution.Levels)+len(slices.Concat(c.Motion...))) + 500
}
