package mesh

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/problem"
	"fvsa/formats/stl"
	"fvsa/internal/fault"
	"fvsa/internal/refcell"
	"fvsa/internal/solid"
)

// Solids holds the bodies of a problem's STL and STEP files.
type Solids struct {
	ByPath map[string]*stl.Solid // as the problem spells it
}

func (s *Solids) named(path string) *solid.Solid {
	if s == nil {
		return nil
	}
	return s.ByPath[path]
}

// A distanceFunc tells how far a point lies beyond something. It is 0 or less inside.
type distanceFunc func(point) float64

// distanceFrom measures from all that a selector reaches, with its within and the tolerance.
func (b *builder) distanceFrom(key string, s problem.Selector) (distanceFunc, error) {
	var distance distanceFunc
	var err error
	margin := s.Within + b.tolerance
	switch {
	case s.Group != "":
		distance, err = b.distanceFromGroup(key, s.Group)
	case s.Inside != "":
		body := b.solids.named(s.Inside)
		if body == nil {
			return nil, fault.Input("%s.inside is %q, which is not among the solids that were read", key, s.Inside)
		}
		distance = func(p point) float64 { return body.Distance(vec(p)) }
	case s.Sphere != nil:
		distance, err = distanceFromSphere(s.Sphere), b.checkDimension(key+".sphere.at", s.Sphere.At)
	case s.Cylinder != nil:
		distance, err = distanceFromCylinder(s.Cylinder), b.checkDimension(key+".cylinder.from", s.Cylinder.From)
	default:
		first, second, way := s.At, s.At, ".at"
		if s.Box != nil {
			first, second, way = s.Box[0], s.Box[1], ".box"
		}
		var within box
		for axis := range first {
			within.low[axis] = min(first[axis], second[axis]) - b.tolerance
			within.high[axis] = max(first[axis], second[axis]) + b.tolerance
		}
		distance, margin, err = within.distance, s.Within, b.checkDimension(key+way, first)
	}
	return func(p point) float64 { return distance(p) - margin }, err
}

func (b *builder) checkDimension(key string, x []float64) error {
	if len(x) != b.dimension {
		return fault.Input("%s has %d coordinates, but the mesh is %dD; give %[3]d", key, len(x), b.dimension)
	}
	return nil
}

// padded gives a point of the plane a z of 0.
func padded(x []float64) (p point) {
	copy(p[:], x)
	return p
}

func distanceFromSphere(s *problem.Sphere) distanceFunc {
	return func(p point) float64 { return distance(p, padded(s.At)) - s.Radius }
}

func distanceFromCylinder(c *problem.Cylinder) distanceFunc {
	from := vec(padded(c.From))
	axis := r3.Sub(vec(padded(c.To)), from)
	length, axis := r3.Norm(axis), r3.Unit(axis)
	return func(p point) float64 {
		offset := r3.Sub(vec(p), from)
		along, across := r3.Dot(offset, axis), r3.Norm(r3.Cross(offset, axis))
		return math.Hypot(max(-along, 0, along-length), max(across-c.Radius, 0))
	}
}

// distanceFromGroup measures from a group's own facets or, if it has none, from
// all the facets and edges that its nodes make up. They count as flat.
func (b *builder) distanceFromGroup(key, name string) (distanceFunc, error) {
	nodes, err := b.groupNodes(key, name)
	if err != nil {
		return nil, err
	}
	var triangles []r3.Triangle
	add := func(corners ...int32) { // of a point, a segment or a polygon
		at := func(i int) r3.Vec { return vec(b.Mesh.Nodes[corners[min(i, len(corners)-1)]].Position) }
		for i := 2; i < max(3, len(corners)); i++ {
			triangles = append(triangles, r3.Triangle{at(0), at(i - 1), at(i)})
		}
	}
	for _, node := range nodes {
		add(node)
	}
	sides := b.facetsAmong(nodes)
	if group, _ := b.group(key, name); len(group.Facets) > 0 {
		sides = b.listedFacets(sides, group.Facets)
	} else if len(group.Elements) == 0 {
		for _, e := range b.elementsAt(nodes) {
			for _, edge := range refcell.Of(b.Mesh.Elements[e].Kind).Edges {
				if line := pick(b.Mesh.Elements[e].Nodes, edge); allSelected(nodes, line) {
					add(line[:2]...)
				}
			}
		}
	}
	for _, side := range sides {
		add(side.nodes[:side.corners]...)
	}
	tree := solid.NewTree(triangles)
	return func(p point) float64 { return tree.Distance(vec(p)) }, nil
}
