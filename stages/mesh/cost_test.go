package mesh

import (
	"fmt"
	"math"
	"runtime"
	"testing"

	"fvsa/stages"
	"fvsa/stages/assemble"
	"fvsa/stages/internal/sparse"
)

func TestTheForecastOfTheFactorFollowsTheSolver(t *testing.T) {
	for grid, text := range map[string]string{
		"[64,32]": plate, "[400,10]": plate, "[20,10,10]": block, "[30,30,3]": block,
	} {
		in := onGrid(t, text, "mesh.elements="+grid)
		m, s := build(t, in).Mesh, gridSizes(in.Problem.Mesh.Elements)
		factor := sparse.Analyse(assemble.Pattern(stages.NewModel(m, 1e-9)), m.DofsPerNode(), m.Nodes)
		ratio := float64(m.DofsPerNode()*m.Dofs()) * fill(s.sides) / float64(factor.Entries)
		if ratio < 1/1.5 || ratio > 1.5 {
			t.Errorf("%s: the forecast is %.2f times the factor's entries", grid, ratio)
		}
	}
}

func TestTheForecastCountsAFactorForEachDistinctSetOfSupports(t *testing.T) {
	memory := func(secondAt, thirdAt int) float64 {
		return CostOf(onGrid(t, fmt.Sprintf(`
mesh.elements = [1000, 1000]
material.young = 1
support = [{ box = [[0, 0], [0, 10]] }, { at = [5, 0], case = "a" },
	{ at = [%d, 0], case = "b" }, { at = [%d, 0], case = "c" }]
load = [{ at = [9, 9], force = [0, 1], case = "a" },
	{ at = [9, 9], force = [0, 1], case = "b" }, { at = [9, 9], force = [0, 1], case = "c" }]
`, secondAt, thirdAt))).Memory
	}
	one, two, three := memory(5, 5), memory(5, 6), memory(6, 7)
	if two < 1.5*one || math.Abs((three-two)/(two-one)-1) > 1e-9 {
		t.Errorf("one, two and three sets are said to need %g, %g and %g bytes", one, two, three)
	}
}

func TestAHugeGridIsRefusedBeforeAllocating(t *testing.T) {
	for grid, want := range map[string]string{
		"[600,600,600]":                      "TB of memory",
		"[2147483647,2147483647,2147483647]": " bytes of memory",
		"[100000,100000]":                    "TB of memory",
	} {
		in := onGrid(t, block, "mesh.elements="+grid)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		refused(t, in, want)
		if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 1<<20 {
			t.Errorf("%s allocated %d bytes", grid, after.TotalAlloc-before.TotalAlloc)
		}
	}
	million := CostOf(onGrid(t, plate, "mesh.elements=[1000,1000]"))
	if million.Check(6e9) != nil || million.Check(1e9) == nil {
		t.Errorf("a million elements are said to need %g bytes", million.Memory)
	}
}
