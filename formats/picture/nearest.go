package picture

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/kdtree"
	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/table"
)

// A site is the centroid of a solid element, in samples.
type site struct {
	at      r3.Vec
	element int32
}

// sites finds the solid element that is nearest to a point.
type sites struct {
	tree     *kdtree.Tree
	elements map[r3.Vec]int32
}

func (v *view) sitesOf(mesh *table.Mesh, solid []bool) sites {
	var centroids kdtree.Points
	elements := map[r3.Vec]int32{}
	for e := range mesh.Elements {
		if c := mesh.Elements[e].Centroid; solid[e] {
			p := v.sampleAt(r3.Vec{X: c[0], Y: c[1], Z: c[2]})
			centroids, elements[p] = append(centroids, kdtree.Point{p.X, p.Y, p.Z}), int32(e)
		}
	}
	return sites{kdtree.New(centroids, false), elements}
}

// around lists every site that may be the nearest to some point of a ball. They
// are in the order of their ids, so that the tree's random shape breaks no tie.
func (s sites) around(centre r3.Vec, radius float64) (found []site) {
	query := kdtree.Point{centre.X, centre.Y, centre.Z}
	_, squared := s.tree.Nearest(query)
	reach := math.Sqrt(squared) + 2*radius + 1e-6
	within := kdtree.NewDistKeeper(reach * reach)
	s.tree.NearestSet(within, query)
	for _, kept := range within.Heap {
		if q, ok := kept.Comparable.(kdtree.Point); ok {
			at := r3.Vec{X: q[0], Y: q[1], Z: q[2]}
			found = append(found, site{at, s.elements[at]})
		}
	}
	slices.SortFunc(found, func(a, b site) int { return int(a.element - b.element) })
	return found
}

func nearest(candidates []site, p r3.Vec) (element int32) {
	least := math.Inf(1)
	for _, s := range candidates {
		if squared := r3.Norm2(r3.Sub(s.at, p)); squared < least {
			least, element = squared, s.element
		}
	}
	return element
}
