package settings

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Changes are the keys whose values are not those that a run was made with.
type Changes []change

type change struct{ key, was, is string }

// ChangesFrom lists, by key, where v differs from earlier values; nil if nowhere.
func (v Values) ChangesFrom(earlier Values) (changes Changes) {
	keys := slices.AppendSeq(slices.Collect(maps.Keys(v)), maps.Keys(earlier))
	slices.Sort(keys)
	for _, key := range slices.Compact(keys) {
		if v[key] != earlier[key] && v[key] != lostFile && earlier[key] != lostFile {
			changes = append(changes, change{key, earlier[key], v[key]})
		}
	}
	return changes
}

// AffectGeometry reports whether a design from before the changes may no longer fit.
func (changes Changes) AffectGeometry() bool {
	return slices.ContainsFunc(changes, func(c change) bool {
		return within(c.key, []string{"mesh", "initial"}) && c.key != "mesh.thickness"
	})
}

// String names the first few changes.
func (changes Changes) String() string {
	const most = 3
	var parts []string
	for _, c := range changes[:min(most, len(changes))] {
		parts = append(parts, c.String())
	}
	if len(changes) > most {
		parts = append(parts, fmt.Sprintf("and %d more", len(changes)-most))
	}
	return strings.Join(parts, ", ")
}

func (c change) String() string {
	if NamesFile(c.key) && strings.HasPrefix(c.was, "file ") && c.is != "" {
		return "the contents of " + c.key
	}
	absent := cmp.Or(legacyValue(c.key), "nothing")
	return fmt.Sprintf("%s from %s to %s", c.key, cmp.Or(c.was, absent), cmp.Or(c.is, absent))
}
