package restraint

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/table"
	"fvsa/stages/internal/element"
)

// MostBodies bounds the dense eigenproblem that finds a free hinge.
const MostBodies = 100

// Holds reports whether the present elements are known to be unable to move without strain.
func (b *Parts) Holds(present []bool, c *table.LoadCase) bool {
	return !slices.ContainsFunc(b.Pieces(present, c), func(p *Piece) bool {
		return len(p.Bodies) > MostBodies || b.FreeMotion(p) != nil
	})
}

// FreeMotion gives each of a piece's bodies a rigid motion that together break
// no restraint, or is nil if there is none, or there are too many bodies to tell.
func (b *Parts) FreeMotion(p *Piece) (byBody [][]float64) {
	if len(p.Bodies) > MostBodies {
		return nil
	}
	each := b.newMotions(p, len(p.Bodies))
	for _, h := range p.fixed {
		each.forbid(h)
	}
	for _, relation := range p.relations {
		each.forbid(relation...)
	}
	for _, j := range p.Joints {
		for axis := range b.Mesh.DofsPerNode() {
			at := b.Mesh.Nodes[j.Node].Position
			each.forbid(restraint{j.Body, axis, at, 1}, restraint{j.Other, axis, at, -1})
		}
	}
	return slices.Collect(slices.Chunk(each.free(), each.modes))
}

// FreeTurn is FreeMotion for a piece taken as one body, under its supports alone.
func (b *Parts) FreeTurn(p *Piece) []float64 {
	whole := b.newMotions(p, 1)
	for _, h := range p.fixed {
		h.body = 0
		whole.forbid(h)
	}
	return whole.free()
}

// Pivot gives a point that a body's motion turns about, and the axis through it.
func (b *Parts) Pivot(p *Piece, motion []float64) (centre, axis [3]float64) {
	m := b.newMotions(p, 1)
	var shift [3]float64
	copy(shift[:], motion[:m.dimension])
	copy(axis[3-(m.modes-m.dimension):], motion[m.dimension:])
	offset := r3.Scale(m.reach/r3.Norm2(vec(axis)), r3.Cross(vec(axis), vec(shift)))
	return pointOf(r3.Add(m.centre, offset)), axis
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

func (b *Parts) newMotions(p *Piece, bodies int) *motions {
	material := &b.Mesh.Materials[0]
	m := &motions{
		dimension: b.Mesh.Dimension(), modes: element.RigidModes(material, b.Mesh.Dimension()),
		centre: vec(b.Mesh.Nodes[p.Nodes[0]].Position),
	}
	if len(p.fixed) > 0 {
		m.centre = vec(p.fixed[0].at)
	}
	if material.Axisymmetric && b.Mesh.DofsPerNode() > 1 {
		m.soleAxis = 1
	}
	for _, node := range p.Nodes {
		m.reach = max(m.reach, math.Sqrt(r3.Norm2(r3.Sub(vec(b.Mesh.Nodes[node].Position), m.centre))))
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
func (m *motions) modesAt(at [3]float64, axis int) (row [6]float64) {
	if m.modes == 1 {
		if axis == m.soleAxis {
			row[0] = 1
		}
		return row
	}
	row[axis] = 1
	moment := pointOf(r3.Cross(r3.Scale(1/m.reach, r3.Sub(vec(at), m.centre)), vec([3]float64(row[:3]))))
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

func vec(p [3]float64) r3.Vec { return r3.Vec{X: p[0], Y: p[1], Z: p[2]} }

func pointOf(v r3.Vec) [3]float64 { return [3]float64{v.X, v.Y, v.Z} }
