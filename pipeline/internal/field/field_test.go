package field

import (
	"math"
	"slices"
	"testing"

	"fvsa/formats/picture"
	"fvsa/formats/table"
	"fvsa/internal/shape/shapetest"
)

func TestSensitivityIsPerVolumeOnlyOnUnequalElements(t *testing.T) {
	mesh := shapetest.Block(table.Quad4, 4, 1, 2)
	s := &table.Sensitivity{Alpha: []float64{-4, -8, -1e9, -1e-3}, Connective: []bool{2: true, 3: false}}
	if got := Sensitivity(mesh, s); !slices.Equal(got, []float64{-4, -8, math.Inf(-1), -1e-3}) {
		t.Errorf("equal elements: %v", got)
	}
	mesh.Elements[1].Volume = 1
	if got := Sensitivity(mesh, s); !slices.Equal(got[:2], []float64{-2, -8}) {
		t.Errorf("unequal elements: %v", got)
	}
	want := picture.Scale{Min: 1, Max: 10, Log: true, Label: "|α| per unit volume"}
	if got := SensitivityScale(mesh, []bool{true, true, true, false}, s); got != want {
		t.Errorf("scale %+v, want %+v", got, want)
	}
}

func TestAPeakDoesNotSetTheScaleOfStress(t *testing.T) {
	stress, solid := slices.Repeat([]float64{2}, 200), slices.Repeat([]bool{true}, 200)
	stress[5], stress[6], solid[6] = 50, 70, false
	if got, want := StressScale("stress", solid, stress), (picture.Scale{Max: 2, Label: "stress (peak 50)"}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestVoidNodesTakeTheValuesOfTheNearestSolid(t *testing.T) {
	mesh := shapetest.Block(table.Quad4, 7, 1, 1)
	given, want := map[float64]float64{0: 1, 1: 2, 6: 3, 7: 4}, []float64{1, 2, 2, 2, 3, 3, 3, 4}
	var u []float64
	for _, node := range mesh.Nodes {
		u = append(u, given[node.Position[0]], -given[node.Position[0]])
	}
	got := ExtendIntoVoids(mesh, []bool{0: true, 6: true}, u)
	for i, node := range mesh.Nodes {
		if value := want[int(node.Position[0])]; got[2*i] != value || got[2*i+1] != -value {
			t.Errorf("the node at %v has %v, want ±%v", node.Position, got[2*i:][:2], value)
		}
	}
}
