package abaqus

import (
	"maps"
	"math"
	"slices"

	"fvsa/formats/part"
)

// A dof is a node and one of its own axes, or from 3 its rotation about one.
// Temperature has axis 0.
type dof struct {
	node int32
	axis int
}

const temperatureDof = 11

// namedSupports lists the dofs that each type of support holds.
var namedSupports = map[string][]int64{
	"ENCASTRE": {1, 2, 3, 4, 5, 6}, "PINNED": {1, 2, 3},
	"XSYMM": {1, 5, 6}, "YSYMM": {2, 4, 6}, "ZSYMM": {3, 4, 5},
	"XASYMM": {2, 3, 4}, "YASYMM": {1, 3, 5}, "ZASYMM": {1, 2, 6},
}

func (d *deck) readBoundary(b *block) {
	// Abaqus wants OP=NEW on every *BOUNDARY of a step, so only the first releases.
	if d.renews(b) && d.released != d.period+1 {
		d.released = d.period + 1
		clear(d.held)
	}
	for r := range d.rows(b, 4) {
		numbers, value := d.supportDofs(r), d.number(r.at(3))
		for _, node := range d.nodes.resolve(d, r[0]) {
			for _, number := range numbers {
				d.hold(node, number, value)
			}
		}
	}
}

// hold passes over rotations that are held at zero, which mean nothing to solid
// elements or to shells that stay flat.
func (d *deck) hold(node int32, number int64, value float64) {
	at, exists := d.dofOf(node, number)
	switch role := d.roles[node]; {
	case !exists && value != 0:
		d.fail("node %d has no rotation to prescribe; turn the reference node of a *COUPLING instead", d.nodes.tags[node])
	case !exists:
	case role == rigidReference && number > 3 &&
		d.diverges("holds a rigid body's rotations only at its ROT NODE", "holds them at its REF NODE"):
	default:
		if d.held[at] = value; role == distributingReference && d.calculix {
			d.note("node %d holds the mean motion of a distributing coupling; CalculiX 2.20 ignores such a support",
				d.nodes.tags[node])
		}
	}
}

// supportDofs reads "node, type" or "node, first dof, last dof, value". Temperature is dof 1.
func (d *deck) supportDofs(r row) (numbers []int64) {
	if named, ok := namedSupports[normalise(r.at(1))]; ok {
		if d.conduction {
			return nil
		}
		return named
	}
	first := d.integer(r.at(1))
	last := first
	if r.at(2) != "" {
		last = d.integer(r[2])
	}
	switch {
	case last < first || last > 6 && last != temperatureDof:
		d.fail("the degrees of freedom %d to %d are not supported; use 1 to 6, or 11 for temperature", first, last)
	case d.conduction && (last == temperatureDof || first == 0): // CalculiX also calls it 0
		return []int64{1}
	case d.conduction:
		return nil
	}
	for number := max(first, 1); number <= min(last, 6); number++ {
		numbers = append(numbers, number)
	}
	return numbers
}

// currentSupports lists the supports in force, by node and then by axis.
func (d *deck) currentSupports() (fixed []part.Fixed) {
	triples := map[int64]bool{} // twice the node, plus 1 for its rotations
	for at := range d.held {
		if d.used[at.node] || d.joined[at.node] {
			triples[2*int64(at.node)+int64(at.axis/3)] = true
		}
	}
	for _, triple := range slices.Sorted(maps.Keys(triples)) {
		first := dof{int32(triple / 2), int(triple%2) * 3}
		if d.conduction {
			fixed = append(fixed, part.Fixed{Node: first.node, Value: d.held[first]})
		} else {
			fixed = d.appendHeld(fixed, first)
		}
	}
	return fixed
}

// appendHeld turns the supports on three dofs of a node into the part's axes. It
// holds whole axes if that says the same, and slanted directions if not.
func (d *deck) appendHeld(fixed []part.Fixed, first dof) []part.Fixed {
	var slanted []part.Fixed
	var shares, values [3]float64
	for at := first; at.axis < first.axis+3; at.axis++ {
		if value, held := d.held[at]; held {
			along := d.partDirection(at)
			slanted = append(slanted, part.Fixed{Node: at.node, Axis: first.axis, Value: value, Along: along})
			for axis, share := range along {
				shares[axis], values[axis] = shares[axis]+share*share, values[axis]+share*value
			}
		}
	}
	noise := 1e-14
	if d.plane != deckAxes {
		noise = flatness
	}
	aligned := true
	for axis, share := range shares {
		if d.moves(first.axis + axis) {
			aligned = aligned && (share < noise || share > 1-noise)
		} else if math.Abs(values[axis]) > 10*flatness*(math.Abs(values[0])+math.Abs(values[1])+math.Abs(values[2])) {
			d.refuse("node %d is moved out of the plane of the mesh; model a part that bends with solid elements",
				d.nodes.tags[first.node])
		}
	}
	if !aligned {
		return append(fixed, d.withinPlane(slanted)...)
	}
	for axis, share := range shares {
		if share > 0.5 && d.moves(first.axis+axis) {
			fixed = append(fixed, part.Fixed{Node: first.node, Axis: first.axis + axis, Value: values[axis]})
		}
	}
	return fixed
}

// withinPlane drops the supports across a 2D mesh, and refuses those that would bend it.
func (d *deck) withinPlane(slanted []part.Fixed) []part.Fixed {
	if d.dimension() == 3 {
		return slanted
	}
	return slices.DeleteFunc(slanted, func(f part.Fixed) bool {
		across := f.Along[2] * f.Along[2]
		if f.Axis > 0 || across > flatness && across < 1-flatness {
			d.refuse("node %d is held at a slant to the plane of the mesh; hold it fully, or model the part in the xy plane",
				d.nodes.tags[f.Node])
		}
		return across > flatness
	})
}

// levels lists the temperatures at which a case holds nodes or has the sinks of its films.
func levels(c *part.Case) []float64 {
	distinct := map[float64]bool{}
	for _, f := range c.Fixed {
		distinct[f.Value] = true
	}
	for _, f := range c.Films {
		distinct[f.Sink] = true
	}
	return slices.Sorted(maps.Keys(distinct))
}

// shiftTemperatures measures from the held temperature where each case has just
// one and no film, since that only shifts the whole field.
func (d *deck) shiftTemperatures(cases []part.Case) {
	if slices.ContainsFunc(cases, func(c part.Case) bool { return len(c.Films) > 0 || len(levels(&c)) > 1 }) {
		return
	}
	for _, c := range cases {
		for _, level := range levels(&c) {
			if !slices.Contains(d.part.Levels, level) {
				d.part.Levels = append(d.part.Levels, level)
			}
			if level != 0 {
				d.note("temperatures are measured from the %g at which *BOUNDARY holds its nodes", level)
			}
		}
		for i := range c.Fixed {
			c.Fixed[i].Value = 0
		}
	}
}
