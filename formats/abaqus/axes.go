package abaqus

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/table"
	"fvsa/internal/meshdata"
)

func (d *deck) keepOrientation(b *block) { d.orientations[key(b.parameters["NAME"], b.instance)] = b }

// orientationOf reads the *ORIENTATION that a block names, if it names one.
func (d *deck) orientationOf(user *block) (o table.Orientation) {
	if !user.has("ORIENTATION") {
		return o
	}
	b := lookUp(d, d.orientations, "orientation", user.parameters["ORIENTATION"])
	if d.err != nil {
		return o
	}
	defer func(at line) { d.at = at }(d.at)
	d.at = b.line
	d.checkParameters(b, []string{"NAME", "SYSTEM=R|RECTANGULAR|C|CYLINDRICAL", "DEFINITION=COORDINATES"})
	o = d.readAxes(b, b.option("SYSTEM"))
	if len(b.data) > 1 && d.err == nil {
		d.at = b.data[1]
		o = d.turned(o, fields(d.at.text))
	}
	return o
}

// readAxes reads two points, and perhaps an origin, and moves them with the instance.
func (d *deck) readAxes(b *block, system string) table.Orientation {
	var r row
	if len(b.data) > 0 {
		d.at, r = b.data[0], fields(b.data[0].text)
	}
	points := [3]vector{d.vector(r), d.vector(r.from(3)), d.vector(r.from(6))}
	for _, move := range d.placements[b.instance] {
		points = [3]vector{move(points[0]), move(points[1]), move(points[2])}
	}
	o := table.Orientation{Cylindrical: system != "" && system[0] == 'C'}
	if o.Cylindrical {
		points[2] = vector{}
	}
	o.A, o.B = toArray(r3.Sub(points[0], points[2])), toArray(r3.Sub(points[1], points[2]))
	if o == (table.Orientation{}) || meshdata.IsDegenerate(o) {
		d.fail("%s needs two points that give its axes: different ones, and if rectangular not in line with the origin", b)
		return table.Orientation{}
	}
	return o
}

// turned applies a further rotation, in degrees, about one of the orientation's own axes.
func (d *deck) turned(o table.Orientation, r row) table.Orientation {
	angle := d.number(r.at(1)) * math.Pi / 180
	if angle == 0 {
		return o
	}
	axis := d.integer(r.at(0))
	if o.Cylindrical || axis < 1 || axis > 3 {
		d.fail("a further rotation needs a rectangular system and an axis from 1 to 3; correct or remove this line")
		return o
	}
	axes := meshdata.AxesAt(o, [3]float64{})
	turn := r3.NewRotation(angle, toVector(axes[axis-1]))
	return table.Orientation{A: toArray(turn.Rotate(toVector(axes[0]))), B: toArray(turn.Rotate(toVector(axes[1])))}
}

// materialAxes is a section's orientation, if its material has directions.
func (d *deck) materialAxes(section *block, p *properties) table.Orientation {
	directed := p.Moduli != [21]float64{} || !isUniform(p.Expansion)
	if d.conduction {
		directed = p.Conductivities != [3]float64{}
	}
	if !directed {
		return table.Orientation{}
	}
	d.at = section.line
	o := d.orientationOf(section)
	normal := meshdata.AxesAt(o, d.deckPosition(0))[2]
	if d.plane != deckAxes || section.key != "SOLIDSECTION" && math.Abs(normal[2]) < 1-flatness {
		d.fail("an anisotropic sheet must lie in the xy plane, with its third axis along z; turn it, or its *ORIENTATION")
	}
	return o
}

func (d *deck) readTransform(b *block) {
	nodes := d.nodes.resolve(d, d.require(b, "NSET"))
	o := d.readAxes(b, b.option("TYPE"))
	if o.Cylindrical && d.plane != deckAxes {
		d.fail("a cylindrical %s needs a flat mesh to lie in the xy plane; turn the mesh", b)
	}
	for _, node := range nodes {
		d.transforms[node] = o
	}
}

// direction is that of a node's dof from 0 to 5, in the deck's axes.
func (d *deck) direction(at dof) vector {
	if o, transformed := d.transforms[at.node]; transformed {
		return toVector(meshdata.AxesAt(o, d.deckPosition(at.node))[at.axis%3])
	}
	return deckAxes[at.axis%3]
}
