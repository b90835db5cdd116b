package abaqus

import (
	"fmt"
	"strings"
	"testing"
)

func TestIncludes(t *testing.T) {
	nodes := plate[strings.Index(plate, "1, 0, 0"):strings.Index(plate, "*ELEMENT")]
	deck := files{
		"job/a.inp": edit(t, plate, "all\n"+nodes, "all, input=mesh\\nodes.txt\n",
			"1, 4\n", "*INCLUDE, INPUT=one\n*INCLUDE, INPUT=one\n4\n") +
			`*Include, input="steps/Pull, hard.inp"`,
		"job/mesh/nodes.txt":       "\ufeff" + nodes,
		"job/one":                  "1",
		"job/steps/Pull, hard.inp": "*INCLUDE, INPUT=beside.inp",
		"job/steps/beside.inp":     pull,
	}
	want := must(t)(readText(plate + pull))
	same(t, "part", must(t)(Read("job/a.inp", deck.read)), want)

	flat, err := Flatten("job/a.inp", deck.read)
	if err != nil {
		t.Fatal(err)
	}
	same(t, "flattened part", must(t)(readText(string(flat))), want)

	deck["job/steps/beside.inp"] = "\n*GAP"
	_, err = Read("job/a.inp", deck.read)
	refused(t, err, "beside.inp:2: *GAP")
}

func TestBadIncludes(t *testing.T) {
	bomb, chain := files{"a.inp": "*INCLUDE, INPUT=0", "30": ""}, files{"a.inp": "*INCLUDE, INPUT=0"}
	for i := range 30 {
		bomb[fmt.Sprint(i)] = strings.Repeat(fmt.Sprintln("*INCLUDE, INPUT=", i+1), 2)
	}
	for i := range 40 {
		chain[fmt.Sprint(i)] = fmt.Sprint("*INCLUDE, INPUT=", i+1)
	}
	for want, deck := range map[string]files{
		"b:1: the includes form a cycle: a.inp → b → a.inp": {
			"a.inp": "*INCLUDE, INPUT=b", "b": "*INCLUDE, INPUT=./x/../a.inp",
		},
		`a.inp:1: cannot include "b"`: {"a.inp": "*INCLUDE, INPUT=b"},
		"add INPUT=file":              {"a.inp": "*INCLUDE"},
		"cannot read the deck":        {},
		"more than 10000 includes":    bomb,
		"more than 32 deep":           chain,
	} {
		_, err := Flatten("a.inp", deck.read)
		refused(t, err, want)
	}
}
