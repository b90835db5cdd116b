package mesh

import (
	"math"
	"testing"

	"fvsa/formats/part"
	"fvsa/formats/table"
	"fvsa/internal/solid"
)

// freezes checks that a region takes just the elements whose centroids are wanted.
func freezes(t *testing.T, in Input, wanted func(x, y, z float64) bool) {
	t.Helper()
	for _, e := range build(t, in).Mesh.Elements {
		if c := e.Centroid; (e.Frozen == table.FrozenSolid) != wanted(c[0], c[1], c[2]) {
			t.Fatalf("%+v: the element at %v is %v", in.Problem.Regions, c, e.Frozen)
		}
	}
}

func region(selector string) []string {
	return []string{"region=[{state='solid', " + selector + "}]", "update.keep_loaded=false", "update.volume=0.9"}
}

func TestShapesSelectWhatTheirFormulasSay(t *testing.T) {
	solids := &Solids{ByPath: map[string]*solid.Solid{"a.stl": solidOf(t, cuboid(point{-1, -1, -1}, point{2, 1, 3}))}}
	for selector, wanted := range map[string]func(x, y, z float64) bool{
		"sphere={at=[2,1,0], radius=1.7}": func(x, y, z float64) bool { return distance(point{x, y, z}, point{2, 1}) < 1.7 },
		"at=[2,1,0], within=1.7":          func(x, y, z float64) bool { return distance(point{x, y, z}, point{2, 1}) < 1.7 },
		"cylinder={from=[0,0,0.5], to=[2.2,2.2,0.5], radius=0.8}": func(x, y, z float64) bool {
			return math.Abs(x-y) < 1.1 && z < 1 && x+y < 4.4
		},
		"cylinder={from=[0,0,0], to=[0,0,2], radius=1}, within=1": func(x, y, _ float64) bool { return math.Hypot(x, y) < 2 },
		"box=[[0,0,0],[1,1,2]], within=0.6":                       func(x, y, _ float64) bool { return x+y < 2.5 },
		"inside='a.stl'":                                          func(x, y, _ float64) bool { return x < 2 && y < 1 },
		"inside='a.stl', within=0.6": func(x, y, _ float64) bool {
			return x < 3 && y < 2 && x+y < 4
		},
	} {
		freezes(t, with(t, Input{Solids: solids}, block, region(selector)...), wanted)
	}
	freezes(t, onGrid(t, plate, region("sphere={at=[8,5], radius=3}")...),
		func(x, y, _ float64) bool { return math.Hypot(x-8, y-5) < 3 })
	refused(t, onGrid(t, plate, region("sphere={at=[8,5,0], radius=3}")...), "sphere.at has 3 coordinates")
}

func TestAGroupOfFacesOrEdgesGivesALayer(t *testing.T) {
	p := partOf(table.Hex8)
	p.Groups = []part.Group{
		{Name: "face", Nodes: nodesWhere(p, func(x point) bool { return x[0] == 4 })},
		{Name: "edge", Nodes: nodesWhere(p, func(x point) bool { return x[0] == 4 && x[1] == 0 })},
	}
	for selector, wanted := range map[string]func(x, y, z float64) bool{
		"group='face'":              func(x, _, _ float64) bool { return x > 3 },
		"group='face', within=0.1":  func(x, _, _ float64) bool { return x > 3 },
		"group='face', within=1.55": func(x, _, _ float64) bool { return x > 2 },
		"group='edge'":              func(x, y, _ float64) bool { return x > 3 && y < 1 },
		"group='edge', within=1.6":  func(x, y, _ float64) bool { return math.Hypot(4-x, y) < 1.6 },
	} {
		freezes(t, onPart(t, p, region(selector)...), wanted)
	}
}
