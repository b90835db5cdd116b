package problem

import (
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"fvsa/internal/fault"
)

const sample = `# Träger
[mesh]
elements = [60, 20]
size = [3.0, 1.0]
cut = [{ box = [[0, 0], [1, 0.5]] }]

[material]
young = 1000.0
poisson = 0.0

[[material.zone]]
group = "it's \"soft\""
young = 10.0

[[support]]
box = [[0, 0], [0, 1]]
fix = ["x"]

[[load]]
at = [3, 1]
force = [0.0, -1.0]
case = "gust 1.5"

[load_weights]
"gust 1.5" = 2.0

[[region]]
box = [[2, 0], [3, 1]]
state = "solid"

[initial]
void = [{ box = [[1, 0], [2, 1]] }]

[sensitivity]
method = "foci"

[filter]
radius = 0.0

[update]
patience = 10
`

func parse(t *testing.T, text string, overrides ...string) *Problem {
	t.Helper()
	p, err := Parse("p.toml", []byte(text), overrides)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestDefaults(t *testing.T) {
	want := Problem{
		Mesh:     Mesh{Elements: []int{6, 2}, Size: []float64{6, 2}},
		Material: Material{SoftKill: 1e-9},
		Sensitivity: Sensitivity{
			Method: "woodbury", VoidFactor: 1, Order: 2, Steps: 2, Preconditioner: "jacobi", Start: "equilibrium",
		},
		Update: Update{
			Rule: "auto", Volume: 0.5, EvolutionRate: 0.01, AdditionRatio: 0.02,
			Patience: 15, MaxIterations: 500, KeepLoaded: true, Polish: true,
		},
		Output: Output{Keep: "all", Format: "parquet"},
	}
	if got := parse(t, "mesh.elements = [6, 2]"); !reflect.DeepEqual(*got, want) {
		t.Errorf("got %+v", *got)
	}
	if got := parse(t, string(want.TOML())); !reflect.DeepEqual(*got, want) {
		t.Errorf("filled in, got %+v", *got)
	}

	want.Update.Rule, want.Update.Patience, want.Update.Polish, want.Filter.Momentum = "beso", 30, false, 0.5
	for _, key := range []string{"rule=BESO", "evolution_rate=0.01", "addition_ratio=0.02"} {
		if got := parse(t, "mesh.elements = [6, 2]", "update."+key); !reflect.DeepEqual(*got, want) {
			t.Errorf("with %s, got %+v", key, *got)
		}
	}
}

func TestEachMethodHasItsVoidFactorAndInputs(t *testing.T) {
	filledIn := string(parse(t, "").TOML())
	for method, want := range map[string]struct {
		factor  float64
		inverse bool
	}{"woodbury": {1, true}, "naive": {1, false}, "foci": {1e-6, false}, "hoci": {0, true}, "cgm": {0, false}} {
		set := "sensitivity.method=" + method
		for _, text := range []string{"", sample, filledIn} {
			if s := parse(t, text, set).Sensitivity; s.VoidFactor != want.factor || s.NeedsInverse() != want.inverse {
				t.Errorf("%s on %.20q: got %+v", set, text, s)
			}
		}
		chosen := parse(t, "[sensitivity]\nmethod = 'foci'\nvoid_factor = 0.25", set).Sensitivity
		overridden := parse(t, filledIn, "sensitivity.void_factor=1", set, "sensitivity.diagnostics=true").Sensitivity
		if chosen.VoidFactor != 0.25 || overridden.VoidFactor != 1 || !overridden.NeedsInverse() {
			t.Errorf("%s lost a choice: %+v, %+v", set, chosen, overridden)
		}
	}
}

func TestSpellingsOfOneFileAgree(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(sample)
	want := parse(t, sample)
	for name, text := range map[string]string{
		"byte-order mark": "\ufeff" + sample,
		"UTF-16":          utf16,
		"Windows-1252":    strings.ReplaceAll(sample, "ä", "\xe4"),
		"CRLF":            strings.ReplaceAll(sample, "\n", "\r\n"),
		"1 for 1.0":       strings.ReplaceAll(sample, ".0", ""),
		"1e1 for 10":      strings.ReplaceAll(sample, "patience = 10", "patience = 1e1"),
		"capitals":        strings.NewReplacer("foci", "FOCI", `"x"`, `"X"`, "solid", "Solid").Replace(sample),
		"one for a list":  strings.NewReplacer("[[support]]", "[support]", `["x"]`, `"x"`).Replace(sample),
		"pasted":          strings.NewReplacer(" = ", "\u00a0= ", `"foci"`, "“foci”", "-1", "−1").Replace(sample),
		"filled in":       string(want.TOML()),
	} {
		if got := parse(t, text); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got\n%s", name, got.TOML())
		}
	}
}

