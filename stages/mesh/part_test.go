package mesh

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"fvsa/formats/part"
	"fvsa/formats/table"
	"fvsa/internal/shape/shapetest"
	"fvsa/stages/internal/element"
)

// partOf fills 4×3 unit squares, or 4×3×2 cubes, with one kind. Tags are ids plus 100.
func partOf(kind table.Kind) *part.Part {
	m := shapetest.Block(kind, 4, 3, 2)
	p := &part.Part{Nodes: m.Nodes}
	for id := range p.Nodes {
		p.Nodes[id].Tag = int64(100 + id)
	}
	for id, e := range m.Elements {
		p.Elements = append(p.Elements, part.Element{Kind: kind, Tag: int64(100 + id), Nodes: e.Nodes, Material: -1})
	}
	return p
}

// onPart clamps the part at x = 0 and loads its corner at x = 4.
func onPart(t *testing.T, p *part.Part, overrides ...string) Input {
	t.Helper()
	text := block
	if p.Elements[0].Kind.Dimension() == 2 {
		text, overrides = plate, append([]string{"load.0.at=[4,0]"}, overrides...)
	}
	settings := append([]string{"mesh.file=part.msh", "update.keep_loaded=false"}, overrides...)
	return with(t, Input{Part: p}, text, settings...)
}

func nodesWhere(p *part.Part, wanted func(point) bool) (nodes []int32) {
	for id, node := range p.Nodes {
		if wanted(node.Position) {
			nodes = append(nodes, int32(id))
		}
	}
	return nodes
}

func nodeAt(p *part.Part, at point) int32 {
	return nodesWhere(p, func(x point) bool { return x == at })[0]
}

// energy is uᵀKu for a smooth field u, which no renumbering may change.
func energy(m *table.Mesh) (sum float64) {
	b := builder{Output: Output{Mesh: m}}
	for _, e := range m.Elements {
		x := b.positions(e.Nodes)
		var u []float64
		for _, p := range x {
			u = append(u, []float64{p[0] * p[0] * p[1], math.Sin(p[0] + p[2]*p[2]), p[1] * p[2]}[:m.Dimension()]...)
		}
		for i, k := range element.Stiffness(e.Kind, x, m.Materials[e.Material]) {
			sum += u[i/len(u)] * k * u[i%len(u)]
		}
	}
	return sum
}

func TestInsideOutElementsAreTurned(t *testing.T) {
	for _, kind := range shapetest.Kinds {
		// Reflection turns every element inside out, and leaves the block where it was.
		p := partOf(kind)
		for id := range p.Nodes {
			p.Nodes[id].Position[0] = 4 - p.Nodes[id].Position[0]
		}
		end := map[int]string{2: "[[4,0],[4,3]]", 3: "[[4,0,0],[4,3,2]]"}[kind.Dimension()]
		m := build(t, onPart(t, p, "load.0.pressure=1", "load.0.box="+end)).Mesh
		volume, area := 0.0, float64(3*(kind.Dimension()-1))
		for _, e := range m.Elements {
			size, _, least, greatest := element.Measure(kind, (&builder{Output: Output{Mesh: m}}).positions(e.Nodes))
			if volume += e.Volume; size <= 0 || !near(least, greatest) {
				t.Fatalf("%v: element %d has size %g and Jacobians from %g to %g", kind, e.Tag, size, least, greatest)
			}
		}
		if push := integrate(m, 0, constant); !near(volume, 4*area) || !near(push, -area) {
			t.Errorf("%v: volume %g, pressure's resultant %g", kind, volume, push)
		}
	}
}

func TestShuffledAndUnusedNodesChangeNothing(t *testing.T) {
	for _, kind := range shapetest.Kinds {
		plain, p := partOf(kind), partOf(kind)
		place := rand.New(rand.NewPCG(1, 2)).Perm(2 * len(p.Nodes))
		p.Nodes = slices.Repeat([]table.Node{{Position: point{math.NaN(), 9, 9}}}, len(place))
		for id, node := range plain.Nodes {
			p.Nodes[place[id]] = node
		}
		for _, e := range p.Elements {
			for a, node := range e.Nodes {
				e.Nodes[a] = int32(place[node])
			}
		}
		slices.Reverse(p.Elements)
		want, got := build(t, onPart(t, plain)).Mesh, build(t, onPart(t, p)).Mesh
		loaded := func(m *table.Mesh) table.Node { return m.Nodes[int(m.Cases[0].Loads[0].Dof)/m.Dimension()] }
		if len(got.Nodes) != len(want.Nodes) || len(got.Supports) != len(want.Supports) || loaded(got) != loaded(want) ||
			got.Elements[0].Tag != p.Elements[0].Tag || !near(energy(got), energy(want)) {
			t.Errorf("%v: %d nodes, load on %v, energy %g; want %d, %v, %g",
				kind, len(got.Nodes), loaded(got), energy(got), len(want.Nodes), loaded(want), energy(want))
		}
	}
}

