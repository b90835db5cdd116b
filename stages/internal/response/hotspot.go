package response

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/stages/internal/element"
)

// The adjoint solution gives the change of Σσᵖ to first order in the change of stress.
// That will not do beside a switched element, where a stress may rise by half and its
// power a hundredfold. This file estimates the rest, on the elements that touch it.

// yielding scales the estimated rise of a neighbour's stress, as its far nodes give way
// more than a disturbance says. It is fitted to second solves on the rim of a hole.
const yielding = 0.7

// A Patch serves one element after another. Each thread needs its own.
type Patch struct {
	terms      *Terms
	neighbours []int32
	shared     []int // the places of the element's nodes that another solid has too
	local      []float64
}

// NewPatch returns one, or nil if no stress counts.
func (t *Terms) NewPatch() *Patch {
	if len(t.stresses) == 0 {
		return nil
	}
	return &Patch{terms: t}
}

// Take moves the patch to an element. It reports whether that lies on the surface, as only those may switch.
func (p *Patch) Take(e int) bool {
	m, solid, exposed := p.terms.Model, p.terms.Design.Solid, false
	p.neighbours, p.shared = p.neighbours[:0], p.shared[:0]
	for _, node := range m.Mesh.Elements[e].Nodes {
		exposed = exposed || p.terms.atVoid[node]
	}
	for a, node := range m.Mesh.Elements[e].Nodes {
		if !exposed {
			break
		}
		for _, other := range m.Around().At(int(node)) {
			if !solid[other] || int(other) == e {
				continue
			}
			if !slices.Contains(p.neighbours, other) {
				p.neighbours = append(p.neighbours, other)
			}
			if !slices.Contains(p.shared, a) {
				p.shared = append(p.shared, a)
			}
		}
	}
	return len(p.shared) > 0
}

// Remainder is what the first order leaves out of the merit's change in load case c,
// when element e switches and its dofs move by the given change.
func (p *Patch) Remainder(e, c int, change []float64) (sum float64) {
	m := p.terms.Model
	maps, nodes, width := m.StressMaps(), m.Mesh.Elements[e].Nodes, m.Mesh.DofsPerNode()
	field, fitted := p.fit(nodes, change)
	for _, f := range p.terms.stresses {
		k := slices.Index(f.cases, c)
		if k < 0 {
			continue
		}
		if i := f.entry(k, e); i >= 0 { // its whole term is counted elsewhere
			sum -= f.slope(i, maps.Of(e).At(change, nil))
		} else if f.counts(e) && len(p.shared) == len(nodes) { // with a free corner it would bear little
			p.local = p.local[:0]
			for j, dof := range m.Dofs().At(e) {
				p.local = append(p.local, p.terms.U[c][dof]+change[j])
			}
			sum += f.term(maps.Of(e).At(p.local, m.RisesAt(e, f.rises[k])))
		}
		excess := 0.0
		for _, other := range p.neighbours {
			i := f.entry(k, int(other))
			if i < 0 || !fitted {
				continue
			}
			p.local = p.local[:0]
			for _, node := range m.Mesh.Elements[other].Nodes {
				if a := slices.Index(nodes, node); a >= 0 {
					p.local = append(p.local, change[a*width:][:width]...)
				} else {
					motion := field.at(vector(m.Mesh.Nodes[node].Position[:]))
					p.local = append(p.local, motion[:width]...)
				}
			}
			rise := maps.Of(int(other)).At(p.local, nil)
			floats.Scale(yielding, rise[:])
			after := rise
			floats.Add(after[:], f.stresses[i][:])
			excess += f.term(after) - f.weight*f.shares[i]/f.exponent - f.slope(i, rise)
		}
		sum += f.weight / f.exponent * math.Log1p(max(excess, 0)*f.exponent/f.weight) // the merit is a log
	}
	return sum
}

// term is what a stress would add to the merit as one more term of the norm.
func (f *stressField) term(stress element.Stress) float64 {
	return f.weight / f.exponent * power(stress.VonMises()/f.smooth, f.exponent)
}

// slope is the change of the merit, to first order, when an entry's stress rises.
func (f *stressField) slope(i int, rise element.Stress) float64 {
	if f.shares[i] == 0 {
		return 0
	}
	slope := logSlope(f.stresses[i])
	return f.weight * f.shares[i] * floats.Dot(slope[:], rise[:])
}

// A disturbance is the motion around a switched element: that of a rigid body, and a
// strain that fades with distance as it does around an inclusion.
type disturbance struct {
	centre, mean r3.Vec
	gradient     [3]r3.Vec // of each component
	radius2      float64   // the square of the element's radius
	dimension    int
}

// fit finds it by least squares on the shared nodes, unless they are too few to tell.
func (p *Patch) fit(nodes []int32, change []float64) (d disturbance, ok bool) {
	mesh, share := p.terms.Model.Mesh, 1/float64(len(p.shared))
	d.dimension = mesh.DofsPerNode()
	position := func(a int) r3.Vec { return vector(mesh.Nodes[nodes[a]].Position[:]) }
	for _, a := range p.shared {
		d.centre = r3.Add(d.centre, r3.Scale(share, position(a)))
		d.mean = r3.Add(d.mean, r3.Scale(share, vector(change[a*d.dimension:][:d.dimension])))
	}
	var spread, moments [3]r3.Vec
	for _, a := range p.shared {
		arm := r3.Sub(position(a), d.centre)
		d.radius2 += share * r3.Norm2(arm)
		for axis, value := range change[a*d.dimension:][:d.dimension] {
			spread[axis] = r3.Add(spread[axis], r3.Scale(components(arm)[axis], arm))
			moments[axis] = r3.Add(moments[axis], r3.Scale(value, arm))
		}
	}
	if d.dimension == 2 {
		spread[2].Z = d.radius2
	}
	adjugate := [3]r3.Vec{r3.Cross(spread[1], spread[2]), r3.Cross(spread[2], spread[0]), r3.Cross(spread[0], spread[1])}
	determinant := r3.Dot(spread[0], adjugate[0])
	for axis, moment := range moments {
		d.gradient[axis] = r3.Scale(1/determinant, times(adjugate, moment))
	}
	return d, determinant > 1e-6*d.radius2*d.radius2*d.radius2
}

func (d *disturbance) at(x r3.Vec) [3]float64 {
	arm, g := r3.Sub(x, d.centre), &d.gradient
	fade := min(1, d.radius2/r3.Norm2(arm))
	if d.dimension == 3 {
		fade *= math.Sqrt(fade)
	}
	// With the gradient G, the rotation is (G − Gᵀ)/2 and the strain (G + Gᵀ)/2.
	transposed := r3.Add(r3.Add(r3.Scale(arm.X, g[0]), r3.Scale(arm.Y, g[1])), r3.Scale(arm.Z, g[2]))
	return components(r3.Add(d.mean, r3.Add(r3.Scale((1+fade)/2, times(*g, arm)), r3.Scale((fade-1)/2, transposed))))
}

func times(rows [3]r3.Vec, v r3.Vec) r3.Vec {
	return r3.Vec{X: r3.Dot(rows[0], v), Y: r3.Dot(rows[1], v), Z: r3.Dot(rows[2], v)}
}

func vector(x []float64) r3.Vec {
	var padded [3]float64
	copy(padded[:], x)
	return r3.Vec{X: padded[0], Y: padded[1], Z: padded[2]}
}

func components(v r3.Vec) [3]float64 { return [3]float64{v.X, v.Y, v.Z} }
