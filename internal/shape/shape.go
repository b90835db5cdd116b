// Package shape finds the geometry of a design: its outline in 2D, and its
// surface as closed shells of triangles.
package shape

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/internal/cell"
	"fvsa/internal/meshdata"
	"fvsa/internal/refcell"
)

// Position is where a node is.
func Position(mesh *meshdata.Mesh, node int32) r3.Vec {
	p := &mesh.Nodes[node].Position
	return r3.Vec{X: p[0], Y: p[1], Z: p[2]}
}

// Bounds is the smallest box around n points, of which there is at least one.
func Bounds(n int, point func(i int) r3.Vec) r3.Box {
	lo, hi := point(0), point(0)
	for i := range n {
		p := point(i)
		lo = r3.Vec{X: min(lo.X, p.X), Y: min(lo.Y, p.Y), Z: min(lo.Z, p.Z)}
		hi = r3.Vec{X: max(hi.X, p.X), Y: max(hi.Y, p.Y), Z: max(hi.Z, p.Z)}
	}
	return r3.Box{Min: lo, Max: hi}
}

// Side is one of an element's facets.
type Side struct {
	Element int32
	Facet   int
}

// Cell is the side's own reference cell.
func (s Side) Cell(mesh *meshdata.Mesh) *refcell.Cell {
	return refcell.Of(mesh.Elements[s.Element].Kind).Facets[s.Facet].Cell
}

// Nodes lists the side's nodes, corners first.
func (s Side) Nodes(mesh *meshdata.Mesh) []int32 {
	element := &mesh.Elements[s.Element]
	facet := refcell.Of(element.Kind).Facets[s.Facet]
	nodes := make([]int32, len(facet.Nodes))
	for i, local := range facet.Nodes {
		nodes[i] = element.Nodes[local]
	}
	return nodes
}

// Corners lists those of the side's nodes that are corners.
func (s Side) Corners(mesh *meshdata.Mesh) []int32 { return s.Nodes(mesh)[:s.Cell(mesh).Corners] }

// Neighbours lists the element across each side of each element.
func Neighbours(mesh *meshdata.Mesh) cell.Lists {
	return cell.AcrossFacets(mesh, cell.AroundNodes(mesh))
}

// Exposed lists the sides of solid elements that face a void or the outside.
// A nil design is all solid.
func Exposed(mesh *meshdata.Mesh, across cell.Lists, solid []bool) []Side {
	var sides []Side
	for e := range mesh.Elements {
		if solid != nil && !solid[e] {
			continue
		}
		for facet, other := range across.At(e) {
			if other == cell.Outside || solid != nil && !solid[other] {
				sides = append(sides, Side{int32(e), facet})
			}
		}
	}
	return sides
}

// Normal is the outward unit normal of a face, given its nodes.
func Normal(mesh *meshdata.Mesh, face []int32) r3.Vec {
	return r3.Unit(r3.Triangle{Position(mesh, face[0]), Position(mesh, face[1]), Position(mesh, face[2])}.Normal())
}

// creaseAngle is the least bend that counts as an edge of the part, not as the
// faceting of a curve.
const creaseAngle = 35 * math.Pi / 180

// Creases lists the sharp edges of a whole 3D mesh, as pairs of nodes.
func Creases(mesh *meshdata.Mesh, across cell.Lists) [][2]int32 {
	var creases [][2]int32
	normals := map[[2]int32]r3.Vec{}
	for _, side := range Exposed(mesh, across, nil) {
		corners := side.Corners(mesh)
		normal := Normal(mesh, corners)
		for i, from := range corners {
			to := corners[(i+1)%len(corners)]
			other, met := normals[[2]int32{to, from}]
			if !met {
				normals[[2]int32{from, to}] = normal
			} else if r3.Dot(normal, other) < math.Cos(creaseAngle) {
				creases = append(creases, [2]int32{from, to})
			}
		}
	}
	return creases
}
