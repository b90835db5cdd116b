package abaqus

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/part"
	"fvsa/internal/meshdata"
)

// massType is the element that a *MASS gives its mass to.
const massType = "MASS"

// readFrequency takes the count of modes. The rest of the line tunes a solver, or bounds the search.
func (d *deck) readFrequency(b *block) {
	count := int64(1)
	for r := range d.rows(b, anyWidth) {
		count = d.integer(cmp.Or(r.at(0), "1"))
		break
	}
	if count < 1 {
		d.fail("%s asks for %d modes; ask for at least 1", b, count)
	} else if count > meshdata.MostModes {
		d.note("%s asks for %d modes, and the lowest %d are found", b, count, meshdata.MostModes)
	}
	d.vibrating, d.part.Modes = true, max(d.part.Modes, int(min(count, meshdata.MostModes)))
}

// addModalCase keeps the supports of a *FREQUENCY step. Its loads play no part.
func (d *deck) addModalCase(name string) {
	c := &part.Case{Name: name, Fixed: atRest(d.currentSupports())}
	if d.modal != nil && !slices.Equal(c.Fixed, d.modal.Fixed) {
		d.fail("the steps %q and %q ask for frequencies under different supports; keep one", d.modal.Name, name)
	}
	d.modal = cmp.Or(d.modal, c)
}

// placeModalCase finds a load case with the supports of the *FREQUENCY step, or else adds one that has no load.
func (d *deck) placeModalCase() {
	cases := d.part.Cases
	alike := slices.IndexFunc(cases, func(c part.Case) bool { return slices.Equal(atRest(c.Fixed), d.modal.Fixed) })
	switch {
	case len(cases) == 0:
		d.unloaded = cmp.Or(d.unloaded, d.modal)
	case alike >= 0:
		d.part.VibratingCase = cases[alike].Name
	case d.caseNames[d.modal.Name]:
		d.fail("two steps or load cases are named %q; rename one", d.modal.Name)
	default:
		d.part.VibratingCase, d.part.Cases = d.modal.Name, append(cases, *d.modal)
	}
}

func atRest(supports []part.Fixed) []part.Fixed {
	supports = slices.Clone(supports)
	for i := range supports {
		supports[i].Value = 0
	}
	return supports
}

// readMass gives each element of a set the one mass on its line.
func (d *deck) readMass(b *block) {
	members, values := d.elements.resolve(d, d.require(b, "ELSET")), d.values(b)
	if len(values) != 1 || values[0] <= 0 {
		d.fail("%s needs one positive value; is there a decimal comma?", b)
		return
	}
	for _, id := range members {
		c := &d.cells[id]
		switch node, tag := c.nodes[0], d.elements.tags[id]; {
		case c.name != massType:
			d.fail("%s gives a mass to element %d, a %s; its set may hold only elements of TYPE=MASS", b, tag, c.name)
		case !d.used[node] && !d.joined[node]:
			d.fail("the mass %d is on node %d, which belongs to no element; put it on a node of the part, "+
				"or couple this one to it", tag, d.nodes.tags[node])
		default:
			c.mass += values[0]
			d.part.Masses = append(d.part.Masses, part.Mass{Node: node, Value: values[0]})
		}
	}
}

// weigh gives the forces of gravity or spin on a point mass.
func (d *deck) weigh(forces []part.Force, t target, value float64) []part.Force {
	c := d.cells[t.id]
	var acceleration [3]float64
	if t.label == gravity {
		acceleration = d.inPlane(r3.Scale(value, t.along), d.elements, t.id)
	} else {
		load := d.spinOf(t, value)
		arm, axis := r3.Sub(toVector(d.part.Nodes[c.nodes[0]].Position), toVector(load.Origin)), toVector(load.Axis)
		acceleration = toArray(r3.Scale(value, r3.Sub(arm, r3.Scale(r3.Dot(arm, axis), axis))))
	}
	return appendForces(forces, c.nodes[0], 0, toArray(r3.Scale(c.mass, toVector(acceleration))))
}
