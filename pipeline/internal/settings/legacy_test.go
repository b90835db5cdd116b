package settings

import (
	"os"
	"reflect"
	"strings"
	"testing"

	"fvsa/formats/problem"
	"fvsa/pipeline/internal/runtest"
)

const twoLoads = `
[[load]]
at = [1, 0]
force = [0, 1]
[[load]]
at = [2, 0]
force = [0, 1]
case = "stated"
`

// Two keys of the first release stand in for new ones whose defaults have changed.
func TestUnstatedKeysTakeTheirLegacyValuesAndLeaveNoTrace(t *testing.T) {
	saved := legacy
	t.Cleanup(func() { legacy = saved })
	legacy = map[string]string{"filter.momentum": "0.25", "load.*.case": `"old"`}

	p, err := ParseLegacy("old.toml", []byte(twoLoads), nil)
	runtest.Check(t, err)
	if p.Filter.Momentum != 0.25 || len(p.Loads) != 2 || p.Loads[0].Case != "old" || p.Loads[1].Case != "stated" {
		t.Fatalf("momentum %v, loads %+v", p.Filter.Momentum, p.Loads)
	}
	old := Of(p)
	if old["filter.momentum"] != "" || old["load.0.case"] != "" || old["load.1.case"] == "" {
		t.Errorf("recorded: %v", old)
	}

	p, err = ParseLegacy("old.toml", []byte(twoLoads), []string{"filter.momentum=0.75"})
	runtest.Check(t, err)
	if got := Of(p).ChangesFrom(old).String(); got != "filter.momentum from 0.25 to 0.75" {
		t.Errorf("changes: %s", got)
	}
}

func TestOnlyAProblemThatUsesNoNewKeyIsLegacy(t *testing.T) {
	p, err := ParseLegacy("old.toml", nil, nil)
	runtest.Check(t, err)
	if !IsLegacy(p) || IsLegacy(&problem.Problem{Update: problem.Update{Rule: "another"}}) {
		t.Error("IsLegacy does not go by update.rule")
	}
}

// A key that footers of the first release lack would otherwise stop those runs from resuming.
func TestEveryNewKeyHasALegacyValue(t *testing.T) {
	released, err := os.ReadFile("../compat/testdata/releases/276112c/names.txt")
	runtest.Check(t, err)
	isReleased := func(key string) bool {
		return strings.Contains(string(released), "problem key "+strings.ReplaceAll(key, "*.", "")+" ")
	}
	var walk func(prefix string, of reflect.Type)
	walk = func(prefix string, of reflect.Type) {
		for _, field := range reflect.VisibleFields(of) {
			name, _, _ := strings.Cut(field.Tag.Get("toml"), ",")
			switch key, inner := prefix+name, field.Type; {
			case field.Anonymous:
			case inner.Kind() == reflect.Struct:
				walk(key+".", inner)
			case inner.Kind() == reflect.Slice && inner.Elem().Kind() == reflect.Struct:
				walk(key+".*.", inner.Elem())
			case isReleased(key) == (legacyValue(key) != ""):
				t.Errorf("%s must either be a key of the first release or have a legacy value", key)
			}
		}
	}
	walk("", reflect.TypeFor[problem.Problem]())
}
