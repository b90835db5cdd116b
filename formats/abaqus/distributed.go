package abaqus

import (
	"math"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/part"
	"fvsa/formats/table"
	"fvsa/internal/refcell"
)

// A distribution is a type of distributed load.
type distribution struct {
	family   string // of the keywords that take it
	values   int    // the most that follow its label
	onShells bool   // it acts on each length of a shell's edge
}

const (
	bodyFlux = "BF"
	gravity  = "GRAV"
	spin     = "CENTRIF"
	film     = "F"
)

var distributions = map[string]distribution{
	"P":      {"DLOAD", 1, false},
	"TRVEC":  {"DLOAD", 4, false},
	"EDNOR":  {"DLOAD", 1, true},
	"EDLD":   {"DLOAD", 4, true},
	gravity:  {"DLOAD", 4, false},
	spin:     {"DLOAD", 7, false},
	"S":      {"DFLUX", 1, false},
	bodyFlux: {"DFLUX", 1, false},
	film:     {"FILM", 2, false},
}

var typesOf = map[string]string{
	"DLOAD": "P, TRVEC, EDNOR, EDLD, GRAV or CENTRIF", "DFLUX": "S or BF", "FILM": "F with the number of a side",
}

// readDistributedLoads reads lines of "where, type" and the type's values.
func (d *deck) readDistributedLoads(b *block) {
	d.clearOld(b)
	for r := range d.rows(b, anyWidth) {
		numbered := normalise(r.at(1))
		t := target{source: source{keyword: b.key}, label: strings.TrimRight(numbered, "0123456789")}
		l := d.distributed(b, r, t.label)
		switch {
		case d.err != nil:
		case t.label == gravity || t.label == spin:
			d.applyToMass(t, r, l)
		case b.key != family(b.key) || seek(d, d.elements.sets, r[0]) == nil && seek(d, d.surfaces, r[0]) != nil:
			d.applyToSurface(t, lookUp(d, d.surfaces, "element surface", r[0]), l)
		default:
			d.applyToElements(t, d.elements.members(d, r[0]), numbered[len(t.label):], l)
		}
	}
}

func (d *deck) distributed(b *block, r row, label string) load {
	kind := distributions[label]
	if kind.family != family(b.key) {
		d.fail("%s of type %.20s is not supported; use %s", b, normalise(r.at(1)), typesOf[family(b.key)])
	} else if len(r) < 3 || len(r) > 2+kind.values {
		d.fail("%s of type %s needs a place, the type and at most %d value(s); is there a decimal comma?",
			b, label, kind.values)
	}
	value := d.number(r.at(2))
	switch label {
	case "TRVEC", "EDLD":
		return load{vector: r3.Scale(value, d.unit(r.from(3), label))}
	case film:
		l := load{sink: value, value: d.number(r.at(3))}
		if len(r) < 4 || l.value < 0 {
			d.fail("%s needs a sink temperature, and then a coefficient that is not negative", b)
		}
		return l
	}
	return load{value: value}
}

func (d *deck) unit(r row, label string) vector {
	direction := d.vector(r)
	if r3.Norm(direction) < tiny {
		d.fail("%s needs a direction after its value", label)
		return vector{}
	}
	return r3.Unit(direction)
}

func (d *deck) applyToSurface(t target, s *surface, l load) {
	if t.region = key(s.name, s.instance); d.afford(len(s.sides)) {
		for _, side := range s.sides {
			d.applyToSide(t, side, l, s.repeats[side], true)
		}
	}
}

func (d *deck) applyToElements(t target, members *set, number string, l load) {
	for _, c := range members.ids {
		side := d.side(c, number)
		if d.conduction {
			side = d.face(c, number)
		}
		d.applyToSide(t, side, l, members.repeats[c], false)
	}
}

func (d *deck) applyToSide(t target, s side, l load, repeats float64, bySurface bool) {
	c, tag, onShells := d.cells[s.cell], d.elements.tags[s.cell], distributions[t.label].onShells
	switch {
	case !c.isBody():
		d.fail("element %d is a %s, which only marks a group; load the sides of the body's own elements", tag, c.name)
	case t.label == bodyFlux:
		s.facet = noFacet
	case c.shell && d.conduction && s.facet == noFacet:
		d.fail("%s on the face of element %d, a shell, is not supported; use its edges, 3 to 6, or solid elements",
			t.label, tag)
	case c.shell && !d.conduction && !onShells && (!bySurface || s.facet == noFacet):
		d.fail("%s on element %d, a shell, acts out of its plane, and shells that bend are not supported; "+
			"model the plate with solid elements, or load its edges", t.label, tag)
	case !c.shell && onShells:
		d.fail("%s is for shells, but element %d is a %s; use P or TRVEC", t.label, tag, c.name)
	case s.facet == noFacet:
		d.fail("the load names no side of element %d, a %s; its sides are numbered from 1 to %d",
			tag, c.name, len(refcell.Of(c.kind).Facets))
	case onShells && d.part.Elements[c.element].Material < 0:
		d.fail("an edge load needs the thickness of element %d; add a *SHELL SECTION", tag)
	case onShells:
		l = l.scaled(1 / d.part.Materials[d.part.Elements[c.element].Material].Thickness)
	}
	if t.id, t.facet = s.cell, s.facet; t.label != film {
		l = l.scaled(d.times(repeats))
	}
	d.supersede(t)
	d.apply(t, l)
}

