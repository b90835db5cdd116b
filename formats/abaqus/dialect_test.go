package abaqus

import (
	"fmt"
	"strings"
	"testing"

	"fvsa/formats/internal/parttest"
	"fvsa/formats/part"
)

func step(body string) string { return "*STEP\n*STATIC\n" + body + "\n*END STEP\n" }

func readAs(t *testing.T, options Options, text string) *part.Part {
	t.Helper()
	return must(t)(ReadWith("a.inp", files{"a.inp": text}.read, options))
}

func TestDialectsDifferWithANote(t *testing.T) {
	const surfaces = "*SURFACE, NAME=end\n2, S2\n*NSET, NSET=twice\n3, 6, 3\n"
	for _, c := range []struct{ steps, calculix, abaqus string }{
		{step("*CLOAD\ntwice, 1, 1"), "3x=2 6x=1", "3x=1 6x=1"},
		{step("*DSLOAD\nend, P, 1") + step("*DLOAD\n2, P2, 5"), "2[3 6]=5", "2[3 6]=5 2[3 6]=1"},
		{step("*DSLOAD\nend, P, 1") + step("*DLOAD, OP=NEW\n1, P3, 5"), "1[5 4]=5", "1[5 4]=5 2[3 6]=1"},
		{step("*CLOAD\n3, 1, 1") + step("*CLOAD\n5, 1, 2\n*CLOAD, OP=NEW\n6, 1, 3"), "3x=1 5x=2 6x=3", "5x=2 6x=3"},
		{
			step("*CLOAD\n3, 1, 1\n*DLOAD\n1, P3, 5") + "*STEP, PERTURBATION\n*CLOAD\n5, 1, 2\n*END STEP\n" + step(""),
			"5x=2 1[5 4]=5", "3x=1 1[5 4]=5",
		},
	} {
		for text, want := range map[string]string{"": c.calculix, "*PREPRINT\n": c.abaqus} {
			p := must(t)(readText(text + plate + surfaces + c.steps))
			same(t, "last step", loads(p)[strings.LastIndex(loads(p), ":")+2:], want)
			noted(t, p.Notes, "the solvers read this deck differently")
			stated := readAs(t, Options{Dialect: p.Dialect}, "*PREPRINT\n"+plate+surfaces+c.steps)
			same(t, "with the dialect stated", loads(stated), loads(p))
		}
	}
	p := must(t)(readText(plate + surfaces + step("*CLOAD\n3, 1, 1\n*CLOAD, OP=NEW\n6, 1, 1\n*BOUNDARY\ntwice, 2")))
	same(t, "where the answer is the same", fmt.Sprint(p.Notes, p.Dialect), "[]")
}

func TestIgnoredSubjectsAreNotRead(t *testing.T) {
	for subject, text := range map[string]string{
		"loads":     plate + step("*DLOAD, AMPLITUDE=a\n1, HP3, 1, 2, 3\n*INERTIA RELIEF"),
		"supports":  plate + "*BOUNDARY, USER\nnowhere, 9\n" + pull,
		"materials": edit(t, plate, "*ELASTIC\n200, 0.25", "*HYPERELASTIC\n1, 2\n*PLASTIC") + pull,
	} {
		if _, err := readText(text); err == nil {
			t.Errorf("%s: the deck is read without mesh.ignore", subject)
		}
		p := readAs(t, Options{Ignore: []string{subject}}, text)
		same(t, subject, [2]bool{len(p.Cases) == 0, len(p.Fixed) == 0}, [2]bool{subject == "loads", subject == "supports"})
	}
}

