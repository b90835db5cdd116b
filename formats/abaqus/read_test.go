package abaqus

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fvsa/formats/internal/parttest"
	"fvsa/formats/part"
	"fvsa/formats/table"
	"fvsa/internal/fault"
)

func TestPlainDeck(t *testing.T) {
	p := must(t)(readText(plate + pull))
	same(t, "summary", parttest.Summary(p), "6 nodes, 2 elements; all: 6/0/0; body: 6/0/2; left: 2/0/0")
	same(t, "node", p.Nodes[5], table.Node{Position: [3]float64{2, 1}, Tag: 6})
	same(t, "element", p.Elements[1], part.Element{Kind: table.Quad4, Tag: 2, Nodes: []int32{1, 2, 5, 4}})
	same(t, "materials", p.Materials,
		[]table.Material{{Name: "steel", Law: table.PlaneStress, Young: 200, Poisson: 0.25, Thickness: 0.5}})
	same(t, "supports", supports(p), "1x 1y 4x 4y")
	same(t, "loads", loads(p), "Step-1: 6x=3")
	same(t, "notes", p.Notes, nil)
}

func TestSpellingsOfThePlainDeck(t *testing.T) {
	want := must(t)(readText(plate + pull))
	for name, text := range map[string]string{
		"lower case":       strings.ToLower(plate + pull),
		"trailing commas":  edit(t, plate+pull, "\n", ",\n"),
		"CRLF and a mark":  "\ufeff" + edit(t, plate+pull, "\n", "\r\n"),
		"spaces":           edit(t, plate+pull, "\n", " \n\n\t", ",", " ,\t", "=", " = ", "SOLID SECTION", "SolidSection"),
		"comments":         "a title\n" + edit(t, plate+pull, "\n", "\n** *CONTACT PAIR\n"),
		"continued":        edit(t, plate+pull, "CPS4, ", "CPS4,\n", "1, 1, 2,", "1, 1,\n2,\n", "3, 6, 5", "3\n6, 5"),
		"generate":         edit(t, plate+pull, "left\n1, 4", "left,\nGENERATE\n1, 4, 3"),
		"generate, gaps":   edit(t, plate+pull, "left\n1, 4", "left, GENERATE\n1, 9000000000000, 3"),
		"repeated set":     edit(t, plate+pull, "left\n1, 4", "left\n4, 4\n*NSET, NSET=LEFT\n1"),
		"Fortran numbers":  edit(t, plate+pull, "200, 0.25", "2.D2, +.25", "4, 0, 1", "4, , 1."),
		"bare exponents":   edit(t, plate+pull, "200, 0.25", "2.0+2, 2.5-1"),
		"normals":          edit(t, plate+pull, "6, 2, 1\n", "6, 2, 1, 0, 0, 0, 1\n"),
		"named support":    edit(t, plate+pull, "left, 1, 2", "left, Encastre"),
		"symmetries":       edit(t, plate+pull, "left, 1, 2", "left, XSYMM\nleft, xasymm\nall, ZSYMM"),
		"dofs to 6":        edit(t, plate+pull, "left, 1, 2", "left, 1, 6, 0."),
		"no step":          plate + "*CLOAD\n6, 1, 3\n",
		"only its end":     plate + "*CLOAD\n6, 1, 3\n*END STEP\n",
		"load before step": plate + "*CLOAD\n6, 1, 3\n*STEP\n*STATIC\n*END STEP\n",
		"output requests":  plate + edit(t, pull, "*END", "*NODE PRINT, NSET=all\nU\n*EL FILE\nS, E\n*END"),
		"nodes last":       plate[strings.Index(plate, "*ELEMENT"):] + pull + plate[:strings.Index(plate, "*ELEMENT")],
		"off the plane":    edit(t, plate+pull, ", 0\n", ", 0, 7\n", ", 1\n", ", 1, 7\n"),
		"part": "*PART, NAME=p\n" + edit(t, plate+pull, "*MATERIAL, NAME=steel\n*ELASTIC\n200, 0.25\n", "", "*BOUNDARY\nleft",
			"*END PART\n*INSTANCE, NAME=i, PART=p\n*END INSTANCE\n"+
				"*MATERIAL, NAME=steel\n*ELASTIC\n200, 0.25\n*BOUNDARY\nI.left",
			"6, 1, 3", "i.6, 1, 3"),
	} {
		t.Run(name, func(t *testing.T) { same(t, "part", must(t)(readText(text)), want) })
	}
}