func TestOverrides(t *testing.T) {
	for override, change := range map[string]func(*Problem){
		"update.volume=0.3":            func(p *Problem) { p.Update.Volume = 0.3 },
		" update.volume = .3":          func(p *Problem) { p.Update.Volume = 0.3 },
		"update.polish=False":          func(p *Problem) { p.Update.Polish = false },
		"update.patience=":             func(p *Problem) { p.Update.Patience = 15 },
		"update.max_iterations=10_000": func(p *Problem) { p.Update.MaxIterations = 10000 },
		"output.format=Arrow":          func(p *Problem) { p.Output.Format = "arrow" },
		`output.format="arrow"`:        func(p *Problem) { p.Output.Format = "arrow" },
		"mesh.elements=[30, 10]":       func(p *Problem) { p.Mesh.Elements = []int{30, 10} },
		"mesh.elements=30,10":          func(p *Problem) { p.Mesh.Elements = []int{30, 10} },
		"mesh.elements.1=7":            func(p *Problem) { p.Mesh.Elements[1] = 7 },
		`mesh.file=a=1, b\c.msh`:       func(p *Problem) { p.Mesh = Mesh{File: `a=1, b\c.msh`} },
		"initial.file=007":             func(p *Problem) { p.Initial = Initial{File: "007"} },
		"load.0.force=[1e3,-2]":        func(p *Problem) { p.Loads[0].Force = []float64{1e3, -2} },
		"load.0.force.1=-0.1":          func(p *Problem) { p.Loads[0].Force[1] = -0.1 },
		"load.0.group=tip":             func(p *Problem) { p.Loads[0].Selector = Selector{Group: "tip"} },
		"load_weights.gust 1.5=3":      func(p *Problem) { p.LoadWeights["gust 1.5"] = 3 },
		"support.0.fix=[x,y]":          func(p *Problem) { p.Supports[0].Fix = []string{"x", "y"} },
		"symmetry.mirror=x":            func(p *Problem) { p.Symmetry.Mirror = []string{"x"} },
		"region.0=":                    func(p *Problem) { p.Regions = nil },
		"region.1={group=hole, state = 'void'}": func(p *Problem) {
			p.Regions = append(p.Regions, Region{Selector{Group: "hole"}, "void"})
		},
	} {
		want := parse(t, sample)
		change(want)
		if got := parse(t, sample, override); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got\n%s", override, got.TOML())
		}
	}
}

func refused(t *testing.T, text string, overrides []string, want string) {
	t.Helper()
	if _, err := Parse("p.toml", []byte(text), overrides); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
		t.Errorf("%.40q %q: got error %v, want one with %q", text, overrides, err, want)
	}
}

func TestBadFilesAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"filter.raduis = 3":            `p.toml: unknown key "filter.raduis"; the nearest is filter.radius`,
		"update.radius = 3":            "the nearest is filter.radius",
		"volume = 0.3":                 "the nearest is update.volume",
		"update.iterations = 3":        "the nearest is update.max_iterations",
		"material.poisson_ratio = 0.3": "the nearest is material.poisson",
		"[[loads]]":                    "the nearest is load",
		"[Mesh]":                       "the nearest is mesh",
		"[[load]]\nforse = [0, 1]":     `"load.0.forse"; the nearest is load.0.force`,
		"update.volume = 50":           "update.volume is 50; it must be a fraction above 0 and at most 1: for 50% write 0.5",
		`update.volume = "0.5"`:        `update.volume is the text "0.5"; it must be a number`,
		"update.patience = 2.5":        "update.patience is 2.5; it must be a whole number",
		"update.polish = 1":            "it must be true or false",
		"mesh.elements = 60":           "it must be a list",
		"mesh = 3":                     "it must be a table",
		"\n\nupdate.volume = 0,5":      "p.toml:3: not valid TOML",
		"[filter]\n[filter]":           "p.toml:2: not valid TOML",
		"[[load]]\nforce = [0, 1]":     "load.0 needs exactly one of box, at, sphere",
		"[[load]]\nat = [0, 1]":        "load.0 needs exactly one of force, pressure and heat",
		"[[region]]\nat = [0, 1]":      "region.0 selects elements",
		"[[region]]\ngroup = 'a'":      "region.0.state is \"\"; it must be one of solid, void",

		"mesh = { file = 'a.msh', elements = [1, 1] }":  "keep one or the other",
		"initial = { file = 'a', void = { group = 1 }}": "initial has both file and void",
	} {
		refused(t, text, nil, want)
	}
}

