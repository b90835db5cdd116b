// Package groups holds what the mesh readers share in building groups.
package groups

import (
	"slices"

	"fvsa/formats/part"
)

// MaxMembers bounds the total size of a file's groups, as a few bytes can put
// every element into one more of them.
const MaxMembers = 1 << 27

// Compact sorts a group's members and drops the repeats.
func Compact(g *part.Group) {
	g.Nodes, g.Elements = Unique(g.Nodes), Unique(g.Elements)
	seen := make(map[Key]bool, len(g.Facets))
	g.Facets = slices.DeleteFunc(g.Facets, func(facet []int32) bool {
		key := KeyOf(facet)
		repeated := seen[key]
		seen[key] = true
		return repeated
	})
}

// Unique sorts ids in place and returns a copy without repeats.
func Unique(ids []int32) []int32 {
	slices.Sort(ids)
	return slices.Clone(slices.Compact(ids))
}

// A Key identifies an element or facet by its nodes, in whatever order.
type Key [20]int32

// KeyOf returns the key of at most twenty nodes.
func KeyOf(nodes []int32) Key {
	var key Key
	for i := range key {
		key[i] = -1
	}
	slices.Sort(key[:copy(key[:], nodes)])
	return key
}
