package mesh

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/stages/internal/element"
)

// mostBodies bounds the dense eigenproblem that finds a free hinge.
const mostBodies = 100

// mechanism says how a piece can move without strain and how to stop it, or is
// empty if the piece is held.
func (b *builder) mechanism(p *piece) string {
	switch {
	case b.heat() && len(p.fixed) == 0 && (len(p.relations) == 0 || b.freeMotion(p) != nil):
		return "with no fixed temperature; add a [[support]] as a heat sink"
	case b.heat():
		return ""
	case len(p.relations) > 0:
		return b.freeBody(p)
	}
	for axis, name := range axisNames[:b.dimension] {
		needed := axis == 1 || !b.axisymmetric()
		if needed && !slices.ContainsFunc(p.fixed, func(r restraint) bool { return r.axis == axis }) {
			return fmt.Sprintf(`free to translate in %s; add a [[support]] with fix = ["%[1]s"]`, name)
		}
	}
	whole := b.newMotions(p, 1)
	for _, h := range p.fixed {
		h.body = 0
		whole.forbid(h)
	}
	if motion := whole.free(); motion != nil {
		return fmt.Sprintf("free to rotate about %s; add a [[support]] away from there", b.pivot(whole, motion))
	}
	return b.freeHinge(p)
}

// freeMotion gives each of a piece's bodies a rigid motion that together break
// no restraint, or is nil if there is none, or there are too many bodies to tell.
func (b *builder) freeMotion(p *piece) (byBody [][]float64) {
	if len(p.bodies) > mostBodies {
		return nil
	}
	each := b.newMotions(p, len(p.bodies))
	for _, h := range p.fixed {
		each.forbid(h)
	}
	for _, relation := range p.relations {
		each.forbid(relation...)
	}
	for _, j := range p.joints {
		for axis := range b.Mesh.DofsPerNode() {
			at := b.Mesh.Nodes[j.node].Position
			each.forbid(restraint{j.body, axis, at, 1}, restraint{j.other, axis, at, -1})
		}
	}
	return slices.Collect(slices.Chunk(each.free(), each.modes))
}

// freeBody is mechanism for a piece that constraints hold together.
func (b *builder) freeBody(p *piece) string {
	motions := b.freeMotion(p)
	if motions == nil {
		return ""
	}
	body := 0
	for i, motion := range motions {
		if floats.Norm(motion, 2) > floats.Norm(motions[body], 2) {
			body = i
		}
	}
	motion, how := motions[body], "translate in y"
	switch size := floats.Norm(motion, 2); {
	case b.axisymmetric():
	case floats.Norm(motion[b.dimension:], 2) > 1e-6*size:
		how = "rotate about " + b.pivot(b.newMotions(p, 1), motion)
	default:
		how = "translate along " + formatDirection(motion[:b.dimension])
	}
	if len(motions) > 1 {
		how += " at " + b.nameElement(p.bodies[body])
	}
	return fmt.Sprintf("free to %s, for all its constraints; add a [[support]] against that", how)
}

// freeHinge is mechanism for the motions of a piece's bodies against each other.
func (b *builder) freeHinge(p *piece) string {
	if len(p.bodies) == 1 {
		return ""
	}
	of := b.freeMotion(p)
	if of == nil {
		return ""
	}
	swing := func(j joint) float64 { return floats.Distance(of[j.body], of[j.other], 2) }
	hinge := slices.MaxFunc(p.joints, func(i, j joint) int { return cmp.Compare(swing(i), swing(j)) })
	return fmt.Sprintf("free to rotate about a hinge at %s, where elements meet without sharing a side; "+
		"join them, or support both", b.nameNode(hinge.node))
}

// motions are the rigid motions of some bodies, translations first, with the
// normal matrix of the constraints on them.
type motions struct {
	dimension, modes int
	soleAxis         int // of the one mode of a ring, or of conduction
	centre           r3.Vec
	reach            float64 // rotations are scaled by it, to move points about as far as translations
	normal           *mat.SymDense
}

func (b *builder) newMotions(p *piece, bodies int) *motions {
	material := &b.Mesh.Materials[0]
	m := &motions{
		dimension: b.dimension, modes: element.RigidModes(material, b.dimension),
		centre: vec(b.Mesh.Nodes[p.nodes[0]].Position),
	}
	if len(p.fixed) > 0 {
		m.centre = vec(p.fixed[0].at)
	}
	if b.axisymmetric() && !b.heat() {
		m.soleAxis = 1
	}
	for _, node := range p.nodes {
		m.reach = max(m.reach, distance(b.Mesh.Nodes[node].Position, pointOf(m.centre)))
	}
	m.normal = mat.NewSymDense(bodies*m.modes, nil)
	return m
}

// forbid keeps at zero a sum of the bodies' motions at some points.
func (m *motions) forbid(terms ...restraint) {
	var bodies []int
	var rows [][6]float64
	var largest float64
	for _, t := range terms {
		i := slices.Index(bodies, t.body)
		if i < 0 {
			i, bodies, rows = len(bodies), append(bodies, t.body), append(rows, [6]float64{})
		}
		modes := m.modesAt(t.at, t.axis)
		floats.AddScaled(rows[i][:], t.coefficient, modes[:])
		largest = max(largest, math.Abs(t.coefficient))
	}
	for a, first := range bodies {
		for b, second := range bodies {
			for entry := range m.modes * m.modes {
				i, j := entry/m.modes, entry%m.modes
				if p, q := first*m.modes+i, second*m.modes+j; p <= q {
					m.normal.SetSym(p, q, m.normal.At(p, q)+rows[a][i]*rows[b][j]/(largest*largest))
				}
			}
		}
	}
}

// modesAt is how far each rigid motion moves a point along an axis.
func (m *motions) modesAt(at point, axis int) (row [6]float64) {
	if m.modes == 1 {
		if axis == m.soleAxis {
			row[0] = 1
		}
		return row
	}
	row[axis] = 1
	moment := pointOf(r3.Cross(r3.Scale(1/m.reach, r3.Sub(vec(at), m.centre)), unitAxes[axis]))
	copy(row[m.dimension:], moment[3-(m.modes-m.dimension):])
	return row
}

// free returns a motion that breaks no constraint, or nil. A lever shorter
// than about a millionth of the piece holds nothing.
func (m *motions) free() []float64 {
	var eigen mat.EigenSym
	if !eigen.Factorize(m.normal, true) {
		return nil
	}
	if values := eigen.Values(nil); values[0] > 1e-13*max(values[len(values)-1], 1) {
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
	return fmt.Sprintf("the axis through %s along %s", centre, formatDirection(turn[:]))
}

// formatDirection scales a vector so that its largest component is 1.
func formatDirection(v []float64) string {
	largest := slices.MaxFunc(v, func(x, y float64) int { return cmp.Compare(math.Abs(x), math.Abs(y)) })
	words := make([]string, len(v))
	for axis, x := range v {
		words[axis] = fmt.Sprint(math.Round(x/largest*1e3)/1e3 + 0) // adding 0 clears the sign of −0
	}
	return "[" + strings.Join(words, ", ") + "]"
}
