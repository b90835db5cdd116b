package mesh

import (
	"math"
	"slices"
	"testing"

	"fvsa/formats/table"
	"fvsa/internal/shape/shapetest"
)

func constant(point) float64 { return 1 }

// integrate is the work that the first case does along an axis on a field.
func integrate(m *table.Mesh, axis int, field func(point) float64) (work float64) {
	for _, load := range m.Cases[0].Loads {
		if n := m.DofsPerNode(); int(load.Dof)%n == axis {
			work += load.Value * field(m.Nodes[int(load.Dof)/n].Position)
		}
	}
	return work
}

// Consistent loads do the exact work on every field that the elements can represent.
func TestEvenLoadsDoTheExactWork(t *testing.T) {
	for _, kind := range shapetest.Kinds {
		p := partOf(kind)
		for id := range p.Nodes { // rows of 1, 3 and 5 units, with straight edges
			y := &p.Nodes[id].Position[1]
			row := math.Floor(*y)
			*y = row*row + (*y-row)*(2*row+1)
		}
		power := 1.0
		if kind.Nodes() > kind.Corners() {
			power = 2
		}
		mean := math.Pow(9, power) / (power + 1) // of y^power from 0 to 9
		loads := map[string]string{
			"boundary": "{box=[[4,0],[4,9]], force=[6,0]}",
			"interior": "{box=[[2,9],[2,0]], force=[6,0]}",
			"volume":   "{box=[[1,0],[3,9]], force=[6,0], spread=volume}",
			"pressure": "{box=[[4,0],[4,9]], pressure=-0.66666666666666667}",
		}
		if kind.Dimension() == 3 {
			loads = map[string]string{
				"boundary": "{box=[[4,0,0],[4,9,2]], force=[6,0,0]}",
				"interior": "{box=[[2,0,0],[2,9,2]], force=[6,0,0]}",
				"line":     "{box=[[4,0,1],[4,9,1]], force=[6,0,0]}",
				"volume":   "{box=[[1,0,0],[3,9,2]], force=[6,0,0], spread=volume}",
				"pressure": "{box=[[4,0,0],[4,9,2]], pressure=-0.33333333333333333}",
			}
		}
		for name, load := range loads {
			m := build(t, onPart(t, p, "load.0="+load)).Mesh
			total, work := integrate(m, 0, constant), integrate(m, 0, func(x point) float64 { return math.Pow(x[1], power) })
			stray := slices.ContainsFunc(m.Cases[0].Loads, func(l table.Load) bool {
				return int(l.Dof)%m.Dimension() != 0 || math.Abs(l.Value) < 1e-9
			})
			if !near(total, 6) || !near(work, 6*mean) || stray {
				t.Errorf("%v, %s: total %g and work %g, want 6 and %g; stray loads: %v", kind, name, total, work, 6*mean, stray)
			}
		}
	}
}

func TestLoadsOnAGrid(t *testing.T) {
	for name, c := range map[string]struct {
		overrides []string
		want      []float64
	}{
		"edge": {[]string{"load.0.box=[[20,4],[20,6]]"}, []float64{-0.25, -0.5, -0.25}},
		"nodes": {
			[]string{"load.0.box=[[20,4],[20,7]]", "load.0.spread=nodes"}, []float64{-0.25, -0.25, -0.25, -0.25},
		},
		"nearly a node":  {[]string{"load.0.at=[20.0001,4.9999]"}, []float64{-1}},
		"two on a node":  {[]string{"load.1={at=[20,5],force=[0,-2]}"}, []float64{-3}},
		"partly fixed":   {[]string{"load.0.box=[[0,10],[2,10]]"}, []float64{-0.5, -0.25}},
		"thick pressure": {[]string{"load.0={box=[[3,10],[4,10]],pressure=2}", "mesh.thickness=3"}, []float64{-3, -3}},
		"heat": {
			[]string{"model.physics=heat", "material.young=", "load.0={box=[[20,0],[20,1]],heat=8}"}, []float64{4, 4},
		},
	} {
		loads := build(t, onGrid(t, plate, c.overrides...)).Mesh.Cases[0].Loads
		if !slices.EqualFunc(loads, c.want, func(l table.Load, want float64) bool { return near(l.Value, want) }) {
			t.Errorf("%s: got %v, want %v", name, loads, c.want)
		}
	}
}

