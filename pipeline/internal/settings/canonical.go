package settings

import (
	"strconv"
	"strings"

	"fvsa/formats/problem"
)

// Canonical is a problem's TOML without the keys that have their legacy values.
// So it stays the same text as keys are added, and a digest of it may be stored.
func Canonical(p *problem.Problem) []byte {
	values, entries := Of(p), map[string]int{}
	var kept []string
	for section := range strings.SplitSeq(strings.TrimSuffix(string(p.TOML()), "\n"), "\n\n") {
		lines := strings.Split(section, "\n")
		prefix := strings.Trim(lines[0], "[]")
		if list := prefix; strings.HasPrefix(lines[0], "[[") {
			prefix += "." + strconv.Itoa(entries[list])
			entries[list]++
		}
		left := lines[:1:1]
		for _, line := range lines[1:] {
			name, _, _ := strings.Cut(line, " = ")
			if key := prefix + "." + name; legacyValue(key) == "" || values[key] != "" {
				left = append(left, line)
			}
		}
		if len(left) > 1 || len(lines) == 1 { // a section of new keys goes with them
			kept = append(kept, strings.Join(left, "\n"))
		}
	}
	return []byte(strings.Join(kept, "\n\n") + "\n")
}
