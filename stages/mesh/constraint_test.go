package mesh

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/part"
	"fvsa/formats/table"
	"fvsa/internal/refcell"
)

func TestLinksCarryTheForceAndTheMoment(t *testing.T) {
	for _, link := range []string{"rigid", "distributing"} {
		load := "load.0={box=[[4,0,0],[4,3,2]],force=[1,2,3],moment=[4,5,6],point=[7,-1,2],link=" + link + "}"
		m := build(t, onGrid(t, block, load)).Mesh
		var force, moment r3.Vec
		for _, load := range m.Cases[0].Loads {
			f := r3.Scale(load.Value, unitAxes[load.Dof%3])
			lever := r3.Sub(vec(m.Nodes[load.Dof/3].Position), r3.Vec{X: 7, Y: -1, Z: 2})
			force, moment = r3.Add(force, f), r3.Add(moment, r3.Cross(lever, f))
		}
		got := []float64{force.X, force.Y, force.Z, moment.X, moment.Y, moment.Z}
		if !floats.EqualApprox(got, []float64{1, 2, 3, 4, 5, 6}, 1e-10) {
			t.Errorf("%s: the nodal loads add up to %v", link, got)
		}
	}
}

func TestSupportsWithValuesAndCasesMakeLoadCases(t *testing.T) {
	m := build(t, onGrid(t, plate, "support.1={at=[20,0],fix=[y],displacement=[0,-2],case=press}")).Mesh
	if len(m.Cases) != 2 || m.Cases[0].Constraints != nil || m.Cases[1].Name != "press" ||
		m.Cases[1].Constraints[0].Value != -2 {
		t.Errorf("cases %+v", m.Cases)
	}
	if m := build(t, onGrid(t, plate, "material.density=3")).Mesh; m.Materials[0].Density != 0 {
		t.Error("a density that no load uses is in the tables")
	}
}

func TestBadSupportsAndLoadsAreRefused(t *testing.T) {
	for want, overrides := range map[string][]string{
		"has no density":               {"load.1={gravity=[0,-1]}"},
		"gravity has 3 components":     {"load.1={gravity=[0,-1,0]}"},
		"at two different values":      {"support.1={at=[0,0],displacement=[1,0]}"},
		"which its fix leaves free":    {"support.1={at=[20,0],fix=[x],displacement=[0,1]}"},
		`support.1.case is "wind"`:     {"support.1={at=[20,0],case=wind}"},
		`case "b" leave the mesh free`: {"support.0.case=default", "load.1={at=[20,0],force=[1,0],case=b}"},
		"that motion moves no node":    {"load.0.link=rigid", "load.0.moment=1"},
		"moment has 2 components":      {"load.0.link=rigid", "load.0.moment=[1,2]"},
		"is not axisymmetric":          {"model.plane=axisymmetric", "material.density=1", "load.1={gravity=[1,0]}"},
		"free to translate in y":       {"model.plane=axisymmetric", "support.0.fix=[x]"},
	} {
		refused(t, onGrid(t, plate, overrides...), want)
	}
}

// twoPlates has a second plate, shifted along x, that shares no node with the first.
func twoPlates(shift float64) *part.Part {
	p, other := partOf(table.Quad4), partOf(table.Quad4)
	for _, node := range other.Nodes {
		node.Position[0], node.Tag = node.Position[0]+shift, node.Tag+100
		p.Nodes = append(p.Nodes, node)
	}
	for _, e := range other.Elements {
		for a := range e.Nodes {
			e.Nodes[a] += int32(len(other.Nodes))
		}
		e.Tag += 100
		p.Elements = append(p.Elements, e)
	}
	return p
}

func TestPartsThatTouchOrOverlapGetAWarning(t *testing.T) {
	for shift, want := range map[float64]bool{4: true, 3.5: true, 4.5: false} {
		out := build(t, onPart(t, twoPlates(shift), "support.1={box=[[6,0],[9,0]]}"))
		if got := strings.Contains(strings.Join(out.Warnings, ""), "touch or overlap"); got != want {
			t.Errorf("shifted by %g: warnings %q", shift, out.Warnings)
		}
	}
}

