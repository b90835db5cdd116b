package problem

import "testing"

func TestStatedGoesByTheFileAndThenTheOverrides(t *testing.T) {
	const key, withDefaultValue = "update.keep_loaded", "[update]\nkeep_loaded = true"
	for _, c := range []struct {
		file      string
		overrides []string
		want      bool
	}{
		{"", nil, false},
		{withDefaultValue, nil, true},
		{withDefaultValue, []string{key + "="}, false},
		{withDefaultValue, []string{"update={volume=0.3}"}, false},
		{"update.volume = 0.3", []string{key + "=false"}, true},
		{"", []string{"update={keep_loaded=true}"}, true},
		{"not TOML", nil, false},
	} {
		if got := Stated([]byte(c.file), c.overrides)(key); got != c.want {
			t.Errorf("%q with %q: got %t", c.file, c.overrides, got)
		}
	}
}
