package shape

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/internal/meshdata"
	"fvsa/internal/refcell"
	"fvsa/internal/shape/shapetest"
	"fvsa/internal/solid"
	"fvsa/internal/solid/solidtest"
)

func TestTheCellsOfATubeAreFittedToIt(t *testing.T) {
	centre := r3.Vec{X: 9, Y: 9}
	body := solid.Closed(solidtest.Moved(solidtest.Tube(3.3, 9, 3), func(p r3.Vec) r3.Vec { return r3.Add(p, centre) }))
	mesh := shapetest.Block(refcell.Hex8, 18, 18, 3)
	mesh.Elements = slices.DeleteFunc(mesh.Elements, func(e meshdata.Element) bool {
		r := math.Hypot(e.Centroid[0]-9, e.Centroid[1]-9)
		return r < 3.3 || r > 9
	})
	fitted := Fitted(mesh, body)
	all := InSingle(fitted, slices.Repeat([]bool{true}, len(mesh.Elements)), true)
	checkSolid(t, all.Triangles, math.Pi*(9*9-3.3*3.3)*3, 0.01)
	var worst float64
	for _, triangle := range all.Triangles {
		worst = max(worst, body.Tree.Distance(triangle[1]))
	}
	if worst > 0.2 || all.Flaws != nil { // the steps are up to 0.6 away
		t.Errorf("a corner is %v from the tube; flaws at %v", worst, all.Flaws)
	}
	if s := InSingle(fitted, shapetest.Random(mesh, 0.9, 1), true); s.Flaws != nil {
		t.Errorf("a random design has flaws at %v", s.Flaws)
	}
}
