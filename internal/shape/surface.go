package shape

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/internal/cell"
	"fvsa/internal/meshdata"
	"fvsa/internal/refcell"
)

// Triangles is the closed surface of a design, facing outwards. A 2D design is
// extruded by its thickness, half to each side of z = 0, or if axisymmetric
// revolved. With smooth, the steps between elements are evened out and the volume is kept.
func Triangles(mesh *meshdata.Mesh, solid []bool, smooth bool) []r3.Triangle {
	if mesh.Materials[0].Axisymmetric {
		return revolve(Outline(mesh, solid, smooth))
	}
	var s *surface
	if mesh.Dimension() == 2 {
		s = extrude(mesh, solid, func(e int32) float64 { return mesh.Materials[mesh.Elements[e].Material].Thickness })
	} else {
		s = skin(mesh, solid)
	}
	s.unpinch()
	if smooth {
		s.smooth(mesh)
	}
	triangles := make([]r3.Triangle, 0, 2*len(s.faces))
	for _, f := range s.faces {
		triangles = s.appendTriangles(triangles, f)
	}
	return triangles
}

// surface is closed: each edge is run along as often one way as the other.
type surface struct {
	points   []r3.Vec
	faces    []face
	extruded bool
	order    int // edges of faces along one edge of an element
}

type face struct {
	corners []int32 // anticlockwise from outside
	// fixed marks a face that the user gave and the optimiser did not: one on
	// the boundary of the mesh or of a frozen region.
	fixed bool
}

func (f face) corner(i int) int32 { return f.corners[(i+len(f.corners))%len(f.corners)] }

// corner is a place in the corners of a face, and the edge that leaves it.
type corner struct{ face, index int32 }

// newSurface keeps the points that the faces use, in order, and renumbers them.
func newSurface(mesh *meshdata.Mesh, faces []face, points int, position func(id int32) r3.Vec) *surface {
	s := &surface{faces: faces, extruded: mesh.Dimension() == 2, order: 1}
	if kind := mesh.Elements[0].Kind; kind.Nodes() > kind.Corners() {
		s.order = 2
	}
	ids := make([]int32, points)
	for _, f := range faces {
		for _, p := range f.corners {
			ids[p] = 1
		}
	}
	for p, used := range ids {
		if used == 1 {
			ids[p] = s.add(position(int32(p)))
		}
	}
	for _, f := range faces {
		for i, p := range f.corners {
			f.corners[i] = ids[p]
		}
	}
	return s
}

func (s *surface) add(point r3.Vec) int32 {
	s.points = append(s.points, point)
	return int32(len(s.points) - 1)
}

// given reports whether the side between an element and its neighbour is fixed.
func given(mesh *meshdata.Mesh, e, other int32) bool {
	return other == cell.Outside ||
		mesh.Elements[e].Frozen != meshdata.NotFrozen || mesh.Elements[other].Frozen != meshdata.NotFrozen
}

func skin(mesh *meshdata.Mesh, solid []bool) *surface {
	across := Neighbours(mesh)
	var faces []face
	for _, side := range Exposed(mesh, across, solid) {
		nodes, fixed := side.Nodes(mesh), given(mesh, side.Element, across.At(int(side.Element))[side.Facet])
		facet := side.Cell(mesh)
		if len(nodes) == facet.Corners {
			faces = append(faces, face{nodes, fixed})
			continue
		}
		for _, t := range facet.Triangles {
			faces = append(faces, face{[]int32{nodes[t[0]], nodes[t[1]], nodes[t[2]]}, fixed})
		}
	}
	return newSurface(mesh, faces, len(mesh.Nodes), func(node int32) r3.Vec { return Position(mesh, node) })
}

// extrude stacks a 2D design in layers, with a level at the top and bottom of
// every thickness so that the walls of thick and thin elements meet in points.
func extrude(mesh *meshdata.Mesh, solid []bool, thickness func(e int32) float64) *surface {
	var levels []float64
	for e := range int32(len(mesh.Elements)) {
		if half := thickness(e) / 2; !slices.Contains(levels, half) {
			levels = append(levels, -half, half)
		}
	}
	slices.Sort(levels)
	count := int32(len(levels))
	reaches := func(e, layer int32) bool {
		return e != cell.Outside && solid[e] && max(-levels[layer], levels[layer+1]) <= thickness(e)/2
	}

	across := Neighbours(mesh)
	var faces []face
	for e := range int32(len(mesh.Elements)) {
		if !solid[e] {
			continue
		}
		element, top := &mesh.Elements[e], int32(slices.Index(levels, thickness(e)/2))
		ring := refcell.Of(element.Kind).Ring
		lid, base := face{make([]int32, len(ring)), true}, face{make([]int32, len(ring)), true}
		for i, local := range ring {
			from, to := count*element.Nodes[local], count*element.Nodes[ring[(i+1)%len(ring)]]
			lid.corners[i], base.corners[len(ring)-1-i] = from+top, from+count-1-top
			other := across.At(int(e))[i*element.Kind.Corners()/len(ring)]
			for layer := range count - 1 {
				if reaches(e, layer) && !reaches(other, layer) {
					wall := []int32{from + layer, to + layer, to + layer + 1, from + layer + 1}
					faces = append(faces, face{wall, given(mesh, e, other) || solid[other]})
				}
			}
		}
		faces = append(faces, lid, base)
	}
	return newSurface(mesh, faces, len(levels)*len(mesh.Nodes), func(id int32) r3.Vec {
		p := Position(mesh, id/count)
		p.Z = levels[id%count]
		return p
	})
}

// cornersAt lists the corners of faces at each point.
func (s *surface) cornersAt() [][]corner {
	at := make([][]corner, len(s.points))
	for i, f := range s.faces {
		for j, p := range f.corners {
			at[p] = append(at[p], corner{int32(i), int32(j)})
		}
	}
	return at
}

// next and previous are the points on either side of a corner in its face.
func (s *surface) next(c corner) int32     { return s.faces[c.face].corner(int(c.index) + 1) }
func (s *surface) previous(c corner) int32 { return s.faces[c.face].corner(int(c.index) - 1) }
