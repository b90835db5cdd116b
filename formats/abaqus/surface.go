package abaqus

import (
	"strings"

	"fvsa/formats/internal/groups"
	"fvsa/internal/refcell"
)

// A surface is a named list of sides.
type surface struct {
	label
	sides []side
}

// A side is one of a cell's facets.
type side struct {
	cell  int32
	facet int
}

// noFacet stands for what is not a side, such as the face of a shell. It is an
// error only when it is loaded.
const noFacet = -1

func (d *deck) readSurface(b *block) {
	name := d.require(b, "NAME")
	if b.option("TYPE") == "NODE" {
		var nodes []int32
		for r := range d.rows(b, 2) {
			nodes = append(nodes, d.nodes.resolve(d, r[0])...)
		}
		if d.nodes.sets[d.key(name, b.inInstance)] == nil {
			d.nodes.setFor(d, b, "NAME").ids = groups.Unique(nodes)
		}
		return
	}
	key := d.key(name, b.inInstance)
	if d.surfaces[key] == nil {
		d.surfaces[key] = &surface{label: label{name, b.inInstance, b.has("INTERNAL")}}
	}
	s, listed := d.surfaces[key], map[side]bool{}
	for r := range d.rows(b, 2) {
		face := normalise(r.at(1))
		for _, c := range d.elements.resolve(d, r[0]) {
			prefix := "S"
			if d.cells[c].shell {
				prefix = "E"
			}
			if next := d.side(c, strings.TrimPrefix(face, prefix)); !listed[next] {
				listed[next] = true
				s.sides = append(s.sides, next)
			}
		}
	}
}

// side finds the side of a cell that has the given number, from 1.
func (d *deck) side(c int32, number string) side {
	if d.cells[c].element >= 0 && len(number) == 1 {
		if facet := int(number[0] - '1'); facet < len(refcell.Of(d.cells[c].kind).Facets) {
			return side{c, facet}
		}
	}
	return side{c, noFacet}
}

// sideNodes lists the nodes of a side, corners first.
func (d *deck) sideNodes(s side) (nodes []int32) {
	c := d.cells[s.cell]
	for _, local := range refcell.Of(c.kind).Facets[s.facet].Nodes {
		nodes = append(nodes, c.nodes[local])
	}
	return nodes
}