// supersede drops what CalculiX would replace by a load on a target: the same
// type of load on that side, from any source.
func (d *deck) supersede(t target) {
	d.sources[t.source] = true
	if d.period == 0 && t.label != film || !d.afford(len(d.sources)) {
		return
	}
	rival := t
	for rival.source = range d.sources {
		old, found := d.loads[rival]
		if found && rival != t && (old.period < d.period || t.label == film) && d.mergesKeywords() {
			delete(d.loads, rival)
		}
	}
}

// applyToMass reads gravity or spin on a set, or without one on every element.
func (d *deck) applyToMass(t target, r row, l load) {
	if t.label == spin {
		t.through, t.along = d.vector(r.from(3)), d.unit(r.from(6), t.label)
	} else {
		t.along = d.unit(r.from(3), t.label)
	}
	var cells []int32
	if t.region = normalise(r[0]); t.region != "" {
		cells = d.elements.resolve(d, r[0])
	} else if d.afford(len(d.cells)) {
		for c := range d.cells {
			cells = append(cells, int32(c))
		}
	}
	for _, t.id = range cells {
		if c := d.cells[t.id]; c.isBody() || c.mass > 0 {
			d.replaceTurned(t)
			d.apply(t, l)
		}
	}
}

// replaceTurned drops what Abaqus would replace by gravity or spin: that of an
// earlier step on the same element, whatever its set and direction.
func (d *deck) replaceTurned(t target) {
	kind := t
	kind.id = 0
	if d.massLoads[kind] = true; d.period == 0 || !d.afford(len(d.massLoads)) {
		return
	}
	for rival := range d.massLoads {
		rival.id = t.id
		old, found := d.loads[rival]
		if found && rival != t && rival.label == t.label && old.period < d.period &&
			!d.diverges("adds gravity or spin to an earlier one of another set or direction", "replaces it") {
			delete(d.loads, rival)
		}
	}
}

// addDistributed puts a load that is in force into a case.
func (d *deck) addDistributed(c *part.Case, t target, l load) {
	element := d.cells[t.id].element
	if d.cells[t.id].mass > 0 {
		c.Forces = d.weigh(c.Forces, t, l.value)
		return
	}
	switch t.label {
	case bodyFlux:
		c.Sources = append(c.Sources, part.Source{Element: element, Value: l.value})
	case gravity:
		acceleration := d.inPlane(r3.Scale(l.value, t.along), d.elements, t.id)
		c.BodyLoads = append(c.BodyLoads, table.BodyLoad{Element: element, Gravity: acceleration})
	case spin:
		c.BodyLoads = append(c.BodyLoads, d.spinOf(t, l.value))
	case film:
		c.Films = append(c.Films, part.Film{Side: d.exported(side{t.id, t.facet}), Coefficient: l.value, Sink: l.sink})
	default:
		c.Pressures = append(c.Pressures, part.Pressure{
			Element: element, Corners: d.exported(side{t.id, t.facet}).Corners,
			Value: l.value, Traction: d.inPlane(l.vector, d.elements, t.id),
		})
	}
}

// spinOf refuses a spin that would bend a 2D part: its axis must cross the plane
// squarely, or lie in it.
func (d *deck) spinOf(t target, value float64) table.BodyLoad {
	origin, axis := d.plane.project(t.through), d.plane.project(t.along)
	if d.dimension() == 2 {
		across, off := math.Abs(axis.Z), math.Abs(origin.Z-d.height)
		if across < 1-flatness && (across > flatness || off > flatness*d.extent) {
			d.refuse("the spin of element %d acts out of the plane of the mesh; model a part that bends with solid elements",
				d.elements.tags[t.id])
		}
		origin.Z = 0
	}
	return table.BodyLoad{Element: d.cells[t.id].element, Spin: value, Origin: toArray(origin), Axis: toArray(axis)}
}