func TestInstancesHaveTheirOwnNumbersAndPlaces(t *testing.T) {
	body := plate[:strings.Index(plate, "*MATERIAL")]
	p := must(t)(readText("*PART, NAME=p\n" + body + "*SURFACE, NAME=near\n1, S4\n*SURFACE, NAME=far\n2, S2\n*END PART\n" +
		"*ASSEMBLY\n*INSTANCE, NAME=a, PART=p\n*END INSTANCE\n*INSTANCE, NAME=b, PART=p\n2, 0, 0\n*END INSTANCE\n" +
		"*NODE\n1, 5, 0, 0\n*NSET, NSET=tip, INSTANCE=b\n6\n*TIE, NAME=t\nb.near, a.far\n" +
		"*COUPLING, CONSTRAINT NAME=c, REF NODE=1, SURFACE=b.far\n*KINEMATIC\n*END ASSEMBLY\n" +
		"*BOUNDARY\na.left, 1, 2\n" + step("*CLOAD\ntip, 1, 1\nb.2, 2, 2\n1, 2, 3")))
	same(t, "groups", parttest.Summary(p), "13 nodes, 4 elements; a.all: 6/0/0; a.body: 6/0/2; a.far: 2/1/0; "+
		"a.left: 2/0/0; a.near: 2/1/0; b.all: 6/0/0; b.body: 6/0/2; b.far: 2/1/0; b.left: 2/0/0; b.near: 2/1/0; tip: 1/0/0")
	same(t, "loads", loads(p), "Step-1: 12y=2 16x=1 21y=3")
	same(t, "moved node", p.Nodes[11].Position, [3]float64{4, 1})
	same(t, "tied nodes", p.Ties[0].Nodes, []int32{6, 9})
	same(t, "coupled nodes", p.Links[0].Nodes, []int32{8, 11})
	noted(t, p.Notes, "node numbers repeat, so they go up by 10")
}

func TestSubstitutionsSayWhichWayTheResultDiffers(t *testing.T) {
	for name, want := range map[string]string{
		"CPE4H":  "treated as CPE4, so the result will be stiffer",
		"CPE4RH": "treated as CPE4R, so the result will be stiffer",
	} {
		noted(t, must(t)(readText(edit(t, plate, "CPS4", name))).Notes, want)
	}
}

func TestEquationsPairTheNodesOfSets(t *testing.T) {
	p := must(t)(readText(plate + "*NSET, NSET=right\n6, 3\n*EQUATION\n3\nright, 2, 1., left, 1, -2.\n2, 1, 1.5-1\n"))
	same(t, "equations", fmt.Sprint(p.Equations), "[[{2 1 1} {0 0 -2} {1 0 0.15}] [{5 1 1} {3 0 -2} {1 0 0.15}]]")
}

func TestBadConstraintsAndLoadsAreRefused(t *testing.T) {
	for tail, want := range map[string]string{
		"*EQUATION\n2\n3, 1, 1.":                               "does not have 2 terms",
		"*EQUATION\n1\n3, 4, 1.":                               "node 3 has no degree of freedom 4",
		"*STEP\n*EQUATION":                                     "inside a step",
		"*KINEMATIC":                                           "belongs to no coupling",
		"*COUPLING, REF NODE=3, SURFACE=s":                     "needs *KINEMATIC or *DISTRIBUTING",
		"*RIGID BODY, NSET=left, REF NODE=3, ROT NODE=6":       "the ROT NODE stands for rotations",
		"*RIGID BODY, NSET=left, REF NODE=left":                "must name one node",
		"*TRANSFORM, NSET=left\n1, 0, 0, 2, 0, 0":              "needs two points that give its axes",
		"*SURFACE, NAME=s, TYPE=NODE\n3\n*TIE\ns, s":           "must be of elements' sides",
		"*BOUNDARY\n3, 3, 3, 0.1":                              "moved out of the plane",
		"*BOUNDARY\n3, 6, 6, 0.1":                              "no rotation to prescribe",
		"*DLOAD\nbody, GRAV, 1, 0, 0, 1":                       "acts out of the plane",
		"*DLOAD\nbody, CENTRIF, 1, 0, 0, 0, 1, 0, 1":           "the spin of element 1 acts out of the plane",
		"*TEMPERATURE\nall, 20, 5":                             "a gradient of temperature",
		"*MATERIAL, NAME=m\n*ELASTIC, TYPE=LAMINA\n1, 1, 2, 1": "not those of a stable material",
		"*CONTACT PAIR":                                        "join them with *TIE",
	} {
		_, err := readText(plate + tail)
		refused(t, err, want)
	}
}
