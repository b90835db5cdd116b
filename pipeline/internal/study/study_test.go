package study

import (
	"math"
	"slices"
	"testing"

	"fvsa/formats/problem"
	"fvsa/internal/fault"
	"fvsa/pipeline/internal/loader"
)

func TestParseMethods(t *testing.T) {
	for name, want := range map[string]problem.Sensitivity{
		"FOCI":        {Method: "foci", Order: 1, VoidFactor: 1e-6},
		"foci-s":      {Method: "foci", Order: 1},
		"hoci-100000": {Method: "hoci", Order: 100000},
		"CGM-1":       {Method: "cgm", Steps: 1, Preconditioner: "none", Start: "equilibrium", VoidFactor: 1},
		"CGM-2Js":     {Method: "cgm", Steps: 2, Preconditioner: "jacobi", Start: "equilibrium"},
		"cgm5j-zero":  {Method: "cgm", Steps: 5, Preconditioner: "jacobi", Start: "zero", VoidFactor: 1},
	} {
		if got, err := ParseMethods(name); err != nil || got[0].Sensitivity != want {
			t.Errorf("%s is %+v (%v), want %+v", name, got, err, want)
		}
	}
	for _, name := range []string{
		"", "simp", "hoci", "hoci-0", "cgm-j", "foci-2", "hoci-2j", "foci-zero", "cgm-99999999999", "FOCI",
	} {
		if _, err := ParseMethods("foci", name); !fault.IsInput(err) {
			t.Errorf("%q after foci gives %v", name, err)
		}
	}
}

func TestYardstick(t *testing.T) {
	y := Yardstick{exact: []float64{-4, -2, -2, -1}}
	for _, c := range []struct {
		estimate        []float64
		relative, ranks float64
		leastUseful     bool
	}{
		{[]float64{-4, -2, -2, -1}, 0, 1, true},
		{[]float64{-2, -1, -1, -0.5}, 0.5, 1, true},
		{[]float64{-1, -2, -2, -4}, math.Sqrt(18) / 5, -1, false},
		{[]float64{-4, -3, -2, -1}, 0.2, math.Sqrt(0.9), true}, // ranks 0, 1, 2, 3 against 0, 1.5, 1.5, 3
	} {
		relative, ranks, found := y.RelativeError(c.estimate), y.RankAgreement(c.estimate), y.FindsLeastUseful(c.estimate)
		if !(math.Abs(relative-c.relative)+math.Abs(ranks-c.ranks) < 1e-12) || found != c.leastUseful {
			t.Errorf("%+v: got %g, %g and %v", c, relative, ranks, found)
		}
	}
}

func tieBeam(t *testing.T, overrides ...string) *Subject {
	loaded, err := loader.Load("../../../configs/paper/problems/tie-beam.toml", overrides)
	if err != nil {
		t.Fatal(err)
	}
	s, err := New(loaded.Mesh, loaded.Problem.Material.SoftKill, loaded.Topology)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// Each count must be the first at which the sensitivity stage, asked for just
// that many steps, meets the criterion.
func TestConvergeAgreesWithSingleRuns(t *testing.T) {
	s := tieBeam(t)
	exact, _, err := s.Values(Exact)
	if err != nil {
		t.Fatal(err)
	}
	solids := s.Yardstick(exact, true)
	all, err := s.Converge(solids, Starts, 160)
	if err != nil || len(all) != 6 {
		t.Fatal(all, err)
	}
	for _, c := range all {
		after := func(steps int) []float64 {
			values, _, err := s.Values(cgm(steps, c.Preconditioner == "jacobi", c.Start))
			if err != nil {
				t.Fatal(err)
			}
			return solids.Pick(values.Alpha)
		}
		for steps, met := range map[*int]func([]float64) bool{
			&c.Under50:     func(v []float64) bool { return solids.RelativeError(v) < 0.5 },
			&c.Under10:     func(v []float64) bool { return solids.RelativeError(v) < 0.1 },
			&c.LeastUseful: solids.FindsLeastUseful,
		} {
			if !met(after(*steps)) || met(after(*steps-1)) {
				t.Errorf("%s, %s: %d is not the first step to meet its criterion", c.Start, c.Preconditioner, *steps)
			}
		}
	}
}

func (f *Findings) column(table, name string) []float64 {
	s := f.tables[slices.IndexFunc(f.tables, func(s *sheet) bool { return s.name == table })]
	for _, c := range s.columns {
		if c.Name == name {
			return c.Values.([]float64)
		}
	}
	return nil
}

// Switching either way, the curve and the exact line join the two compliances.
func TestCurveJoinsBothDesigns(t *testing.T) {
	solid, holed := tieBeam(t), tieBeam(t, "initial.void=[{box=[[5,1],[6,2]]}]")
	hole := slices.Index(holed.Topology.Solid, false)
	for _, s := range []*Subject{solid, holed} {
		f, err := s.WhatIf(Question{Switch: []int{hole}})
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range []string{"compliance", "exact"} {
			c := f.column("curve", name)
			if math.Abs(c[0]-holed.Compliance())+math.Abs(c[100]-solid.Compliance()) > 1e-7 {
				t.Errorf("%s runs from %v to %v, want %v to %v", name, c[0], c[100], holed.Compliance(), solid.Compliance())
			}
		}
	}
}