func TestAFlatPartMayLieAtAnyHeight(t *testing.T) {
	p := partOf(table.Tri3)
	for id := range p.Nodes {
		p.Nodes[id].Position[2] = 7
	}
	if !reflect.DeepEqual(build(t, onPart(t, p)).Mesh, build(t, onPart(t, partOf(table.Tri3))).Mesh) {
		t.Error("the height changed the mesh")
	}
	p.Nodes[3].Position[2] = 8
	refused(t, onPart(t, p), "from z = 7 to 8")
}

func TestBadElementsAreRefusedByTag(t *testing.T) {
	for want, spoil := range map[string]func(p *part.Part, nodes []int32){
		"element 105 at [1.5, 2.5] is folded": func(_ *part.Part, nodes []int32) { nodes[2], nodes[3] = nodes[3], nodes[2] },
		"element 105 has a node twice":        func(_ *part.Part, nodes []int32) { nodes[2] = nodes[0] },
		"element 105 at [1.5, 0] has zero volume": func(p *part.Part, nodes []int32) {
			for a := range nodes {
				nodes[a] = nodeAt(p, point{float64(a), 0})
			}
		},
		"node 100 is at [+Inf": func(p *part.Part, _ []int32) { p.Nodes[0].Position[0] = math.Inf(1) },
	} {
		p := partOf(table.Quad4)
		spoil(p, p.Elements[5].Nodes)
		refused(t, onPart(t, p), want)
	}
	p := partOf(table.Tet4)
	p.Elements[7].Nodes = nodesWhere(p, func(x point) bool { return x[2] == 0 && x[0] <= 1 && x[1] <= 1 })
	refused(t, onPart(t, p), "element 107 at [0.5, 0.5, 0] has zero volume")
}

func TestGroupsSelect(t *testing.T) {
	p := partOf(table.Quad4)
	right := nodesWhere(p, func(x point) bool { return x[0] == 4 })
	p.Groups = []part.Group{
		{Name: "Wall", Nodes: nodesWhere(p, func(x point) bool { return x[0] == 0 }), Elements: []int32{0, 1, 2}},
		{Name: "ends", Nodes: right, Facets: [][]int32{{right[1], right[0]}, {right[2], right[3]}}},
		{Name: "first", Nodes: p.Elements[3].Nodes, Elements: []int32{3}},
	}
	m := build(t, onPart(t, p, "support.0.group=wall", "load.0.group=ends", "load.1={group=first,force=[8,0],case=body}",
		"region={group=first,state=solid}", "material.zone=[{group=Wall,young=5},{box=[[0,0],[2,1]],thickness=2}]")).Mesh
	for i, want := range []float64{-0.25, 2} { // the edge between the group's two takes nothing
		wrong := func(l table.Load) bool { return !near(l.Value, want) }
		if loads := m.Cases[i].Loads; len(loads) != 4 || slices.ContainsFunc(loads, wrong) {
			t.Errorf("case %d has loads %v", i, loads)
		}
	}
	if len(m.Supports) != 8 || m.Elements[3].Frozen != table.FrozenSolid || m.Elements[4].Frozen != table.NotFrozen {
		t.Errorf("got supports %v and elements %+v", m.Supports, m.Elements[3:5])
	}
	for e, want := range map[int][2]float64{0: {5, 2}, 1: {5, 1}, 3: {1, 2}, 4: {1, 1}} {
		got := m.Materials[m.Elements[e].Material]
		if [2]float64{got.Young, got.Thickness} != want || !near(m.Elements[e].Volume, want[1]) {
			t.Errorf("element %d has %+v", e, got)
		}
	}
	refused(t, onPart(t, p, "load.0.group=tip"),
		`load.0.group "tip" is not in the mesh file; its groups are "Wall", "ends", "first"`)
}