func TestBadOverridesAreRefused(t *testing.T) {
	for override, want := range map[string]string{
		"update.volume":                "write key=value",
		"update.volum=0.3":             `--set update.volum=0.3: unknown key "update.volum"; the nearest is update.volume`,
		"update.volume=half":           `--set update.volume=half: update.volume is the text "half"`,
		"update.volume=0,3":            "cannot read the value",
		"update.volume=0.3\nother=1":   "cannot read the value",
		"update.volume.x=1":            "update.volume is a single value",
		"load.force=[0,1]":             "as in load.0.force",
		"load.2.force=[0,1]":           "load has no entry 2",
		"sensitivity.method=exact":     "must be one of woodbury, foci, hoci, cgm, naive",
		"sensitivity.order=0":          "sensitivity.order is 0; it must be at least 1",
		"material.poisson=0.6":         "above -1 and below 0.5",
		"material.young=0":             "material.young is 0; it must be positive",
		"material.soft_kill=0":         "at least 1e-15",
		"filter.momentum=1":            "below 1",
		"mesh.elements=[60,0]":         "mesh.elements.1 is 0",
		"mesh.elements=[60,20,4]":      "mesh.size has 2 numbers and mesh.elements has 3",
		"mesh.elements=[1e10,1]":       "at most 2147483647",
		"support.0.box=[[0,0]]":        "two opposite corners",
		"support.0.fix=[x,X]":          `has "x" twice`,
		"material.zone.0.young=":       "material.zone.0 changes nothing",
		"mesh.cut.0.group=hole":        "mesh.cut.0 needs a box",
		"load.0.force=[1,2,3,4]":       "two numbers, or three in 3D",
		"load_weights.gust 1.5=-1":     "must be 0 or positive",
		"sensitivity.void_factor=-0.1": "from 0 to 1",
	} {
		refused(t, sample, []string{override}, want)
	}
}

// A key that is added without a range fails here.
func TestEveryValueHasARange(t *testing.T) {
	var walk func(key string, t reflect.Type)
	walk = func(key string, kind reflect.Type) {
		switch kind.Kind() {
		case reflect.Struct:
			for _, f := range reflect.VisibleFields(kind) {
				if !f.Anonymous {
					walk(join(key, keyOf(f)), f.Type)
				}
			}
		case reflect.Pointer:
			walk(key, kind.Elem())
		case reflect.Slice, reflect.Map:
			walk(key+".0", kind.Elem())
		case reflect.Float64, reflect.Int:
			for _, bad := range []string{"nan", "inf", "-1e31"} {
				if _, err := Parse("p.toml", []byte(sample), []string{key + "=" + bad}); !fault.IsInput(err) {
					t.Errorf("%s=%s is accepted", key, bad)
				}
			}
		}
	}
	walk("", reflect.TypeFor[Problem]())
}

func TestEveryKeyIsInTheManual(t *testing.T) {
	page, err := os.ReadFile("../../docs/problem.md")
	if err != nil {
		t.Fatal(err)
	}
	all := keys("", reflect.TypeFor[Problem]())
	for _, key := range all {
		name := key[strings.LastIndexByte(key, '.')+1:]
		if slices.Contains(ways, name) || name == "within" {
			key = name // selectors are described once
		}
		isSection := slices.ContainsFunc(all, func(other string) bool { return strings.HasPrefix(other, key+".") })
		if !strings.Contains(string(page), "| `"+key+"` |") && (!isSection || !strings.Contains(string(page), "["+key+"]")) {
			t.Errorf("docs/problem.md has no row for %s", key)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sample, "load.0.force=[1,2]")
	f.Add("support = 3", "support.0.box.0.0=1")
	f.Add("", "region=[{group=a,state=void}]")
	f.Fuzz(func(t *testing.T, text, override string) {
		p, err := Parse("p.toml", []byte(text), []string{override})
		if err != nil {
			if !fault.IsInput(err) {
				t.Fatal(err)
			}
			return
		}
		if again := parse(t, string(p.TOML())); !reflect.DeepEqual(again, p) {
			t.Errorf("%+v came back as %+v", p, again)
		}
	})
}
