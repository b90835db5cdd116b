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
	"update.rule":   `"beso"`,
	"solver.method": `"direct"`,

	"mesh.dialect":     `"abaqus"`,
	"mesh.integration": `"full"`,
	"mesh.cell":        unset,

	"objective.kind":    unset,
	"objective.box":     unset,
	"objective.at":      unset,
	"objective.group":   unset,
	"objective.case":    unset,
	"limit.*.kind":      unset,
	"limit.*.box":       unset,
	"limit.*.at":        unset,
	"limit.*.group":     unset,
	"limit.*.direction": unset,
	"limit.*.case":      unset,
	"limit.*.max":       unset,
	"limit.*.min":       unset,
	"mass.*.box":        unset,
	"mass.*.at":         unset,
	"mass.*.group":      unset,
	"mass.*.mass":       unset,

	"material.density":        unset,
	"material.zone.*.density": unset,
	"support.*.displacement":  unset,
	"support.*.temperature":   unset,
	"support.*.case":          unset,
	"load.*.gravity":          unset,
	"load.*.link":             unset,
	"load.*.moment":           unset,
	"load.*.point":            unset,

	"manufacture.extrude":       unset,
	"manufacture.draw":          unset,
	"manufacture.min_thickness": unset,
	"manufacture.one_piece":     unset,
}

// unset is the legacy value of a key that has no default, and does nothing when absent.
const unset = "nothing"

// newSelector matches the keys that selectors have gained, in whichever list they stand.
var newSelector = regexp.MustCompile(`(\.\*|^objective)\.(sphere|cylinder|inside|within)\b`)

var index = regexp.MustCompile(`\.\d+\.`)

// legacyValue is empty for a key of the first release.
func legacyValue(key string) string {
	if key = index.ReplaceAllString(key, ".*."); newSelector.MatchString(key) {
		return unset
	}
	return legacy[key]
}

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
	defaults := maps.Clone(legacy)
	for key := range occasionalKeys(new(problem.Problem)) {
		delete(defaults, key)
	}
	unstated, err := overridesFor(name, data, defaults)
	if err != nil {
		return nil, err
	}
	return problem.Parse(name, data, append(unstated, overrides...))
}

// occasionalKeys are stated by the mesh stage only where they matter, so ParseLegacy
// leaves them absent too.
func occasionalKeys(p *problem.Problem) map[string]*string {
	return map[string]*string{
		"mesh.dialect": &p.Mesh.Dialect, "mesh.integration": &p.Mesh.Integration, "solver.method": &p.Solver.Method,
	}
}

// AssumeLegacy gives those keys their legacy values where they are absent.
// It returns a function that takes the same values out of the resolved problem.
func AssumeLegacy(p *problem.Problem) (forget func(resolved *problem.Problem)) {
	var assumed []string
	for key, value := range occasionalKeys(p) {
		if *value == "" {
			*value, assumed = strings.Trim(legacy[key], `"`), append(assumed, key)
		}
	}
	return func(resolved *problem.Problem) {
		for _, key := range assumed {
			*occasionalKeys(resolved)[key] = ""
		}
	}
}

// LegacyOverrides, put before any others, make problem.Parse read a file as ParseLegacy does.
func LegacyOverrides(name string, data []byte) ([]string, error) {
	return overridesFor(name, data, legacy)
}

// overridesFor sets each key that a file does not state to its given default.
func overridesFor(name string, data []byte, defaults Values) ([]string, error) {
	document, err := text.DecodeTOML[map[string]any](name, data)
	if err != nil {
		return nil, err
	}
	stated := Values{}
	stated.add("", document)
	var unstated []string
	for _, pattern := range slices.Sorted(maps.Keys(defaults)) {
		for _, key := range stated.expand(pattern) {
			if stated[key] == "" && defaults[pattern] != unset {
				unstated = append(unstated, key+"="+defaults[pattern])
			}
		}
	}
	return unstated, nil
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
