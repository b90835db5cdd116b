// Package element integrates over one isoparametric finite element.
//
// Shape functions (shape.go), which come from the reference cells, and
// constitutive laws (law.go, moduli.go) know nothing of each other; a formulation
// (formulation.go) joins them. Functions take the positions x of the element's
// nodes, in the order of table.Kind, and number its dofs by node and then by axis.
package element

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"fvsa/internal/refcell"
)

// A shape is a kind's shape functions, evaluated wherever they are needed.
type shape struct {
	*refcell.Cell
	sampleAt   func(at vector) sample
	quadrature []sample
	reduced    []sample // nil if the cell has no such rule
	atNodes    []sample
	centre     sample
}

// A sample is the shape functions at one point of the reference cell.
type sample struct {
	at     vector
	weight float64
	value  []float64 // N, by node
	slope  []vector  // ∂N/∂ξ, by node
}

// shapes are by kind, and facetShapes by the dimension of the mesh and the
// facet's number of nodes.
var shapes, facetShapes = func() (byKind []*shape, ofFacets map[[2]int]*shape) {
	ofFacets = map[[2]int]*shape{}
	for _, c := range refcell.All() {
		byKind = append(byKind, tabulate(c))
		for _, facet := range c.Facets {
			if key := [2]int{c.Dimension, len(facet.Nodes)}; ofFacets[key] == nil {
				ofFacets[key] = tabulate(facet.Cell)
			}
		}
	}
	return byKind, ofFacets
}()

func tabulate(c *refcell.Cell) *shape {
	sampleAt := interpolate(c)
	s := &shape{Cell: c, sampleAt: sampleAt}
	s.quadrature, s.reduced = s.samples(c.Rule), s.samples(c.Reduced)
	for _, node := range c.Nodes {
		s.atNodes = append(s.atNodes, sampleAt(node))
	}
	s.centre = sampleAt(mean(c.Nodes))
	return s
}

func (s *shape) samples(rule refcell.Quadrature) (samples []sample) {
	for _, p := range rule {
		at := s.sampleAt(p.At)
		at.weight = p.Weight
		samples = append(samples, at)
	}
	return samples
}

// interpolate finds the shape functions by inverting the Vandermonde matrix.
func interpolate(c *refcell.Cell) func(at vector) sample {
	n := len(c.Nodes)
	coefficients := mat.NewDense(n, n, nil)
	for a, node := range c.Nodes {
		for m, function := range c.Basis {
			value, _ := function(node)
			coefficients.Set(a, m, value)
		}
	}
	if err := coefficients.Inverse(coefficients); err != nil {
		panic("element: the nodes of " + c.Name + " do not determine its shape functions")
	}
	return func(at vector) sample {
		s := sample{at: at, value: make([]float64, n), slope: make([]vector, n)}
		for m, function := range c.Basis {
			value, slope := function(at)
			for a := range n {
				s.value[a] += coefficients.At(m, a) * value
				addScaled(&s.slope[a], coefficients.At(m, a), slope)
			}
		}
		return s
	}
}

// interpolate gives the sample's position.
func (s *sample) interpolate(x []vector) vector {
	p := x[0]
	for a, value := range s.value {
		addScaled(&p, value, minus(x[a], x[0]))
	}
	return p
}

// area is the outward normal of an edge or a face, times the area that the sample stands for.
func (s *sample) area(dimension int, x []vector) vector {
	t := s.tangents(x)
	if dimension == 2 {
		t[1] = vector{0, 0, 1}
	}
	return scaled(s.weight, cross(t[0], t[1]))
}

// tangents gives ∂x/∂ξ along each reference axis. Positions count from the
// first node, so a mesh far from the origin loses no digits.
func (s *sample) tangents(x []vector) (t [3]vector) {
	for a := 1; a < len(x); a++ {
		offset := minus(x[a], x[0])
		for axis, slope := range &s.slope[a] {
			addScaled(&t[axis], slope, offset)
		}
	}
	return t
}

// frame completes the tangents of a plane element with the z axis.
func (s *shape) frame(at *sample, x []vector) [3]vector {
	t := at.tangents(x)
	if s.Dimension == 2 {
		t[2] = vector{0, 0, 1}
	}
	return t
}

// jacobian is det ∂x/∂ξ, which is negative if the element is inside out.
func (s *shape) jacobian(at *sample, x []vector) float64 {
	t := s.frame(at, x)
	return dot(t[0], cross(t[1], t[2]))
}

// gradients sets g to ∂N/∂x by node, and returns the volume that the sample stands for.
func (s *shape) gradients(g []vector, at *sample, x []vector) (volume float64) {
	clear(g)
	t := s.frame(at, x)
	cofactors := [3]vector{cross(t[1], t[2]), cross(t[2], t[0]), cross(t[0], t[1])}
	jacobian := dot(t[0], cofactors[0])
	for a := range x {
		for axis := range s.Dimension {
			addScaled(&g[a], at.slope[a][axis]/jacobian, cofactors[axis])
		}
	}
	return at.weight * math.Abs(jacobian)
}
