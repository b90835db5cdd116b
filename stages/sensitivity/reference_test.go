package sensitivity_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/stages/internal/fem"
	"fvsa/stages/mesh"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// example analyses the first design of a problem in configs/paper/problems.
func example(t *testing.T, name string, overrides ...string) *analysis {
	t.Helper()
	p := must(problem.Parse(name, must(os.ReadFile("../../configs/paper/problems/"+name+".toml")), overrides))
	out := must(mesh.Run(mesh.Input{Problem: p}))
	return analyse(t, out.Mesh, p.Material.SoftKill, out.Topology)
}

func TestComplianceOfTheBenchmarks(t *testing.T) {
	for name, want := range map[string]string{
		"tie-beam": "194.433645", "cantilever": "3.341409", "dataset-cantilever": "19.109436", "mbb": "31.3131",
	} {
		if testing.Short() && name == "mbb" {
			continue
		}
		matchPrinted(t, "C of "+name, example(t, name).compliance, want)
	}
}

// matchPrinted compares to as many decimals as the reference has.
func matchPrinted(t *testing.T, what string, got float64, want string) {
	t.Helper()
	if decimals := len(want) - 1 - slices.Index([]byte(want), '.'); strconv.FormatFloat(got, 'f', decimals, 64) != want {
		t.Errorf("%s is %.9g, want %s", what, got, want)
	}
}

func TestEveryColumnOfTheTieBeamReference(t *testing.T) {
	a := example(t, "tie-beam")
	exact, elements := a.run(diagnosed(woodbury)), fem.Of(a.model).Mesh.Elements
	ours := map[string][][]float64{
		"norm":                     {exact.Diagnostics.NormA},
		"naive":                    {a.run(naive).Alpha, exact.Alpha},
		"foci":                     {a.run(foci).Alpha},
		"hoci_5":                   {a.run(hoci(5)).Alpha},
		"cgm_1_none_equilibrium":   {a.run(cgm(1, "none", "equilibrium")).Alpha},
		"cgm_2_jacobi_equilibrium": {a.run(cgm(2, "jacobi", "equilibrium")).Alpha},
		"cgm_5_jacobi_equilibrium": {a.run(cgm(5, "jacobi", "equilibrium")).Alpha},
		"cgm_2_jacobi_zero":        {a.run(cgm(2, "jacobi", "zero")).Alpha},
		"cgm_2_jacobi_direction":   {a.run(cgm(2, "jacobi", "direction")).Alpha},
	}
	file := must(os.Open("../../data/reference/tie-beam-solid.csv"))
	defer file.Close()
	rows := must(csv.NewReader(file).ReadAll())
	header, rows := rows[0], rows[1:]
	if len(rows) != len(elements) || len(header) != 3+len(ours) {
		t.Fatalf("the reference has %d rows of %v", len(rows), header)
	}
	for e, row := range rows {
		matchPrinted(t, "x", elements[e].Centroid[0], row[1])
		matchPrinted(t, "y", elements[e].Centroid[1], row[2])
		relative := 1e-8
		if exact.Connective[e] {
			relative = 1e-4 // the reference has five digits there
		}
		for i, name := range header[3:] {
			want := must(strconv.ParseFloat(row[3+i], 64))
			for _, column := range ours[name] {
				if !near(column[e], want, relative*math.Abs(want)) {
					t.Errorf("%s of element %d is %.10g, want %.10g", name, e, column[e], want)
				}
			}
			if ours[name] == nil {
				t.Fatalf("nothing checks the column %s", name)
			}
		}
	}
	if corners := []int{97, 99}; !slices.Equal(marked(exact.Connective), corners) {
		t.Errorf("the connective elements are %v, want %v", marked(exact.Connective), corners)
	}
}

func marked(flags []bool) (elements []int) {
	for e, flag := range flags {
		if flag {
			elements = append(elements, e)
		}
	}
	return elements
}

func TestNormsOfVoidsAreThePapers(t *testing.T) {
	grid := fem.Of(example(t, "cantilever", "mesh.elements=[4,4]").model).Mesh
	voids := []int{1, 5, 2, 6} // (0,1), (1,1), (0,2) and (1,2), as column and row
	for _, norms := range [][][2]string{
		{{"0.900", "0.474"}},
		{{"1.794", "0.642"}, {"2.007", "0.667"}},
		{{"2.046", "0.672"}, {"2.598", "0.722"}, {"1.663", "0.624"}},
		{{"3.427", "0.774"}, {"3.632", "0.784"}, {"3.427", "0.774"}, {"3.632", "0.784"}},
	} {
		design := &table.Topology{Solid: slices.Repeat([]bool{true}, 16)}
		for _, e := range voids[:len(norms)] {
			design.Solid[e] = false
		}
		d := analyse(t, grid, 0.1, design).run(diagnosed(foci)).Diagnostics
		for i, want := range norms {
			matchPrinted(t, "‖A‖", d.NormA[voids[i]], want[0])
			matchPrinted(t, "‖B‖", d.NormB[voids[i]], want[1])
		}
	}
}

func TestTieBeamUnderRefinement(t *testing.T) {
	for level, want := range []struct{ norm, fociError string }{
		{"0.8310", ""}, {"0.7242", "0.750"}, {"0.6733", "0.664"}, {"0.6497", "0.594"}, {"0.6383", "0.541"},
	} {
		if testing.Short() && level > 2 {
			break
		}
		a := example(t, "tie-beam", fmt.Sprintf("mesh.elements=[%d,%d]", 32<<level, 7<<level))
		exact := a.run(diagnosed(woodbury))
		matchPrinted(t, "the mean ‖A‖", stat.Mean(exact.Diagnostics.NormA, nil), want.norm)
		if level == 0 {
			continue
		}
		estimate := a.run(foci).Alpha
		for _, corner := range marked(exact.Connective) {
			estimate[corner], exact.Alpha[corner] = 0, 0
		}
		relative := floats.Distance(estimate, exact.Alpha, 2) / floats.Norm(exact.Alpha, 2)
		matchPrinted(t, "the error of FOCI", relative, want.fociError)
	}
}
