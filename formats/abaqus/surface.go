package abaqus

import (
	"strings"

	"fvsa/formats/internal/groups"
	"fvsa/formats/part"
	"fvsa/internal/refcell"
)

// A surface is a named list of sides.
type surface struct {
	label
	sides   []side
	repeats map[side]float64 // how many more times than once each is listed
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
	key := key(name, b.instance)
	if b.option("TYPE") == "NODE" {
		var nodes []int32
		for r := range d.rows(b, 2) {
			nodes = append(nodes, d.nodes.resolve(d, r[0])...)
		}
		d.nodeSurfaces[key] = &set{ids: groups.Unique(nodes)}
		if d.nodes.sets[key] == nil {
			d.nodes.setFor(b, "NAME").ids = d.nodeSurfaces[key].ids
		}
		return
	}
	if d.surfaces[key] == nil {
		d.surfaces[key] = &surface{label: label{name, b.instance, b.has("INTERNAL")}, repeats: map[side]float64{}}
	}
	s := d.surfaces[key]
	for r := range d.rows(b, 2) {
		face, members := normalise(r.at(1)), d.elements.members(d, r[0])
		for _, c := range members.ids {
			next := d.face(c, strings.TrimPrefix(face, "S"))
			if edge, ok := strings.CutPrefix(face, "E"); ok && d.cells[c].shell {
				next = d.side(c, edge)
			}
			if _, listed := s.repeats[next]; listed {
				s.repeats[next]++
			} else {
				s.sides = append(s.sides, next)
			}
			s.repeats[next] += members.repeats[c]
		}
	}
}

// face is side, but for a shell it counts as CalculiX does: the two faces first,
// and the edges from 3.
func (d *deck) face(c int32, number string) side {
	if d.cells[c].shell && len(number) == 1 {
		number = string(rune(number[0] - 2))
	}
	return d.side(c, number)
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

// exported gives a side by its corners, which name it even if its element is turned round.
func (d *deck) exported(s side) part.Side {
	c := d.cells[s.cell]
	return part.Side{Element: c.element, Corners: d.sideNodes(s)[:refcell.Of(c.kind).Facets[s.facet].Cell.Corners]}
}

// surfaceOf gives the nodes of a surface of either type, and any sides.
func (d *deck) surfaceOf(name string) (nodes []int32, sides []part.Side) {
	if s := seek(d, d.nodeSurfaces, name); s != nil && seek(d, d.surfaces, name) == nil {
		d.afford(len(s.ids))
		return s.ids, nil
	}
	s := lookUp(d, d.surfaces, "surface", name)
	for _, side := range s.sides {
		if side.facet == noFacet {
			d.fail("the surface %q names no side of element %d; give each of its lines a side, such as S1",
				name, d.elements.tags[side.cell])
			return nil, nil
		}
		nodes, sides = append(nodes, d.sideNodes(side)...), append(sides, d.exported(side))
	}
	d.afford(len(nodes))
	return groups.Unique(nodes), sides
}
