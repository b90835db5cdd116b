package shape

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// unpinch makes the surface a manifold, even to a reader that knows points only
// by their coordinates, as readers of STL do. Solids that share just an edge are
// joined by a hair's breadth of material, since the analysis passed load
// through it. Sheets that still meet in a point are parted there.
func (s *surface) unpinch() {
	s.widenEdges()
	s.partPoints()
}

const hairShare, hairPrecision = 1e-3, 1e-6

// hair is a distance too small to matter beside a length, yet one that single
// precision can resolve at p.
func hair(p r3.Vec, length float64) float64 { return max(hairShare*length, hairPrecision*r3.Norm(p)) }

// widenEdges gives each pair of faces at an edge that has more than two its own
// midpoint, moved into the gap between them.
func (s *surface) widenEdges() {
	midpoints := map[corner]int32{}
	at := s.cornersAt()
	var forth []corner
	for a := range int32(len(at)) {
		for _, c := range at[a] {
			b := s.next(c)
			if _, done := midpoints[c]; done || b < a {
				continue
			}
			if forth = s.appendTowards(forth[:0], at[a], b); len(forth) > 1 {
				s.widenEdge(a, b, forth, s.appendTowards(nil, at[b], a), midpoints)
			}
		}
	}
	for i, f := range s.faces {
		for j := len(f.corners) - 1; j >= 0; j-- {
			if p, widened := midpoints[corner{int32(i), int32(j)}]; widened {
				s.faces[i].corners = slices.Insert(s.faces[i].corners, j+1, p)
			}
		}
	}
}

func (s *surface) appendTowards(edges, from []corner, to int32) []corner {
	for _, c := range from {
		if s.next(c) == to {
			edges = append(edges, c)
		}
	}
	return edges
}

// widenEdge pairs each face that runs from a to b with the first face that runs
// back which it would meet if it swung outwards about the edge.
func (s *surface) widenEdge(a, b int32, forth, back []corner, midpoints map[corner]int32) {
	edge, middle := r3.Sub(s.points[b], s.points[a]), s.mean([]int32{a, b})
	axis := r3.Unit(edge)
	wing := func(c corner) r3.Vec {
		return unit(without(r3.Sub(s.mean(s.faces[c.face].corners), middle), axis))
	}
	for _, c := range forth {
		start := wing(c)
		outwards := r3.Cross(axis, start)
		first, gap := 0, math.Inf(1)
		for i, other := range back {
			end := wing(other)
			if angle := math.Pi - math.Atan2(r3.Dot(end, outwards), -r3.Dot(end, start)); angle < gap {
				first, gap = i, angle
			}
		}
		offset := hair(middle, r3.Norm(edge))
		if gap > math.Pi-1e-6 {
			offset = 0 // only one gap is so wide, and it may be the outside of the mesh
		}
		p := s.add(r3.Add(middle, r3.Scale(offset, r3.Rotate(start, gap/2, axis))))
		midpoints[c], midpoints[back[first]] = p, p
		back = slices.Delete(back, first, first+1)
	}
}
