package mesh

import (
	"reflect"
	"slices"
	"testing"

	"fvsa/formats/table"
)

func TestAVolumeOutOfReachIsRefused(t *testing.T) {
	const frame = "region=[{box=[[0,0],[20,1]],state=solid},{box=[[0,9],[20,10]],state=solid}," +
		"{box=[[0,0],[1,10]],state=solid},{box=[[19,0],[20,10]],state=solid}]"
	refused(t, onGrid(t, plate, frame, "update.volume=0.2"), "the least possible is 0.28,")
	build(t, onGrid(t, plate, frame, "update.volume=0.28"))

	const deck = "load.0.box=[[0,10],[20,10]]"
	refused(t, onGrid(t, plate, deck, "update.volume=0.05"), "the least possible is 0.1:")
	refused(t, onGrid(t, plate, deck, "update.volume=0.15", "symmetry.mirror=y"), "the least possible is 0.2:")
	build(t, onGrid(t, plate, deck, "update.volume=0.05", "update.keep_loaded=false"))
	refused(t, onGrid(t, plate, "region={box=[[0,0],[20,4]],state=void}", "update.volume=0.7"),
		"the most possible is 0.6,")
}

func TestRegionsOverrideTheStartAndEarlierRegions(t *testing.T) {
	out := build(t, onGrid(t, plate, "initial.void={box=[[0,0],[20,2]]}",
		"region=[{box=[[0,0],[3,3]],state=solid},{box=[[1,1],[2,3]],state=void}]"))
	if got, want := countSolid(out), 200-40+6-2; got != want {
		t.Errorf("%d elements are solid, want %d", got, want)
	}
}

func TestMirrorImagesShareALeader(t *testing.T) {
	m := build(t, onGrid(t, block, "symmetry.mirror=[y,x,z]", "mesh.size=[0.7,0.1,1e3]",
		"load.0.at=[0.7,0,0]", "support.0.box.1=[0,1,1e3]")).Mesh
	cells := lattice{4, 3, 2}
	for id, e := range m.Elements {
		at := cells.at(id)
		for axis := range at {
			at[axis] = min(at[axis], cells[axis]-1-at[axis])
		}
		if int(e.Leader) != cells.id(at) {
			t.Errorf("element %d is led by %d, want %d", id, e.Leader, cells.id(at))
		}
	}
}

func TestRegionsAndTheStartAreMirrored(t *testing.T) {
	const mirror, corner = "symmetry.mirror=x", "region={box=[[19,0],[20,1]],state=void}"
	out := build(t, onGrid(t, plate, mirror, corner, "initial.void=[{box=[[3,0],[17,1]]},{box=[[3,1],[5,2]]}]"))
	if out.Mesh.Elements[0].Frozen != table.FrozenVoid || countSolid(out) != 200-2-14 {
		t.Errorf("got %+v and %d solids", out.Mesh.Elements[0], countSolid(out))
	}
	mentions(t, out.Notes, "2 more elements start solid")
	refused(t, onGrid(t, plate, mirror, corner, "region.1={box=[[0,0],[1,1]],state=solid}"), "a solid and a void region")
	refused(t, onGrid(t, plate, mirror, "mesh.cut={box=[[0,0],[1,1]]}"),
		"at [19.5, 0.5] has no mirror image in the plane x = 10")
	refused(t, onGrid(t, plate, "symmetry.mirror=z"), "the mesh is 2D")
}

func TestStartingFiles(t *testing.T) {
	want := build(t, onGrid(t, plate, "initial.void={box=[[10,0],[20,5]]}")).Topology
	for _, start := range []*table.Start{
		{Solid: want.Solid},
		{Solid: []bool{true, true, true, true, true, true, false, false}, Width: 4, Height: 2},
	} {
		out := build(t, with(t, Input{Start: start}, plate))
		if !reflect.DeepEqual(out.Topology, want) || out.Warnings != nil {
			t.Errorf("from %+v got %v and %q", start, out.Topology, out.Warnings)
		}
	}
	onePixel := &table.Start{Solid: []bool{true}, Width: 1, Height: 1}
	mentions(t, build(t, with(t, Input{Start: onePixel}, plate)).Warnings, "stretched")
	mentions(t, build(t, onGrid(t, plate, "initial.void={box=[[9,0],[10,10]]}")).Warnings,
		"does not carry the load on node 225")
	refused(t, with(t, Input{Start: &table.Start{Name: "s.csv", Solid: []bool{true}}}, plate), "s.csv: has 1 elements")
	refused(t, with(t, Input{Start: &table.Start{Solid: make([]bool, 200)}}, plate), "no solid element")
}

func TestTheDefaultRadiusScalesWithTheMesh(t *testing.T) {
	small := build(t, onGrid(t, plate, "mesh.size=[0.7,0.35]", "load.0.at=[0.7,0.175]"))
	large := build(t, onGrid(t, plate, "mesh.size=[700,350]", "load.0.at=[700,175]", "support.0.box.1=[0,350]"))
	mentions(t, small.Notes, "filter.radius is not given: using 0.105,")
	if *large.Problem.Filter.Radius != 105 || !slices.Equal(small.Mesh.Supports, large.Mesh.Supports) ||
		!reflect.DeepEqual(small.Mesh.Cases, large.Mesh.Cases) {
		t.Errorf("got radius %g, supports %v and loads %v",
			*large.Problem.Filter.Radius, large.Mesh.Supports, large.Mesh.Cases)
	}
}

func TestASmallRadiusOnAGradedMeshGetsAWarning(t *testing.T) {
	p := partOf(table.Quad4)
	for _, node := range nodesWhere(p, func(x point) bool { return x[1] == 3 }) {
		p.Nodes[node].Position[1] = 6
	}
	mentions(t, build(t, onPart(t, p, "filter.radius=2")).Warnings,
		"4 of the 12 elements, where checkerboards can form; a radius of 6 works")
	for _, fine := range []string{"filter.radius=6", "filter.radius=0"} {
		if warnings := build(t, onPart(t, p, fine)).Warnings; warnings != nil {
			t.Errorf("%s: %q", fine, warnings)
		}
	}
}
