package abaqus

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/part"
)

// A target is where a load acts. A later step's load on it replaces this one.
type target struct {
	source
	label string // the type of a distributed load; empty on a node
	id    int32  // a node or a cell
	facet int    // on a node, the dof
	// The direction of gravity or of an axis of spin, and a point on that axis.
	along, through vector
}

// A source is the keyword of a load, and the surface or set that it names, if that matters.
type source struct{ keyword, region string }

// A load has a value, or a direction as well.
type load struct {
	value  float64
	vector vector
	sink   float64 // of a film, whose coefficient is the value
	period int
}

func (l load) scaled(factor float64) load {
	l.value, l.vector = factor*l.value, r3.Scale(factor, l.vector)
	return l
}

// loading makes a keyword's reader do nothing if the loads are ignored.
func loading(read func(*deck, *block)) func(*deck, *block) {
	return func(d *deck, b *block) {
		if d.ignores(loadsSubject) {
			d.skippedLoads = d.skippedLoads || len(b.data) > 0
		} else {
			read(d, b)
		}
	}
}

// clearOld starts a block of loads. OP=NEW drops its keyword's earlier steps.
func (d *deck) clearOld(b *block) {
	if d.renews(b) && d.afford(len(d.loads)) {
		maps.DeleteFunc(d.loads, func(t target, l load) bool {
			return l.period < d.period && (t.keyword == b.key || family(t.keyword) == family(b.key) && d.mergesKeywords())
		})
	}
}

func (d *deck) mergesKeywords() bool {
	return d.diverges("lets a load on a side replace or drop an earlier one of any keyword or surface",
		"only one of the same keyword and surface")
}

func (d *deck) apply(t target, l load) {
	if old := d.loads[t]; old.period == d.period && t.label != film {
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
		number, value := d.integer(cmp.Or(r.at(1), "0")), d.number(r.at(2))
		switch {
		case b.key == "CFLUX" && (number == temperatureDof || number == 0):
			number = 1
		case b.key == "CLOAD" && 1 <= number && number <= 6:
		case value != 0:
			d.fail("%s on degree of freedom %d is not supported; use 1 to 3 for forces, 4 to 6 for moments, "+
				"and 11 for heat", b, number)
		default:
			continue
		}
		members := d.nodes.members(d, r[0])
		for _, node := range members.ids {
			d.loadNode(b, node, number, value*d.times(members.repeats[node]))
		}
	}
}

func (d *deck) loadNode(b *block, node int32, number int64, value float64) {
	at, exists := d.dofOf(node, number)
	switch tag := d.nodes.tags[node]; {
	case value == 0:
	case !exists:
		d.fail("%s on degree of freedom %d is not supported at node %d, which has no such rotation; "+
			"put a moment on the reference node of a *COUPLING of the dofs 1 to 6, or of a *RIGID BODY", b, number, tag)
	case !d.used[node] && !d.joined[node]:
		d.fail("node %d is loaded but belongs to no element; load a node of the part, or couple this one to it", tag)
	case number > 3 && d.roles[node] == rigidReference && d.calculix:
		d.note("the moment on node %d turns its rigid body, as in Abaqus; CalculiX takes it only at a ROT NODE", tag)
	}
	if exists {
		d.apply(target{source: source{keyword: b.key}, id: at.node, facet: at.axis}, load{value: value})
	}
}

// currentCase lists the supports and loads in force, in a fixed order and without zeros.
func (d *deck) currentCase(name string) part.Case {
	c := part.Case{Name: name, Fixed: d.currentSupports(), Temperatures: d.currentRises()}
	forces, moments := map[int32]vector{}, map[int32]vector{}
	for _, t := range slices.SortedFunc(maps.Keys(d.loads), compareTargets) {
		switch l := d.loads[t]; {
		case l.value == 0 && l.vector == (vector{}):
		case t.keyword == "CFLUX":
			c.Forces = append(c.Forces, part.Force{Node: t.id, Value: l.value})
		case t.keyword == "CLOAD" && t.facet < 3:
			forces[t.id] = r3.Add(forces[t.id], r3.Scale(l.value, d.direction(dof{t.id, t.facet})))
		case t.keyword == "CLOAD":
			moments[t.id] = r3.Add(moments[t.id], r3.Scale(l.value, d.direction(dof{t.id, t.facet})))
		default:
			d.addDistributed(&c, t, l)
		}
	}
	for _, node := range slices.Sorted(maps.Keys(forces)) {
		c.Forces = appendForces(c.Forces, node, 0, d.inPlane(forces[node], d.nodes, node))
	}
	for _, node := range slices.Sorted(maps.Keys(moments)) {
		c.Forces = appendForces(c.Forces, node, 3, d.aboutNormal(moments[node], node))
	}
	return c
}

func appendForces(forces []part.Force, node int32, firstAxis int, values [3]float64) []part.Force {
	for axis, value := range values {
		if value != 0 {
			forces = append(forces, part.Force{Node: node, Axis: firstAxis + axis, Value: value})
		}
	}
	return forces
}

// aboutNormal gives a moment in the part's axes, and refuses one that would bend a 2D part.
func (d *deck) aboutNormal(moment vector, node int32) [3]float64 {
	v := d.plane.turnedAxis(moment)
	if d.dimension() == 3 {
		return toArray(v)
	}
	if math.Hypot(v.X, v.Y) > 10*flatness*r3.Norm(v) {
		d.refuse("the moment on node %d acts out of the plane of the mesh; model a part that bends with solid elements",
			d.nodes.tags[node])
	}
	return [3]float64{2: v.Z}
}

func compareTargets(a, b target) int {
	if order := cmp.Or(cmp.Compare(a.id, b.id), cmp.Compare(a.facet, b.facet)); order != 0 {
		return order
	}
	axis := func(t target) []float64 {
		return []float64{t.along.X, t.along.Y, t.along.Z, t.through.X, t.through.Y, t.through.Z}
	}
	return cmp.Or(cmp.Compare(a.keyword, b.keyword), cmp.Compare(a.label, b.label), cmp.Compare(a.region, b.region),
		slices.Compare(axis(a), axis(b)))
}