func TestCasesKeepTheirOrderAndWeights(t *testing.T) {
	out := build(t, onGrid(t, plate, "load.0.case=wind", "load.1={at=[9,0],force=[1,0]}",
		"load.2={at=[9,1],force=[1,0],case=wind}", "load_weights.wind=0.25"))
	c := out.Mesh.Cases
	if len(c) != 2 || c[0].Name != "wind" || c[0].Weight != 0.25 || len(c[0].Loads) != 2 ||
		c[1].Name != "default" || c[1].Weight != 1 {
		t.Errorf("got %+v", c)
	}
}

func TestAVolumeLoadSparesVoidRegions(t *testing.T) {
	m := build(t, onGrid(t, plate, "load.0={force=[0,-1],spread=volume}", "region={box=[[10,0],[20,10]],state=void}",
		"update.keep_loaded=false")).Mesh
	if moment := integrate(m, 1, func(x point) float64 { return x[0] }); !near(moment, -5) {
		t.Errorf("the load's moment is %g, want -5", moment)
	}
}

func TestDoubtfulLoadsAreMentioned(t *testing.T) {
	mentions(t, build(t, onGrid(t, plate, "load.1={at=[0,5],force=[1,0]}")).Warnings, "load.1 does nothing")
	mentions(t, build(t, onGrid(t, plate, "load.0.box=[[18,4],[20,6]]")).Notes, "3 of its 9 nodes")
}

func TestBadProblemsAreRefused(t *testing.T) {
	for want, overrides := range map[string][]string{
		`load case "default" has no load`:        {"load="},
		`load case "default" is zero everywhere`: {"load.0.force=[0,0]"},
		`load case "gust" is zero everywhere`: {
			"load.1={at=[9,5],force=[1,0],case=gust}", "load.2={at=[9,5],force=[-1,0],case=gust}",
		},
		`load case "gust" acts only on fixed dofs`: {"load.1={at=[0,5],force=[1,0],case=gust}"},
		`load_weights has "gust", which is no`:     {"load_weights.gust=1"},
		"every load case a weight of 0":            {"load_weights.default=0"},
		"load.0.force has 3 components":            {"load.0.force=[0,0,1]"},
		"load.0 is a pressure":                     {"load.0={box=[[5,5],[9,5]],pressure=1}"},
		`load.0 is heat, but model.physics`:        {"load.0.heat=1"},
		"material has young or poisson":            {"model.physics=heat"},
		"conductivity applies only to heat":        {"material.conductivity=1"},
		`support.0.fix has "z"`:                    {"support.0.fix=z"},
		"load.0.at has 3 coordinates":              {"load.0.at=[20,5,0]"},
		"the mesh has no groups":                   {"load.0.group=tip"},
		"mesh.cut.0 holds the centre of no":        {"mesh.cut={box=[[30,0],[40,5]]}"},
		"mesh.cut removes every cell":              {"mesh.cut={box=[[0,0],[40,50]]}"},
		"there is no mesh":                         {"mesh="},
		"has poisson = 0.5":                        {"material.poisson=0.5", "model.plane=strain"},

		"load.0 matches no node; the nearest is node 225 at [20, 5]": {"load.0.at=[20,5.3]"},
		"support.0 matches no node; the nearest is node 2 at [0, 2]": {"support.0.box=[[-2,2],[-1,3]]"},
		"region.0 matches no element's centroid; the nearest is element 9 at [0.5, 9.5]": {
			"region={box=[[0,10],[20,10]],state=solid}",
		},
	} {
		refused(t, onGrid(t, plate, overrides...), want)
	}
	refused(t, onGrid(t, block, "material.poisson=0.5"), "material.poisson must be above -1 and below 0.5")
	refused(t, onGrid(t, block, "mesh.thickness=2"), "mesh.thickness applies only in 2D")
	refused(t, onGrid(t, block, "model.plane=strain"), "model.plane applies only")
	build(t, onGrid(t, plate, "material.poisson=0.5"))
}
