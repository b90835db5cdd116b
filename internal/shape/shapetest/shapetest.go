// Package shapetest makes meshes of every element kind for tests of geometry.
package shapetest

import (
	"math/rand/v2"
	"slices"

	"fvsa/internal/meshdata"
	"fvsa/internal/refcell"
)

// Every element kind, and those of two and of three dimensions.
var (
	Kinds      = kindsIn(2, 3)
	PlaneKinds = kindsIn(2)
	SolidKinds = kindsIn(3)
)

func kindsIn(dimensions ...int) (kinds []meshdata.Kind) {
	for kind, c := range refcell.All() {
		if slices.Contains(dimensions, c.Dimension) {
			kinds = append(kinds, meshdata.Kind(kind))
		}
	}
	return kinds
}

// Block fills nx × ny × nz unit cubes with elements of one kind, x slowest. In
// 2D the squares are nz thick.
func Block(kind meshdata.Kind, nx, ny, nz int) *meshdata.Mesh {
	b := builder{mesh: &meshdata.Mesh{}, ids: map[[3]float64]int32{}}
	material := meshdata.Material{Law: meshdata.Elastic3D, Young: 1, Thickness: 1}
	if kind.Dimension() == 2 {
		material.Law, material.Thickness, nz = meshdata.PlaneStress, float64(nz), 1
	}
	b.mesh.Materials = []meshdata.Material{material}
	for i := range nx * ny * nz {
		for _, corners := range refcell.Of(kind).Tiling {
			b.element(kind, [3]int{i / nz / ny, i / nz % ny, i % nz}, corners)
		}
	}
	return b.mesh
}

// Random is a seeded design in which about the given share of elements is solid.
func Random(mesh *meshdata.Mesh, share float64, seed uint64) []bool {
	random := rand.New(rand.NewPCG(seed, 0))
	return Where(mesh, func(_, _, _ float64) bool { return random.Float64() < share })
}

// Where is the design that is solid at the centroids for which inside is true.
func Where(mesh *meshdata.Mesh, inside func(x, y, z float64) bool) []bool {
	solid := make([]bool, len(mesh.Elements))
	for e, element := range mesh.Elements {
		solid[e] = inside(element.Centroid[0], element.Centroid[1], element.Centroid[2])
	}
	return solid
}

// Volume sums the volumes of the solid elements.
func Volume(mesh *meshdata.Mesh, solid []bool) (volume float64) {
	for e, element := range mesh.Elements {
		if solid[e] {
			volume += element.Volume
		}
	}
	return volume
}

type builder struct {
	mesh *meshdata.Mesh
	ids  map[[3]float64]int32
}

func (b builder) element(kind meshdata.Kind, origin [3]int, corners []int) {
	id := len(b.mesh.Elements)
	element := meshdata.Element{
		Kind: kind, Leader: int32(id), Tag: int64(id),
		Volume: b.mesh.Materials[0].Thickness / float64(len(refcell.Of(kind).Tiling)),
	}
	between := func(i, j int) (p [3]float64) {
		for axis := range p {
			p[axis] = float64(origin[axis]) + (refcell.CubePoint(corners[i])[axis]+refcell.CubePoint(corners[j])[axis])/2
		}
		return p
	}
	for i := range corners {
		p := between(i, i)
		element.Nodes = append(element.Nodes, b.node(p))
		for axis := range p {
			element.Centroid[axis] += p[axis] / float64(len(corners))
		}
	}
	for _, ends := range refcell.Of(kind).Middles {
		element.Nodes = append(element.Nodes, b.node(between(ends[0], ends[1])))
	}
	b.mesh.Elements = append(b.mesh.Elements, element)
}

func (b builder) node(p [3]float64) int32 {
	id, known := b.ids[p]
	if !known {
		id = int32(len(b.mesh.Nodes))
		b.ids[p] = id
		b.mesh.Nodes = append(b.mesh.Nodes, meshdata.Node{Position: p, Tag: int64(id)})
	}
	return id
}
