package abaqus

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

type vector = r3.Vec

const (
	// flatness allows for coordinates printed with six digits.
	flatness = 1e-5
	// tiny is a length too short to give a direction.
	tiny = 1e-100
)

// A plane is the part's x, y and z axes in the deck's coordinates.
type plane [3]vector

var deckAxes = plane{{X: 1}, {Y: 1}, {Z: 1}}

func toArray(v vector) [3]float64 { return [3]float64{v.X, v.Y, v.Z} }

func toVector(p [3]float64) vector { return vector{X: p[0], Y: p[1], Z: p[2]} }

func (p *plane) project(v vector) vector {
	return vector{X: r3.Dot(v, p[0]), Y: r3.Dot(v, p[1]), Z: r3.Dot(v, p[2])}
}

func (d *deck) moveNodes(move func(vector) vector) {
	for i := range d.part.Nodes {
		position := &d.part.Nodes[i].Position
		*position = toArray(move(toVector(*position)))
	}
}

// layFlat turns a 2D mesh from whatever plane it lies in into z = 0.
func (d *deck) layFlat() {
	origin := toVector(d.part.Nodes[d.part.Elements[0].Nodes[0]].Position)
	along, _ := d.farthest(origin, r3.Norm)
	across, _ := d.farthest(origin, func(v vector) float64 { return r3.Norm(r3.Cross(along, v)) })
	if normal := r3.Cross(along, across); r3.Norm(normal) > tiny {
		d.plane = planeAcross(r3.Unit(normal))
	}
	height := func(v vector) float64 { return math.Abs(r3.Dot(v, d.plane[2])) }
	if offset, tag := d.farthest(origin, height); height(offset) > 2*flatness*r3.Norm(along) {
		d.at = d.firstElements
		d.fail("the mesh is not flat: node %d is %.3g out of its plane, and shells that bend are not supported; "+
			"model a curved part with solid elements", tag, height(offset))
	}
	if d.plane != deckAxes {
		d.note("the mesh is turned into the xy plane: x is now the deck's direction %.4g, and y its %.4g",
			toArray(d.plane[0]), toArray(d.plane[1]))
	}
	d.height, d.extent = r3.Dot(origin, d.plane[2]), r3.Norm(along)
	d.moveNodes(func(v vector) vector {
		v = d.plane.project(v)
		return vector{X: v.X, Y: v.Y}
	})
}

// farthest finds the node of the part whose offset from origin measures most.
func (d *deck) farthest(origin vector, measure func(vector) float64) (offset vector, tag int64) {
	most := -1.0
	for i, node := range d.part.Nodes {
		if v := r3.Sub(toVector(node.Position), origin); d.used[i] && measure(v) > most {
			most, offset, tag = measure(v), v, node.Tag
		}
	}
	return offset, tag
}

// planeAcross chooses axes in a plane, keeping any of the deck's that lie in it.
func planeAcross(normal vector) plane {
	n, flattest := toArray(normal), 0
	for axis := range n {
		if math.Abs(n[axis]) < flatness {
			n[axis] = 0
		}
		if math.Abs(n[axis]) < math.Abs(n[flattest]) {
			flattest = axis
		}
	}
	z := positive(r3.Unit(toVector(n)))
	x := r3.Unit(r3.Sub(deckAxes[flattest], r3.Scale(r3.Dot(deckAxes[flattest], z), z)))
	return plane{positive(x), positive(r3.Cross(z, x)), z}
}

// positive picks the sense of a unit vector that is nearer to (1, 1, 1), and
// makes one along an axis exact.
func positive(v vector) vector {
	for _, axis := range deckAxes {
		if r3.Cross(v, axis) == (vector{}) {
			return axis
		}
	}
	if v.X+v.Y+v.Z < 0 {
		return r3.Scale(-1, v)
	}
	return v
}

// inPlane gives the force on a node or element in the part's axes, and refuses
// one that would bend a 2D part.
func (d *deck) inPlane(force vector, on *catalogue, id int32) [3]float64 {
	v := d.plane.project(force)
	if d.dimension() == 3 {
		return toArray(v)
	}
	if math.Abs(v.Z) > 10*flatness*r3.Norm(v) {
		d.refuse("the load on %s %d acts out of the plane of the mesh; model a part that bends with solid elements",
			on.noun, on.tags[id])
	}
	return [3]float64{v.X, v.Y}
}

// turnedAxis gives an axis of rotation in the part's axes, which may be a mirror
// image of the deck's.
func (p *plane) turnedAxis(v vector) vector {
	return r3.Scale(r3.Dot(p[0], r3.Cross(p[1], p[2])), p.project(v))
}

// deckPosition undoes layFlat, but for the height of the plane.
func (d *deck) deckPosition(node int32) [3]float64 {
	var v vector
	for axis, x := range d.part.Nodes[node].Position {
		v = r3.Add(v, r3.Scale(x, d.plane[axis]))
	}
	return toArray(v)
}
