package abaqus

import (
	"maps"
	"slices"

	"fvsa/formats/internal/groups"
	"fvsa/formats/part"
)

// makeGroups merges the node set, element set and surface of each name.
func (d *deck) makeGroups() {
	merged := map[string]*part.Group{}
	labels := map[string]label{}
	group := func(key string, l label) *part.Group {
		if merged[key] == nil {
			merged[key], labels[key] = &part.Group{}, l
		}
		return merged[key]
	}
	for key, s := range d.elements.sets {
		d.addCells(group(key, s.label), s.ids)
	}
	for key, s := range d.surfaces {
		d.addSides(group(key, s.label), s.sides)
	}
	// Abaqus/CAE pairs the nodes of an edge with the elements that touch it.
	// Holding that group must not hold those elements' other nodes.
	for key, s := range d.nodes.sets {
		group(key, s.label).Nodes = s.ids
	}
	for _, key := range slices.Sorted(maps.Keys(merged)) {
		g, l := merged[key], labels[key]
		if l.internal {
			continue
		}
		g.Name = l.name
		if l.instance != "" && (len(d.instances) > 1 || merged[normalise(l.name)] != nil) {
			g.Name = l.instance + "." + l.name
		}
		groups.Compact(g)
		d.part.Groups = append(d.part.Groups, *g)
	}
}

func (d *deck) addCells(g *part.Group, ids []int32) {
	dimension := d.dimension()
	for _, id := range ids {
		c := d.cells[id]
		if !d.afford(len(c.nodes)) {
			return
		}
		g.Nodes = append(g.Nodes, c.nodes...)
		switch c.dimension {
		case dimension:
			g.Elements = append(g.Elements, c.element)
		case dimension - 1:
			g.Facets = append(g.Facets, c.facet())
		}
	}
}

// facet lists the nodes of a line or face with its corners first.
func (c meshCell) facet() []int32 {
	if c.dimension == 1 && len(c.nodes) == 3 {
		return []int32{c.nodes[0], c.nodes[2], c.nodes[1]}
	}
	return c.nodes
}

func (d *deck) addSides(g *part.Group, sides []side) {
	for _, s := range sides {
		if s.facet != noFacet {
			nodes := d.sideNodes(s)
			g.Nodes, g.Facets = append(g.Nodes, nodes...), append(g.Facets, nodes)
		}
	}
}