func TestConstraintsHoldOnlyWhatTheyJoin(t *testing.T) {
	p := twoPlates(4)
	corners := nodesWhere(p, func(x point) bool { return x == point{4, 0} })
	for axis := range 2 {
		p.Equations = append(p.Equations, part.Equation{
			{Node: corners[1], Axis: axis, Coefficient: 1}, {Node: corners[0], Axis: axis, Coefficient: -1},
		})
	}
	refused(t, onPart(t, p), "free to rotate about [4, 0] at element 200")

	p.Equations, p.Ties = nil, []part.Tie{{Name: "joint", Gap: 0.01, Margin: 0.01}}
	for e, element := range p.Elements[9:12] {
		p.Ties[0].Sides = append(p.Ties[0].Sides, part.Side{Element: int32(9 + e), Corners: element.Nodes[1:3]})
		p.Ties[0].Nodes = append(p.Ties[0].Nodes, p.Elements[12+e].Nodes[0], p.Elements[12+e].Nodes[1])
	}
	out := build(t, onPart(t, p))
	mentions(t, out.Notes, `the tie "joint" leaves 3 of its 6 nodes free`)
	if len(out.Mesh.Constraints) != 6 || out.Warnings != nil {
		t.Errorf("constraints %v, warnings %q", out.Mesh.Constraints, out.Warnings)
	}
}

func TestAnElementListedTwiceIsRefusedByBothTags(t *testing.T) {
	p := partOf(table.Hex8)
	p.Elements = append(p.Elements, part.Element{Kind: table.Hex8, Tag: 7, Material: -1,
		Nodes: pick(p.Elements[3].Nodes, []int{1, 2, 3, 0, 5, 6, 7, 4})})
	refused(t, onPart(t, p), "element 103 at [0.5, 1.5, 1.5] and element 7 have the same nodes")
}

func TestAFoldFromACurvedEdgeBlamesTheMidSideNodes(t *testing.T) {
	p := partOf(table.Tri6)
	p.Nodes[p.Elements[0].Nodes[3]].Position[1] += 0.9
	refused(t, onPart(t, p), "by its mid-side nodes")
}

func TestCollapsedElementsBecomeTheKindsThatTheyForm(t *testing.T) {
	for _, c := range []struct {
		from, to table.Kind
		corners  []int
	}{
		{table.Quad4, table.Tri3, []int{0, 1, 2, 2}}, {table.Quad8, table.Tri6, []int{0, 1, 2, 0}},
		{table.Hex8, table.Wedge6, []int{0, 1, 1, 2, 3, 4, 4, 5}},
		{table.Hex20, table.Wedge15, []int{0, 3, 4, 1, 2, 5, 5, 2}},
		{table.Hex8, table.Pyramid5, []int{0, 1, 2, 3, 4, 4, 4, 4}}, {table.Hex8, table.Tet4, []int{0, 1, 2, 2, 3, 3, 3, 3}},
	} {
		p := partOf(c.to)
		want, to := energy(build(t, onPart(t, p)).Mesh), refcell.Of(c.to)
		for i := range p.Elements {
			e, places := &p.Elements[i], slices.Clone(c.corners)
			for _, ends := range refcell.Of(c.from).Middles {
				a, b := c.corners[ends[0]], c.corners[ends[1]]
				middle := slices.IndexFunc(to.Middles, func(m []int) bool {
					return m[0] == min(a, b) && m[1] == max(a, b) ||
						m[1] == min(a, b) && m[0] == max(a, b)
				})
				if middle >= 0 {
					a = to.Corners + middle
				}
				places = append(places, a)
			}
			e.Kind, e.Nodes = c.from, pick(e.Nodes, places)
		}
		m := build(t, onPart(t, p)).Mesh
		if got := energy(m); m.Elements[0].Kind != c.to || math.Abs(got/want-1) > 1e-12 {
			t.Errorf("%s as %s: got %s with the energy %v, want %v", c.to, c.from, m.Elements[0].Kind, got, want)
		}
	}
}