func TestSetsOfSets(t *testing.T) {
	p := must(t)(readText(plate +
		"*NSET, NSET=more\nLEFT, 2\n*ELSET, ELSET=tip\n2\n*ELSET, ELSET=both\ntip, 1, tip\n*NSET, NSET=near, ELSET=tip\n" +
		"*SURFACE, NAME=top\nboth, S3\n2, S3\n*SURFACE, NAME=spot, TYPE=NODE\nleft, 1."))
	same(t, "groups", parttest.Summary(p), "6 nodes, 2 elements; all: 6/0/0; body: 6/0/2; both: 6/0/2; left: 2/0/0; "+
		"more: 3/0/0; near: 4/0/0; spot: 2/0/0; tip: 4/0/1; top: 3/2/0")
}

func TestStepsCarryLoadsOver(t *testing.T) {
	p := must(t)(readText(plate + "*SURFACE, NAME=end\n2, S2\n" + step("") +
		step("*CLOAD\n6, 1, 1\n6, 1, 2\n3, 2, 5\n*DLOAD\n1, P3, 7") + // adds up within a step
		step("*CLOAD\n6, 1, 4\n*DSLOAD\nend, P, 8") + // replaces one, keeps the rest
		step("*CLOAD, OP=NEW\n5, 2, 1\n*CLOAD, OP=NEW\n5, 1, 2\n*DSLOAD\nend, P, 0") + // drops only earlier forces
		step("*DLOAD, OP=NEW\n*BOUNDARY, OP=NEW\nleft, 1\n*BOUNDARY, OP=NEW\nleft, 2")))
	same(t, "loads", loads(p), "Step-2: 3y=5 6x=3 1[5 4]=7; Step-3: 3y=5 6x=4 1[5 4]=7 2[3 6]=8; "+
		"Step-4: 5x=2 5y=1 1[5 4]=7; Step-5: 5x=2 5y=1")
	noted(t, p.Notes, `"Step-1" has no loads`)
}

func TestSectionsAndTypes(t *testing.T) {
	p := must(t)(readText(edit(t, plate, "CPS4", "CPE4R", "2, 2, 3, 6, 5", "*ELEMENT, TYPE=CPE3, ELSET=tip\n2, 2, 3, 6") +
		"*SOLID SECTION, ELSET=tip, MATERIAL=STEEL\n"))
	steel := table.Material{Name: "steel", Law: table.PlaneStrain, Young: 200, Poisson: 0.25, Thickness: 0.5}
	thick := steel
	thick.Thickness = 1
	same(t, "materials", p.Materials, []table.Material{steel, thick})
	same(t, "second element", p.Elements[1], part.Element{Kind: table.Tri3, Tag: 2, Nodes: []int32{1, 2, 5}, Material: 1})
	same(t, "first element's formulation", p.Elements[0].Formulation, "reduced_calculix")
	noted(t, p.Notes, "CPE4R elements are built as CalculiX builds them")

	bare := must(t)(readText(edit(t, plate[:strings.Index(plate, "*MATERIAL")], "CPS4", "CPE4")))
	same(t, "implied law", bare.Law, table.PlaneStrain)
}

// shell is the plate with its y axis along the deck's (0, y, z).
func shell(t *testing.T, y, z float64) string {
	return edit(t, plate, "CPS4", "S4R", "SOLID", "SHELL",
		", 1\n", fmt.Sprintf(", %g, %g\n", y, z), "left, 1, 2", "left, 1, 6")
}

