package mesh

import (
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

func TestAHugeGridIsRefusedBeforeAllocating(t *testing.T) {
	for grid, want := range map[string]string{
		"[400,400,400]":                      "TB of memory",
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
