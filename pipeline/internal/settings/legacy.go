package settings

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"fvsa/formats/problem"
	"fvsa/internal/text"
)

// legacy gives each key that the first release lacked the value that behaves as
// before the key existed, as JSON. A * stands for any entry of a list. Footers
// leave these values out, so an entry must never be edited.
var legacy = map[string]string{
	"update.rule": `"beso"`,
}

var index = regexp.MustCompile(`\.\d+\.`)

// legacyValue is empty for a key of the first release.
func legacyValue(key string) string { return legacy[index.ReplaceAllString(key, ".*.")] }

// IsLegacy reports whether the first release could have run a problem.
func IsLegacy(p *problem.Problem) bool {
	for key := range Of(p) {
		if legacyValue(key) != "" {
			return false
		}
	}
	return true
}

// ParseLegacy is problem.Parse, but a key that the file does not state takes
// its legacy value, whatever its default has since become.
func ParseLegacy(name string, data []byte, overrides []string) (*problem.Problem, error) {
	document, err := text.DecodeTOML[map[string]any](name, data)
	if err != nil {
		return nil, err
	}
	stated := Values{}
	stated.add("", document)
	var unstated []string
	for _, pattern := range slices.Sorted(maps.Keys(legacy)) {
		for _, key := range stated.expand(pattern) {
			if stated[key] == "" {
				unstated = append(unstated, key+"="+legacy[pattern])
			}
		}
	}
	return problem.Parse(name, data, append(unstated, overrides...))
}

// expand lists the keys that a pattern stands for, given the lists in v.
func (v Values) expand(pattern string) (keys []string) {
	list, rest, ofList := strings.Cut(pattern, "*")
	if !ofList {
		return []string{pattern}
	}
	for i := 0; len(v.Within(list+strconv.Itoa(i))) > 0; i++ {
		keys = append(keys, v.expand(list+strconv.Itoa(i)+rest)...)
	}
	return keys
}
