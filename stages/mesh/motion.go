package mesh

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
)

// mostBodies bounds the dense eigenproblem that finds a free hinge.
const mostBodies = 100

// mechanism says how a piece can move without strain and how to stop it, or is
// empty if the piece is held.
func (b *builder) mechanism(p *piece) string {
	if b.heat() {
		if len(p.fixed) == 0 {
			return "with no fixed temperature; add a [[support]] as a heat sink"
		}
		return ""
	}
	for axis, name := range axisNames[:b.dimension] {
		if !slices.ContainsFunc(p.fixed, func(r restraint) bool { return r.axis == axis }) {
			return fmt.Sprintf(`free to translate in %s; add a [[support]] with fix = ["%[1]s"]`, name)
		}
	}
	whole := b.newMotions(p, 1)
	for _, h := range p.fixed {
		whole.forbid(h.at, h.axis, 0, ground)
	}
	if motion := whole.free(); motion != nil {
		return fmt.Sprintf("free to rotate about %s; add a [[support]] away from there", b.pivot(whole, motion))
	}
	return b.freeHinge(p)
}

// freeHinge is mechanism for the motions of a piece's bodies against each other.
func (b *builder) freeHinge(p *piece) string {
	if len(p.bodies) == 1 || len(p.bodies) > mostBodies {
		return ""
	}
	each := b.newMotions(p, len(p.bodies))
	for _, h := range p.fixed {
		each.forbid(h.at, h.axis, h.body, ground)
	}
	for _, j := range p.joints {
		for axis := range b.dimension {
			each.forbid(b.Mesh.Nodes[j.node].Position, axis, j.body, j.other)
		}
	}
	motion := each.free()
	if motion == nil {
		return ""
	}
	of := func(body int) []float64 { return motion[body*each.modes:][:each.modes] }
	swing := func(j joint) float64 { return floats.Distance(of(j.body), of(j.other), 2) }
	hinge := slices.MaxFunc(p.joints, func(i, j joint) int { return cmp.Compare(swing(i), swing(j)) })
	return fmt.Sprintf("free to rotate about a hinge at %s, where elements meet without sharing a side; "+
		"join them, or support both", b.nameNode(hinge.node))
}

// motions are the rigid motions of some bodies, translations first, with the
// normal matrix of the constraints on them.
type motions struct {
	dimension, modes int
	centre           r3.Vec
	reach            float64 // rotations are scaled by it, to move points about as far as translations
	normal           *mat.SymDense
}

// ground is the body that stays still.
const ground = -1

func (b *builder) newMotions(p *piece, bodies int) *motions {
	m := &motions{dimension: b.dimension, modes: 3 * (b.dimension - 1), centre: vec(p.fixed[0].at)}
	for _, node := range p.nodes {
		m.reach = max(m.reach, distance(b.Mesh.Nodes[node].Position, p.fixed[0].at))
	}
	m.normal = mat.NewSymDense(bodies*m.modes, nil)
	return m
}

// forbid stops two bodies from moving apart along an axis at a point.
func (m *motions) forbid(at point, axis, body, other int) {
	var along point
	along[axis] = 1
	moment := pointOf(r3.Cross(r3.Scale(1/m.reach, r3.Sub(vec(at), m.centre)), vec(along)))
	row := slices.Concat(along[:m.dimension], moment[3-(m.modes-m.dimension):])
	add := func(first, second int, sign float64) {
		for i, x := range row {
			for j, y := range row {
				if p, q := first*m.modes+i, second*m.modes+j; first != second || i <= j {
					m.normal.SetSym(p, q, m.normal.At(p, q)+sign*x*y)
				}
			}
		}
	}
	add(body, body, 1)
	if other != ground {
		add(other, other, 1)
		add(body, other, -1)
	}
}

// free returns a motion that breaks no constraint, or nil. A lever shorter
// than about a millionth of the piece holds nothing.
func (m *motions) free() []float64 {
	var eigen mat.EigenSym
	if !eigen.Factorize(m.normal, true) {
		return nil
	}
	if values := eigen.Values(nil); values[0] > 1e-13*values[len(values)-1] {
		return nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	return mat.Col(nil, 0, &vectors)
}

// pivot names the point or the axis that a single body's motion turns about.
func (b *builder) pivot(m *motions, motion []float64) string {
	var shift, turn point
	copy(shift[:], motion[:m.dimension])
	copy(turn[3-(m.modes-m.dimension):], motion[m.dimension:])
	offset := r3.Scale(m.reach/r3.Norm2(vec(turn)), r3.Cross(vec(turn), vec(shift)))
	centre := b.format(pointOf(r3.Add(m.centre, offset)))
	if m.dimension == 2 {
		return centre
	}
	largest := slices.MaxFunc(turn[:], func(x, y float64) int { return cmp.Compare(math.Abs(x), math.Abs(y)) })
	for axis := range turn {
		turn[axis] = math.Round(turn[axis]/largest*1e3)/1e3 + 0 // adding 0 clears the sign of −0
	}
	return fmt.Sprintf("the axis through %s along [%g, %g, %g]", centre, turn[0], turn[1], turn[2])
}
