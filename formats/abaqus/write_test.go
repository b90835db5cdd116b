package abaqus

import (
	"errors"
	"io"
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"fvsa/formats/part"
	"fvsa/formats/table"
)

// drawn is a grid of squares from a picture, with # for solid. Its top left
// edge is clamped, and the corner right of that is loaded.
func drawn(rows ...string) (*table.Mesh, []bool) {
	width := int32(len(rows[0]) + 1)
	mesh := &table.Mesh{
		Materials: []table.Material{{Name: "steel", Law: table.PlaneStrain, Young: 210e3, Poisson: 0.3, Thickness: 2}},
		Supports:  []int32{0, 1, 2 * width, 2*width + 1},
		Cases:     []table.LoadCase{{Name: "down", Weight: 1, Loads: []table.Load{{Dof: 3, Value: -1.5}}}},
	}
	for i := range width * int32(len(rows)+1) {
		position := [3]float64{float64(i % width), float64(-i / width)}
		mesh.Nodes = append(mesh.Nodes, table.Node{Position: position, Tag: int64(i)})
	}
	var solid []bool
	for y, row := range rows {
		for x, mark := range row {
			n := int32(y)*width + int32(x)
			mesh.Elements = append(mesh.Elements,
				table.Element{Kind: table.Quad4, Nodes: []int32{n + width, n + width + 1, n + 1, n}, Tag: int64(len(solid))})
			solid = append(solid, mark == '#')
		}
	}
	return mesh, solid
}

func roundTrip(t *testing.T, mesh *table.Mesh, solid []bool) (*part.Part, []string) {
	t.Helper()
	var deck strings.Builder
	notes, err := Write(&deck, mesh, solid)
	if err != nil {
		t.Fatal(err)
	}
	return must(t)(readText(deck.String())), notes
}

func elementTags(p *part.Part) (tags []int64) {
	for _, e := range p.Elements {
		tags = append(tags, e.Tag)
	}
	return tags
}

func TestWriteReadsBack(t *testing.T) {
	mesh, solid := drawn("##.")
	side := table.LoadCase{Name: "side", Loads: []table.Load{{Dof: 4, Value: 2}, {Dof: 6, Value: 1}}}
	mesh.Cases = append(mesh.Cases, side)
	p, notes := roundTrip(t, mesh, solid)
	same(t, "elements", elementTags(p), []int64{1, 2})
	same(t, "last node", p.Nodes[5], table.Node{Position: [3]float64{2, -1}, Tag: 7})
	same(t, "materials", p.Materials, mesh.Materials)
	same(t, "supports", supports(p), "1x 1y 5x 5y")
	same(t, "loads", loads(p), "down: 2y=-1.5; side: 3x=2")
	same(t, "notes", notes,
		[]string{`nodal loads left out of the case "side", as no supported solid lies under them: 1 of 2`})
}

func TestWriteConduction(t *testing.T) {
	mesh, solid := drawn("#.", ".#")
	mesh.Materials[0] = table.Material{Name: "copper", Law: table.Conduction, Conductivity: 400, Thickness: 1}
	mesh.Supports = []int32{0}
	p, notes := roundTrip(t, mesh, solid)
	noted(t, notes, "for Abaqus, change")
	same(t, "elements, as heat crosses a hinge", elementTags(p), []int64{1, 4})
	same(t, "materials", p.Materials, mesh.Materials)
	same(t, "supports and loads", supports(p)+"; "+loads(p), "1x; down: 4x=-1.5")
}

func TestWriteLeavesOutLoosePieces(t *testing.T) {
	mesh, solid := drawn(
		"###...#",
		"#..#...",
		"###.#..",
		".....#.")
	p, notes := roundTrip(t, mesh, solid)
	same(t, "elements", elementTags(p), []int64{1, 2, 3, 8, 11, 15, 16, 17})
	noted(t, notes, "they reach no support: 1")
	noted(t, notes, "on a hinge: 2")

	mesh, solid = drawn(".#")
	_, err := Write(io.Discard, mesh, solid)
	refused(t, err, "reaches a support")
}

func TestWriteKeepsTagsThatFit(t *testing.T) {
	mesh, solid := drawn("##")
	mesh.Elements[0].Tag, mesh.Elements[1].Tag = 70, 8
	mesh.Nodes[0].Tag = 1 << 40
	p, notes := roundTrip(t, mesh, solid)
	same(t, "elements", elementTags(p), []int64{70, 8})
	same(t, "first node", p.Nodes[0].Tag, 1)
	noted(t, notes, "each node is numbered by its id plus 1")
}

func TestNamesStayNames(t *testing.T) {
	mesh, solid := drawn("#")
	mesh.Materials[0].Name = "x, INPUT=secret\n*PLASTIC"
	for _, name := range []string{"DOWN", "down_2", "", "7", "Böe\n*END STEP", strings.Repeat("n", 200)} {
		mesh.Cases = append(mesh.Cases, table.LoadCase{Name: name, Loads: mesh.Cases[0].Loads})
	}
	p, _ := roundTrip(t, mesh, solid)
	names := []string{p.Materials[0].Name}
	for _, c := range p.Cases {
		names = append(names, c.Name)
	}
	same(t, "names", names, []string{
		"x_INPUT_secret_PLASTIC", "down", "DOWN_2", "down_2_3", "Case", "Case7", "B_e_END_STEP", strings.Repeat("n", 60),
	})
}

func TestNumbersFitTheirField(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.Float64Range(-1e300, 1e300).Draw(t, "x")
		text := numbers(x)
		if back, err := strconv.ParseFloat(text, 64); err != nil || len(text) > 20 || math.Abs(back-x) > 1e-12*math.Abs(x) {
			t.Fatalf("%v is written as %s", x, text)
		}
	})
}

func TestWriteReportsAFailingWriter(t *testing.T) {
	_, closed := io.Pipe()
	closed.Close()
	mesh, solid := drawn("#")
	if _, err := Write(closed, mesh, solid); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}