// deck is a part with a material, supports and two steps of its own.
func deck(t *testing.T, overrides ...string) Input {
	p := partOf(table.Quad4)
	p.Materials = []table.Material{
		{Name: "spare", Law: table.PlaneStrain, Young: 1, Thickness: 1},
		{Name: "steel", Law: table.PlaneStrain, Young: 200, Poisson: 0.25, Thickness: 2},
	}
	for e := range p.Elements {
		p.Elements[e].Material = 1
	}
	for _, node := range nodesWhere(p, func(x point) bool { return x[0] == 0 }) {
		p.Fixed = append(p.Fixed, part.Fixed{Node: node}, part.Fixed{Node: node, Axis: 1})
	}
	tip, below := nodeAt(p, point{4, 3}), nodeAt(p, point{4, 2})
	p.Cases = []part.Case{
		{Name: "Step-1", Forces: []part.Force{{Node: tip, Axis: 1, Value: -1}, {Node: tip, Axis: 1, Value: -2}}},
		{Name: "wind", Pressures: []part.Pressure{
			{Element: 11, Corners: []int32{tip, below}, Value: 5, Traction: point{0, 7}},
		}},
	}
	return with(t, Input{Part: p}, `mesh.file = "part.inp"`, overrides...)
}

func TestADeckNeedsNoProblemFile(t *testing.T) {
	in := deck(t)
	out := build(t, in)
	m, p := out.Mesh, out.Problem
	if !slices.Equal(m.Materials, in.Part.Materials[1:]) || len(m.Supports) != 8 ||
		len(m.Cases) != 2 || m.Cases[0].Loads[0].Value != -3 {
		t.Errorf("got %+v, %v, %+v", m.Materials, m.Supports, m.Cases)
	}
	if p.Material.Young != nil || p.Material.Poisson != nil || p.Mesh.Thickness != nil || p.Model.Plane != "" {
		t.Errorf("the problem claims a material:\n%s", p.TOML())
	}
	m.Cases = m.Cases[1:]
	if x, y := integrate(m, 0, constant), integrate(m, 1, constant); !near(x, -10) || !near(y, 14) {
		t.Errorf("the pressure and traction add up to %g, %g", x, y)
	}
}

func TestAProblemFileChangesADeck(t *testing.T) {
	out := build(t, deck(t, "material.young=70", "model.plane=stress",
		"load={at=[4,3],force=[0,-4],case=step-1}", "load_weights.wind=0"))
	m := out.Mesh
	if m.Materials[0] != (table.Material{Name: "steel", Law: table.PlaneStress, Young: 70, Poisson: 0.25, Thickness: 2}) ||
		len(m.Cases) != 1 || m.Cases[0].Loads[0].Value != -7 {
		t.Errorf("got %+v and %+v", m.Materials, m.Cases)
	}
	mentions(t, out.Notes, "loads add to the mesh file's")

	m = build(t, deck(t, "mesh.ignore=loads,materials", "load={at=[4,3],force=[0,-4]}")).Mesh
	if m.Materials[0] != (table.Material{Name: "default", Law: table.PlaneStrain, Young: 1, Poisson: 0.3, Thickness: 1}) ||
		len(m.Cases) != 1 || m.Cases[0].Loads[0].Value != -4 {
		t.Errorf("got %+v and %+v", m.Materials, m.Cases)
	}
	out = build(t, deck(t, "model.physics=heat", "support={at=[0,0]}", "load={at=[4,3],heat=1}"))
	mentions(t, out.Notes, "only its geometry and sets are used")
	if len(out.Mesh.Supports) != 1 || out.Mesh.Materials[0].Law != table.Conduction {
		t.Errorf("got %v and %+v", out.Mesh.Supports, out.Mesh.Materials)
	}
}

func TestAThermalDeck(t *testing.T) {
	in := deck(t, "update.keep_loaded=false")
	in.Part.Materials = []table.Material{{Law: table.Conduction}, {Law: table.Conduction, Conductivity: 3, Thickness: 2}}
	in.Part.Cases = []part.Case{{
		Name:      "on",
		Pressures: []part.Pressure{{Element: 11, Corners: in.Part.Cases[1].Pressures[0].Corners, Value: 5}},
		Sources:   []part.Source{{Element: 7, Value: 100}},
	}}
	if m := build(t, in).Mesh; len(m.Supports) != 4 || !near(integrate(m, 0, constant), 210) {
		t.Errorf("got %v and %+v", m.Supports, m.Cases)
	}
}

func TestBadDecksAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*part.Part){
		"element 102 at [0.5, 2.5] has no material":            func(p *part.Part) { p.Elements[2].Material = -1 },
		"out of the model's plane":                             func(p *part.Part) { p.Cases[0].Forces[0].Axis = 2 },
		`load case "wind" is zero`:                             func(p *part.Part) { p.Cases[1].Pressures = nil },
		"presses on a side that element 100":                   func(p *part.Part) { p.Cases[1].Pressures[0].Element = 0 },
		`"Step-1" loads node 119, which belongs to no element`: func(p *part.Part) { p.Elements = p.Elements[:11] },
	} {
		in := deck(t)
		spoil(in.Part)
		refused(t, in, want)
	}
}
