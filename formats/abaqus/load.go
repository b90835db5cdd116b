package abaqus

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/part"
	"fvsa/internal/refcell"
)

// A target is where a load acts. A later step's load on it replaces this one.
type target struct {
	keyword string
	label   string // the type of a distributed load; empty on a node
	surface string
	id      int32 // a node or a cell
	facet   int
}

// A load has a value, or a direction as well.
type load struct {
	value  float64
	vector vector
	period int
}

// clearOld starts a block of loads. OP=NEW drops its keyword's earlier steps.
func (d *deck) clearOld(b *block) {
	d.pending = true
	if b.option("OP") == "NEW" && d.afford(len(d.loads)) {
		maps.DeleteFunc(d.loads, func(t target, l load) bool { return t.keyword == b.key && l.period < d.period })
	}
}

func (d *deck) apply(t target, l load) {
	if old := d.loads[t]; old.period == d.period {
		l.value, l.vector = l.value+old.value, r3.Add(l.vector, old.vector)
	}
	l.period = d.period
	d.loads[t] = l
}

func (d *deck) readNodalLoads(b *block) {
	d.clearOld(b)
	for r := range d.rows(b, 3) {
		if len(r) < 3 {
			d.fail("%s needs a node or set, a degree of freedom and a value", b)
		}
		number, l := d.integer(cmp.Or(r.at(1), "0")), load{value: d.number(r.at(2))}
		switch {
		case b.key == "CFLUX" && (number == temperatureDof || number == 0):
			number = 0
		case b.key == "CLOAD" && 1 <= number && number <= 3:
			l = load{vector: r3.Scale(l.value, deckAxes[number-1])}
		case l.value != 0:
			d.fail("%s on degree of freedom %d is not supported; use 1 to 3 for forces, and 11 for heat", b, number)
		}
		for _, node := range d.nodes.resolve(d, r[0]) {
			if !d.used[node] && l != (load{}) {
				d.fail("node %d is loaded but belongs to no element; load a node of the part", d.nodes.tags[node])
			}
			d.apply(target{keyword: b.key, id: node, facet: int(number)}, l)
		}
	}
}

// A distribution is a type of distributed load.
type distribution struct {
	conduction bool
	onShells   bool // it acts on each length of a shell's edge
	directed   bool
}

const bodyFlux = "BF"

var distributions = map[string]distribution{
	"P":      {},
	"TRVEC":  {directed: true},
	"EDNOR":  {onShells: true},
	"EDLD":   {onShells: true, directed: true},
	"S":      {conduction: true},
	bodyFlux: {conduction: true},
}

// distributed reads "where, type, value" and any direction after it.
func (d *deck) distributed(b *block, r row, label string) load {
	kind, ok := distributions[label]
	if !ok || kind.conduction != d.conduction {
		d.fail("%s of type %.20s is not supported; use P, TRVEC, EDNOR or EDLD, or for heat S or BF "+
			"(weight and spin are out, as they change with the design)", b, normalise(r.at(1)))
	}
	if len(r) < 3 || len(r) > 3 && !kind.directed {
		d.fail("%s needs a place, a type and one value; is there a decimal comma?", b)
	}
	value := d.number(r.at(2))
	if !kind.directed {
		return load{value: value}
	}
	direction := d.vector(r.from(3))
	if r3.Norm(direction) < tiny {
		d.fail("%s needs a direction after its value", label)
	}
	return load{vector: r3.Scale(value, r3.Unit(direction))}
}

func (d *deck) readElementLoads(b *block) {
	d.clearOld(b)
	for r := range d.rows(b, anyWidth) {
		numbered := normalise(r.at(1))
		label := strings.TrimRight(numbered, "0123456789")
		l := d.distributed(b, r, label)
		for _, c := range d.elements.resolve(d, r[0]) {
			d.applyToSide(target{keyword: b.key, label: label}, d.side(c, numbered[len(label):]), l)
		}
	}
}

func (d *deck) readSurfaceLoads(b *block) {
	d.clearOld(b)
	for r := range d.rows(b, anyWidth) {
		label := normalise(r.at(1))
		l := d.distributed(b, r, label)
		if s := lookUp(d, d.surfaces, "element surface", r[0]); d.afford(len(s.sides)) {
			t := target{keyword: b.key, label: label, surface: d.key(s.name, s.inInstance)}
			for _, side := range s.sides {
				d.applyToSide(t, side, l)
			}
		}
	}
}

func (d *deck) applyToSide(t target, s side, l load) {
	c, tag := d.cells[s.cell], d.elements.tags[s.cell]
	switch {
	case c.element < 0:
		d.fail("element %d is a %s, which only marks a group; load the sides of the body's own elements", tag, c.name)
	case t.label == bodyFlux:
	case c.shell && !distributions[t.label].onShells:
		d.fail("%s on element %d, a shell, acts out of its plane; load its edges with EDNOR or EDLD, or its nodes",
			t.label, tag)
	case !c.shell && distributions[t.label].onShells:
		d.fail("%s is for shells, but element %d is a %s; use P or TRVEC", t.label, tag, c.name)
	case s.facet == noFacet:
		d.fail("the load names no side of element %d, a %s; its sides are numbered from 1 to %d",
			tag, c.name, len(refcell.Of(c.kind).Facets))
	case c.shell && len(d.part.Materials) == 0:
		d.fail("an edge load needs the thickness of element %d; add a *SHELL SECTION", tag)
	case c.shell:
		perArea := 1 / d.part.Materials[d.part.Elements[c.element].Material].Thickness
		l.value, l.vector = perArea*l.value, r3.Scale(perArea, l.vector)
	}
	t.id, t.facet = s.cell, s.facet
	d.apply(t, l)
}

// currentLoads lists the loads in force, in a fixed order and without zeros.
func (d *deck) currentLoads(name string) part.Case {
	c := part.Case{Name: name}
	forces := map[int32]vector{}
	for _, t := range slices.SortedFunc(maps.Keys(d.loads), compareTargets) {
		switch l := d.loads[t]; {
		case l.value == 0 && l.vector == (vector{}):
		case t.keyword == "CFLUX":
			c.Forces = append(c.Forces, part.Force{Node: t.id, Value: l.value})
		case t.keyword == "CLOAD":
			forces[t.id] = r3.Add(forces[t.id], l.vector)
		case t.label == bodyFlux:
			c.Sources = append(c.Sources, part.Source{Element: d.cells[t.id].element, Value: l.value})
		default:
			corners := refcell.Of(d.cells[t.id].kind).Facets[t.facet].Cell.Corners
			c.Pressures = append(c.Pressures, part.Pressure{
				Element:  d.cells[t.id].element,
				Corners:  d.sideNodes(side{t.id, t.facet})[:corners],
				Value:    l.value,
				Traction: d.inPlane(l.vector, d.elements, t.id),
			})
		}
	}
	for _, node := range slices.Sorted(maps.Keys(forces)) {
		for axis, value := range d.inPlane(forces[node], d.nodes, node) {
			if value != 0 {
				c.Forces = append(c.Forces, part.Force{Node: node, Axis: axis, Value: value})
			}
		}
	}
	return c
}

func compareTargets(a, b target) int {
	return cmp.Or(cmp.Compare(a.id, b.id), cmp.Compare(a.facet, b.facet),
		cmp.Compare(a.keyword, b.keyword), cmp.Compare(a.label, b.label), cmp.Compare(a.surface, b.surface))
}
