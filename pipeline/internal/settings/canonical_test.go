package settings

import (
	"strings"
	"testing"

	"fvsa/pipeline/internal/runtest"
)

// Keys of the first release stand in for new ones, and [output] for a new section.
func TestCanonicalLeavesOutLegacyValuesAndNothingElse(t *testing.T) {
	saved := legacy
	t.Cleanup(func() { legacy = saved })
	legacy = map[string]string{
		"filter.momentum": "0.25", "load.*.case": `"old"`, "output.keep": `"all"`, "output.format": `"parquet"`,
	}
	p, err := ParseLegacy("old.toml", []byte(twoLoads), []string{"filter.momentum=0.75"})
	runtest.Check(t, err)
	want := string(p.TOML())
	for _, gone := range []string{"case = 'old'\n", "\n[output]\nkeep = 'all'\nformat = 'parquet'\n"} {
		before, after, found := strings.Cut(want, gone)
		if !found {
			t.Fatalf("no %q in:\n%s", gone, want)
		}
		want = before + after
	}
	if got := string(Canonical(p)); got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}
