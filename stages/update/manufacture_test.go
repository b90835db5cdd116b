package update_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"fvsa/formats/problem"
	"fvsa/internal/manufacture"
	"fvsa/stages/mesh"
)

// voxels is the solids of a design on unit cells, by their lowest corners. Its
// tests share no code with the search.
type voxels map[[3]int]bool

func (r *run) voxels() voxels {
	v := voxels{}
	for e, solid := range r.designs[r.best().Iteration] {
		if x := r.mesh.Elements[e].Centroid; solid {
			v[[3]int{int(x[0]), int(x[1]), int(x[2])}] = true
		}
	}
	return v
}

// runs gives the greatest number of runs of solids along any line, and the highest place at which one starts.
func (v voxels) runs(axis int) (most, highest int) {
	count := map[[3]int]int{}
	for x := range v {
		before, line := x, x
		before[axis], line[axis] = x[axis]-1, 0
		if !v[before] {
			count[line]++
			most, highest = max(most, count[line]), max(highest, x[axis])
		}
	}
	return most, highest
}

// thin counts the solids of a plane design that no circle within the solid enters.
func (v voxels) thin(diameter float64) int {
	reached, span := voxels{}, int(diameter)
	for x := range v {
		for _, offset := range [][2]float64{{0, 0}, {0, 0.5}, {0.5, 0}, {0.5, 0.5}} {
			var entered [][3]int
			for i := -span; i <= span; i++ {
				for j := -span; j <= span; j++ {
					dx, dy := math.Abs(float64(i)+0.5-offset[0])-0.5, math.Abs(float64(j)+0.5-offset[1])-0.5
					if math.Hypot(max(dx, 0), max(dy, 0)) < diameter/2 {
						entered = append(entered, [3]int{x[0] + i, x[1] + j})
					}
				}
			}
			if !slices.ContainsFunc(entered, func(x [3]int) bool { return !v[x] }) {
				for _, x := range entered {
					reached[x] = true
				}
			}
		}
	}
	return len(v) - len(reached)
}

func TestEachKeyHoldsByItsGeometry(t *testing.T) {
	oneMould := func(v voxels) bool { most, highest := v.runs(1); return most == 1 && highest == 0 }
	twoHalves := func(v voxels) bool { most, _ := v.runs(1); return most == 1 }
	thick := func(v voxels) bool { return v.thin(3) == 0 }
	free := optimise(posed("update.volume=0.6"))
	for keys, tests := range map[string][]func(voxels) bool{
		`{draw="+y"}`:                {oneMould},
		`{draw="y"}`:                 {twoHalves},
		`{min_thickness=3}`:          {thick},
		`{draw="y",min_thickness=3}`: {twoHalves, thick},
	} {
		t.Run(keys, func(t *testing.T) {
			start := posed("update.volume=0.6", "manufacture="+keys)
			r := optimise(start)
			rules := manufacture.New(r.mesh, manufacture.Keys(start.Problem.Manufacture), true)
			if breach := rules.Check(r.designs[r.result(t, start.Problem).Iteration]); breach != nil {
				t.Errorf("the design is said to break a key: %+v", breach)
			}
			for i, holds := range tests {
				if !holds(r.voxels()) || holds(free.voxels()) {
					t.Errorf("test %d gives %v, and %v without the keys", i, holds(r.voxels()), holds(free.voxels()))
				}
			}
			if rules.Check(free.designs[free.best().Iteration]) == nil {
				t.Error("the free design is said to keep to the keys")
			}
		})
	}
}

func TestAnExtrusionIsAsStiffAsItsPlaneTwin(t *testing.T) {
	plane := optimise(posed("material.poisson=0", "mesh.thickness=2", "update.volume=0.5"))
	r := optimise(posed("material.poisson=0", "mesh.elements=[24,10,2]", "update.volume=0.5", "manufacture.extrude=z",
		"support.0.box=[[0,0,0],[0,10,2]]", "load.0={box=[[24,5,0],[24,5,2]],force=[0,-1,0]}"))
	v := r.voxels()
	for x := range v {
		if !v[[3]int{x[0], x[1], 1 - x[2]}] {
			t.Fatalf("the section changes at %v", x)
		}
	}
	if got, want := r.best().Compliance, plane.best().Compliance; got > 1.02*want {
		t.Errorf("compliance %v, but %v in 2D", got, want)
	}
}

func TestOnePieceJoinsARegionThatStandsApart(t *testing.T) {
	for override, want := range map[string]int{"manufacture.one_piece=false": 2, "manufacture.one_piece=true": 1} {
		r := optimise(posed(override, "update.volume=0.25", "load.0.at=[8,5]", "support.1={box=[[24,0],[24,2]]}",
			"region=[{box=[[22,0],[24,2]],state=solid}]"))
		v, pieces := r.voxels(), 0
		var erase func(x [3]int)
		erase = func(x [3]int) {
			if v[x] {
				delete(v, x)
				for _, step := range [][2]int{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
					erase([3]int{x[0] + step[0], x[1] + step[1]})
				}
			}
		}
		for x := range v {
			erase(x)
			pieces++
		}
		if pieces != want {
			t.Errorf("%s: %d pieces", override, pieces)
		}
	}
}

func TestAContradictionIsRefusedByName(t *testing.T) {
	for _, overrides := range [][]string{
		{"manufacture.draw=+y", "symmetry.mirror=y"},
		{"manufacture.draw=+y", "region=[{box=[[4,0],[8,2]],state=void},{box=[[4,8],[8,10]],state=solid}]"},
		{"manufacture.extrude=y", "region=[{box=[[4,0],[8,2]],state=void}]"},
		{"manufacture.extrude=y", "region=[{box=[[0,0],[20,1]],state=solid}]"},
		{"manufacture.min_thickness=11"},
		{"manufacture.min_thickness=3", "update.rule=beso"},
		{"manufacture.one_piece=true", "support.1={box=[[0,0],[24,0]]}",
			"region=[{box=[[0,0],[2,2]],state=solid},{box=[[8,0],[10,10]],state=void}]"},
	} {
		p, err := problem.Parse("beam", []byte(beam), overrides)
		if err == nil {
			_, err = mesh.Run(mesh.Input{Problem: p})
		}
		if key, _, _ := strings.Cut(overrides[0], "="); err == nil || !strings.Contains(err.Error(), key) {
			t.Errorf("%v: %v", overrides, err)
		}
	}
}
