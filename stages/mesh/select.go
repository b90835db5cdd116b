package mesh

import (
	"fmt"
	"slices"
	"strings"

	"fvsa/formats/part"
	"fvsa/formats/problem"
	"fvsa/internal/fault"
)

// selectNodes lists, in ascending order, the nodes that the selector at key picks.
func (b *builder) selectNodes(key string, s problem.Selector) ([]int32, error) {
	if s.Group != "" {
		group, err := b.group(key, s.Group)
		if err != nil {
			return nil, err
		}
		nodes := b.keptNodes(group.Nodes)
		if len(nodes) == 0 {
			return nil, fault.Input("%s.group %q has no node that belongs to an element; "+
				"embed it in the meshed part", key, s.Group)
		}
		return nodes, nil
	}
	return b.inBox(key, s, len(b.Mesh.Nodes), func(i int) point { return b.Mesh.Nodes[i].Position }, "node", b.nameNode)
}

// selectElements lists the elements of a group, or those with centroids in a box.
func (b *builder) selectElements(key string, s problem.Selector) ([]int32, error) {
	if s.Group != "" {
		group, err := b.group(key, s.Group)
		if err != nil {
			return nil, err
		}
		if len(group.Elements) == 0 {
			return nil, fault.Input("%s.group %q has no %dD elements; use a box, or a group with elements: %s",
				key, s.Group, b.dimension, b.groupNames(func(g part.Group) bool { return len(g.Elements) > 0 }))
		}
		return group.Elements, nil
	}
	centroid := func(i int) point { return b.Mesh.Elements[i].Centroid }
	return b.inBox(key, s, len(b.Mesh.Elements), centroid, "element's centroid", b.nameElement)
}

// inBox lists which of count things lie in a selector's box or at its point.
// If none does, the error names the nearest.
func (b *builder) inBox(
	key string, s problem.Selector, count int, place func(int) point, noun string, name func(int32) string,
) ([]int32, error) {
	within, err := b.boxOf(key, s)
	if err != nil {
		return nil, err
	}
	var found []int32
	for i := range count {
		if within.contains(place(i)) {
			found = append(found, int32(i))
		}
	}
	if found != nil {
		return found, nil
	}
	nearest, least := 0, within.distance(place(0))
	for i := range count {
		if d := within.distance(place(i)); d < least {
			nearest, least = i, d
		}
	}
	return nil, fault.Input("%s matches no %s; the nearest is %s", key, noun, name(int32(nearest)))
}

// boxOf is a selector's box or point, grown by the tolerance.
func (b *builder) boxOf(key string, s problem.Selector) (box, error) {
	first, second, way := s.At, s.At, "at"
	if s.Box != nil {
		first, second, way = s.Box[0], s.Box[1], "box"
	}
	if len(first) != b.dimension {
		return box{}, fault.Input("%s.%s has %d coordinates, but the mesh is %dD; give %[4]d",
			key, way, len(first), b.dimension)
	}
	var within box
	for axis := range first {
		within.low[axis] = min(first[axis], second[axis]) - b.tolerance
		within.high[axis] = max(first[axis], second[axis]) + b.tolerance
	}
	return within, nil
}

// group finds a group by its name, or failing that by its name in another case.
func (b *builder) group(key, name string) (*part.Group, error) {
	groups := b.part.Groups
	i := slices.IndexFunc(groups, func(g part.Group) bool { return g.Name == name })
	if i < 0 {
		i = slices.IndexFunc(groups, func(g part.Group) bool { return strings.EqualFold(g.Name, name) })
	}
	switch {
	case i >= 0:
		return &groups[i], nil
	case len(groups) == 0:
		return nil, fault.Input("%s.group is %q, but the mesh has no groups; select by box or at instead", key, name)
	}
	return nil, fault.Input("%s.group %q is not in the mesh file; its groups are %s",
		key, name, b.groupNames(func(part.Group) bool { return true }))
}

func (b *builder) groupNames(wanted func(part.Group) bool) string {
	var names []string
	for _, group := range b.part.Groups {
		if wanted(group) {
			names = append(names, group.Name)
		}
	}
	return quoteAll(names)
}

// quoteAll lists names for a message.
func quoteAll(names []string) string {
	const most = 40
	if len(names) == 0 {
		return "none"
	}
	var words []string
	for _, name := range names[:min(most, len(names))] {
		words = append(words, fmt.Sprintf("%q", name))
	}
	if len(names) > most {
		words = append(words, fmt.Sprintf("and %d more", len(names)-most))
	}
	return strings.Join(words, ", ")
}

// keptNodes gives the ids of some of the part's nodes, once each and ascending.
func (b *builder) keptNodes(ofPart []int32) []int32 {
	var nodes []int32
	for _, node := range ofPart {
		if id := b.nodeID[node]; id != unused {
			nodes = append(nodes, id)
		}
	}
	slices.Sort(nodes)
	return slices.Compact(nodes)
}