func TestFlatShells(t *testing.T) {
	for _, axis := range [][2]float64{{1, 0}, {0, 1}, {0.6, 0.8}} {
		y, z := axis[0], axis[1]
		p := must(t)(readText(shell(t, y, z) + fmt.Sprintf("*SURFACE, NAME=end\n2, E2\n*BOUNDARY\n3, 1\n"+
			"*CLOAD\n6, 2, %g\n6, 3, %g\n*DLOAD\n1, EDNOR3, 2\n*DSLOAD\nend, EDLD, 3, 1, 0, 0", 5*y, 5*z)))
		if x := p.Nodes[5].Position; math.Hypot(x[0]-2, x[1]-1) > 1e-15 || x[2] != 0 {
			t.Errorf("%v: node 6 is at %v", axis, x)
		}
		same(t, "law", p.Materials[0].Law, table.PlaneStress)
		same(t, "supports", supports(p), "1x 1y 3x 4x 4y")
		same(t, "loads", loads(p), "Step-1: 6y=5 1[5 4]=4 2[3 6]=0+[6 0 0]")
		noted(t, p.Notes, "S4R shells are flat")
		if z != 0 {
			noted(t, p.Notes, "turned into the xy plane")
		}
	}
	for tail, want := range map[string]string{
		"*CLOAD\n6, 2, 1":    "the load on node 6 acts out of the plane",
		"*CLOAD\n6, 5, 1":    "degree of freedom 5 is not supported",
		"*DLOAD\nbody, P, 1": "a shell, acts out of its plane",
		"*BOUNDARY\n3, 2":    "node 3 is held at a slant",
		"*NODE\n7, 3, 0, 1\n*ELEMENT, TYPE=S3, ELSET=body\n3, 3, 7, 6": "the mesh is not flat",
		"*SHELL SECTION, ELSET=body, MATERIAL=steel, OFFSET=0.5\n1":    "OFFSET is not supported",
		"*SHELL SECTION, ELSET=body, MATERIAL=steel":                   "needs a thickness",
	} {
		_, err := readText(shell(t, 0.6, 0.8) + tail)
		refused(t, err, want)
	}
}

