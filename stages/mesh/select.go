package mesh

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"fvsa/formats/part"
	"fvsa/formats/problem"
	"fvsa/internal/fault"
)

// selectNodes lists, in ascending order, the nodes that the selector at key picks.
func (b *builder) selectNodes(key string, s problem.Selector) ([]int32, error) {
	if s.Group != "" && s.Within == 0 {
		return b.groupNodes(key, s.Group)
	}
	if b.filled != nil {
		s = b.filled.snapped(s)
	}
	distance, err := b.distanceFrom(key, s)
	if err != nil {
		return nil, err
	}
	nodes, nearest := reached(len(b.Mesh.Nodes), func(i int) float64 { return distance(b.Mesh.Nodes[i].Position) })
	switch {
	case s.Group != "": // the inside of its elements is far from their sides
		own, _ := b.groupNodes(key, s.Group)
		nodes = union(nodes, own)
	case b.filled != nil && s.Box == nil && s.At == nil:
		nodes = union(nodes, b.stepsFor(distance))
	}
	if nodes == nil {
		return nil, fault.Input("%s matches no node; the nearest is %s", key, b.nameNode(nearest))
	}
	return nodes, nil
}

// selectElements lists a group's elements, and those whose centroids the selector reaches.
func (b *builder) selectElements(key string, s problem.Selector) (own []int32, err error) {
	if s.Group != "" {
		if own, err = b.groupElements(key, s); err != nil || s.Within == 0 {
			return own, err
		}
	}
	distance, err := b.distanceFrom(key, s)
	if err != nil {
		return nil, err
	}
	all := b.Mesh.Elements
	elements, nearest := reached(len(all), func(i int) float64 { return distance(all[i].Centroid) })
	if elements = union(elements, own); elements == nil {
		return nil, fault.Input("%s matches no element's centroid; the nearest is %s", key, b.nameElement(nearest))
	}
	return elements, nil
}

// reached lists which of count things are at no distance, and finds the nearest.
func reached(count int, distance func(int) float64) (found []int32, nearest int32) {
	least := math.Inf(1)
	for i := range count {
		d := distance(i)
		if d <= 0 {
			found = append(found, int32(i))
		}
		if d < least {
			nearest, least = int32(i), d
		}
	}
	return found, nearest
}

func union(some, others []int32) []int32 {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(some, others))))
}

func (b *builder) groupNodes(key, name string) ([]int32, error) {
	group, err := b.group(key, name)
	if err != nil {
		return nil, err
	}
	nodes := b.keptNodes(group.Nodes)
	if len(nodes) == 0 {
		return nil, fault.Input("%s.group %q has no node that belongs to an element; embed it in the meshed part", key, name)
	}
	return nodes, nil
}

// groupElements lists a group's own elements or, if it has none, those that touch it.
func (b *builder) groupElements(key string, s problem.Selector) ([]int32, error) {
	group, err := b.group(key, s.Group)
	if err != nil {
		return nil, err
	}
	if len(group.Elements) > 0 {
		return group.Elements, nil
	}
	nodes, err := b.groupNodes(key, s.Group)
	touching := b.elementsAt(nodes)
	if s.Within == 0 {
		b.note("%s.group %q has no %dD elements, so it takes the %d that touch it; within = LENGTH takes a thicker layer",
			key, s.Group, b.dimension, len(touching))
	}
	return touching, err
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
		return nil, fault.Input("%s.group is %q, but the mesh has no groups; select by a shape, such as box", key, name)
	}
	var names []string
	for _, group := range groups {
		names = append(names, group.Name)
	}
	return nil, fault.Input("%s.group %q is not in the mesh file; its groups are %s", key, name, quoteAll(names))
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
