package settings

import (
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