func TestHeatTransfer(t *testing.T) {
	for _, family := range []string{"CPS4", "DC2D4"} {
		text := edit(t, plate, "CPS4", family, "*ELASTIC\n200, 0.25", "*CONDUCTIVITY\n40",
			"left, 1, 2", "left, 11, 11, 20\nall, 1, 3") +
			"*INITIAL CONDITIONS, TYPE=TEMPERATURE\nall, 20\n*SURFACE, NAME=top\n1, S3\n*STEP\n*HEAT TRANSFER, STEADY STATE\n" +
			"*CFLUX\n6, 11, 2\n3, , 1\n*DFLUX\nbody, BF, 3\n2, S2, 4\n*DSFLUX\ntop, S, 5\n*END STEP\n"
		p := must(t)(readText(text))
		same(t, "materials", p.Materials,
			[]table.Material{{Name: "steel", Law: table.Conduction, Conductivity: 40, Thickness: 0.5}})
		same(t, "supports", supports(p), "1x 4x")
		same(t, "loads", loads(p), "Step-1: 3x=1 6x=2 1[5 4]=5 2[3 6]=4 1=3 2=3")
		noted(t, p.Notes, "measured from the 20")

		two := must(t)(readText(edit(t, text, "all, 1, 3", "3, 11, 11, 80")))
		same(t, "absolute temperatures", two.Fixed, []part.Fixed{{Value: 20}, {Node: 2, Value: 80}, {Node: 3, Value: 20}})
		_, err := readText(edit(t, text, ", STEADY STATE", ""))
		refused(t, err, "transient")
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range [][3]string{
		{"*BOUNDARY", "*Contact Pair, interaction=a\n*BOUNDARY", "a.inp:18: *CONTACT PAIR is not supported"},
		{"*BOUNDARY", "*MPC\n*BOUNDARY", "a.inp:18: *MPC is not"},
		{"*SOLID", "*PLASTIC\n1, 0\n*SOLID", "a.inp:16: *PLASTIC is not"},
		{"*STATIC", "*BUCKLE", "a.inp:21: *BUCKLE is not"},
		{"*STATIC", "*FREQUENCY\n0", "*FREQUENCY asks for 0 modes"},
		{"*STATIC", "*STATIC, RIKS", "*STATIC with RIKS is not"},
		{"*STATIC", "*STATIC\n*CFLUX", "both *STATIC and *CFLUX"},
		{"*STEP", "*STEP, NLGEOM", "a.inp:20: *STEP with NLGEOM is not"},
		{"*STEP", "*STEP, nlgeom=YES", "NLGEOM=YES"},
		{"*CLOAD", "*CLOAD, AMPLITUDE=ramp", "AMPLITUDE=RAMP"},
		{"*ELASTIC", "*ELASTIC, TYPE=TRACTION", "TYPE=TRACTION"},
		{"*NODE,", "*SYSTEM\n1, 0, 0\n*NODE,", "a.inp:2: *SYSTEM"},
		{"*NODE,", "*NODE, SYSTEM=C,", "SYSTEM=C"},
		{"*NODE,", "*PART, NAME=p\n*NODE,", "a.inp:1: *PART is never closed"},
		{"*NODE,", "*PART, NAME=p\n*END PART\n*INSTANCE, NAME=a, PART=p\n*END INSTANCE\n" +
			"*INSTANCE, NAME=A, PART=p\n*NODE,", "a.inp:5: two instances are named"},
		{"CPS4", "CGAX4", "a.inp:8: the element type CGAX4"},
		{"CPS4", "C3D20R", "C3D20R"},
		{"CPS4", "CPS4T", "CPS4T"},
		{"CPS4", "DC2D4", "a.inp:21: *STATIC needs elements that carry stress"},
		{"2, 3, 6, 5", "2, 3, 6", "element 2 does not have the 4 nodes"},
		{"1, 2, 5, 4", "1, 2, 5", "element 1 does not have the 4 nodes"},
		{"2, 3, 6, 5", "2, 3, 9, 5", "a.inp:10: node 9 is not defined"},
		{"2, 2, 3", "1, 2, 3", "element 1 is defined twice"},
		{"5, 1, 1", "4, 1, 1", "node 4 is defined twice"},
		{"5, 1, 1", "5, 1,0, 1,0", "decimal comma"},
		{"5, 1, 1", "5, NaN, 1", `a.inp:6: expected a finite number, found "NaN"`},
		{"5, 1, 1", "5 1 1", "separate values with commas"},
		{"left\n1, 4", "left, GENERATE\n4, 1", "GENERATE needs"},
		{"left\n1, 4", "left\nleft", `the node set "left" is not defined`},
		{"left, 1, 2", "lift, 1, 2", `a.inp:19: the node set "lift" is not defined; those known here are [ALL, LEFT]`},
		{"left, 1, 2", "left, 8", "degrees of freedom 8 to 8"},
		{"200, 0.25", "200, 0.25, 0\n100, 0.25, 500", "cannot depend on temperature"},
		{"200, 0.25", "200, 0.7", "Poisson's ratio between"},
		{"*ELASTIC\n200, 0.25\n", "", `a.inp:13: the material "steel" has no *ELASTIC`},
		{"MATERIAL=steel", "MATERIAL=wood", `the material "wood" is not defined`},
		{"\n0.5\n", "\n-1\n", "thickness must be positive"},
		{"2, 2, 3", "*ELEMENT, TYPE=CPS4\n2, 2, 3", "element 2 has no material"},
		{"*NSET", "*ELEMENT, TYPE=T2D2, ELSET=body\n3, 1, 6\n*NSET", "gives stiffness to element 3, a T2D2"},
		{"6, 1, 3", "6, 3, 3", "out of the plane"},
		{"6, 1, 3", "6, 1", "needs a node or set"},
		{"6, 1, 3", "7, 1, 3\n*NODE\n7, 9, 9", "node 7 is loaded but belongs to no element"},
		{"6, 1, 3", "*DLOAD\nbody, HP2, 9.81, 0, -1", "a.inp:24: *DLOAD of type HP2"},
		{"6, 1, 3", "*DLOAD\n2, P5, 1", "numbered from 1 to 4"},
		{"6, 1, 3", "*DSLOAD\nend, P, 1", `surface "end" is not defined`},
		{"*END STEP", "*END STEP\n*STEP, NAME=Step-1\n*END STEP", "two steps or load cases are named"},
		{plate + pull, "solid bracket", "a.inp: the deck has no plane or solid elements"},
	} {
		_, err := readText(edit(t, plate+pull, c[0], c[1]))
		refused(t, err, c[2])
	}
}

func TestDeckInTheStyleOfCAE(t *testing.T) {
	p := must(t)(Read("testdata/cae.inp", os.ReadFile))
	same(t, "groups", parttest.Summary(p),
		"12 nodes, 2 elements; Bar A-1.Set-1: 12/0/2; Tip: 8/0/1; End: 4/1/0; Set-1: 4/0/1")
	same(t, "material", p.Materials[0].Name, "Mild, steel")
	same(t, "placed node", fmt.Sprintf("%.9g", p.Nodes[11].Position), "[9 2 1]")
	same(t, "supports", supports(p), "1x 1y 1z 4x 4y 4z 7x 7y 7z 10x 10y 10z")
	same(t, "loads", loads(p), "Pull: 2[3 6 12 9]=-5; Shear: 12x=1 2[3 6 12 9]=0+[6 0 8]; "+
		"Poke: 3z=2 12x=1; Pull again: 2[3 6 12 9]=-5")
}

func TestDeckInTheStyleOfFreeCAD(t *testing.T) {
	p := must(t)(Read("testdata/freecad.inp", os.ReadFile))
	same(t, "supports", len(p.Fixed), 18)
	same(t, "loads", loads(p), "Step-1: 4z=-250 25[2 3 4]=1.5")
	same(t, "notes", p.Notes, nil)
}

// The deck is ../gmsh/testdata/plate.geo, meshed by Gmsh with -order 2.
func TestDeckFromGmsh(t *testing.T) {
	p := must(t)(Read("testdata/gmsh.inp", os.ReadFile))
	same(t, "elements", len(p.Elements), 12)
	edge := p.Groups[slices.IndexFunc(p.Groups, func(g part.Group) bool { return g.Name == "left_edge" })]
	same(t, "facets", len(edge.Facets), 2)
	for _, facet := range edge.Facets {
		y := func(a int) float64 { return p.Nodes[facet[a]].Position[1] }
		if math.Abs(y(0)+y(1)-2*y(2)) > 1e-9 {
			t.Errorf("the middle of %v is not last", facet)
		}
	}
}

func TestIncompleteDecks(t *testing.T) {
	for name, want := range map[string]string{
		"mesh-only.inp": "7 nodes, 3 elements; Tip: 3/0/1; web: 6/0/2; fixed: ; loads: ",
		"no-step.inp": "4 nodes, 2 elements; Eall: 4/0/2; Nall: 4/0/0; wall: 2/0/0; " +
			"fixed: 1x 1y 4x 4y; loads: Step-1: 3y=-25",
	} {
		data, err := os.ReadFile("testdata/" + name)
		if err != nil {
			t.Fatal(err)
		}
		for _, lineEnd := range []string{"\n", " \r\n"} {
			p := must(t)(readText(edit(t, string(data), "\n", lineEnd)))
			same(t, name, fmt.Sprintf("%s; fixed: %s; loads: %s", parttest.Summary(p), supports(p), loads(p)), want)
		}
	}
}

func TestUnknownTypeInAnInstanceIsNamed(t *testing.T) {
	_, err := readText(`*Part, name=Empty
*End Part
*Assembly, name=Assembly
*Instance, name=Empty-1, part=Empty
*Node
1, 0., 0.
2, 1., 0.
3, 0., 1.
*Element, type=MYTRIANGLE
1, 1, 2, 3
*End Instance
*End Assembly
`)
	refused(t, err, "MYTRIANGLE")
}

func FuzzRead(f *testing.F) {
	f.Add(plate + pull)
	f.Add(strings.NewReplacer("CPS4", "S4", "SOLID", "SHELL").Replace(plate) +
		"*SURFACE, NAME=s\n2, E2\n*DSLOAD\ns, EDLD, 1, 1, 0, 0")
	f.Add(strings.NewReplacer("ELASTIC", "CONDUCTIVITY", "left, 1, 2", "left, 11").Replace(plate) +
		"*DFLUX\nbody, BF, 1\n*INCLUDE, INPUT=b")
	f.Add(plate + "*SURFACE, NAME=s\n2, S2\n*NODE\n9, 3, 0\n*COUPLING, REF NODE=9, SURFACE=s\n*DISTRIBUTING\n" +
		"*TIE\ns, s\n*RIGID BODY, NSET=left\n*EQUATION\n1\n9, 6, 1\n*TRANSFORM, NSET=all, TYPE=C\n0, 0, 0, 0, 0, 1\n" +
		"*DLOAD\nbody, CENTRIF, 1, 0, 0, 0, 0, 0, 1\n*TEMPERATURE\nall, 1\n*BOUNDARY\n3, 1, 1, 2")
	paths, _ := filepath.Glob("testdata/*.inp")
	for _, path := range paths {
		data, _ := os.ReadFile(path)
		f.Add(string(data))
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := Read("a.inp", files{"a.inp": text, "b": "*CFLUX\n6, 11, 1"}.read)
		if err == nil {
			parttest.Check(t, p)
		} else if !fault.IsInput(err) {
			t.Fatalf("not an input error: %v", err)
		}
	})
}
