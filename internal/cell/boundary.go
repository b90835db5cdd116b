package cell

import (
	"math/bits"
	"slices"

	"fvsa/internal/meshdata"
	"fvsa/internal/refcell"
)

// Boundary finds the elements whose switch only shifts a design's surface.
type Boundary struct {
	mesh           *meshdata.Mesh
	around, across Lists
}

// Boundary prepares the test for any design on the mesh.
func (j *Joints) Boundary() *Boundary { return &Boundary{j.mesh, j.Around, j.Across} }

// Shifts reports whether element e lies between solid and void, and switching
// it opens or closes no hole, cuts or joins no member, and makes no hinge at a
// node or along an edge. The answer depends only on the elements that share a
// node with e, so switches that share no node can be made together.
//
// That holds when solid and void each meet e in one patch of whole facets and
// nowhere else. The test is made with the space outside the mesh counted as
// void and again as solid, so that a hole at a wall is a hole too.
func (b *Boundary) Shifts(solid []bool, e int) bool {
	if !b.bordersOtherState(solid, e) {
		return false
	}
	facets, contacts := b.surroundings(solid, e)
	ridge := b.mesh.Dimension() - 1
	for _, side := range []filling{inSolid, inSolid | inOutside, inVoid, inVoid | inOutside} {
		patch := cornersOf(facets, side)
		if !connected(patch, ridge) || !covers(patch, cornersOf(contacts, side)) {
			return false
		}
	}
	return true
}

func (b *Boundary) bordersOtherState(solid []bool, e int) bool {
	for _, other := range b.across.At(e) {
		if other != Outside && solid[other] != solid[e] {
			return true
		}
	}
	return false
}

// filling is a set of the things that can lie beside an element.
type filling uint8

const (
	inSolid filling = 1 << iota
	inVoid
	inOutside
)

// corners is a set of an element's corners, a bit for each.
type corners uint8

// contact says what meets an element at a corner, an edge or a facet.
type contact struct {
	at   corners
	with filling
}

// surroundings lists what lies across each facet of e, and all that touches e.
func (b *Boundary) surroundings(solid []bool, e int) (facets, contacts []contact) {
	element := &b.mesh.Elements[e]
	own := element.Nodes[:element.Kind.Corners()]
	fillingOf := func(other int32) filling {
		switch {
		case other == Outside:
			return inOutside
		case solid[other]:
			return inSolid
		}
		return inVoid
	}
	for f, other := range b.across.At(e) {
		facets = append(facets, contact{facetCorners(own, element, f), fillingOf(other)})
	}
	for _, node := range own {
		for _, other := range b.around.At(int(node)) {
			if int(other) == e {
				continue
			}
			neighbour := &b.mesh.Elements[other]
			contacts = append(contacts, contact{sharedCorners(own, neighbour.Nodes...), fillingOf(other)})
			for f, beyond := range b.across.At(int(other)) {
				if beyond == Outside {
					contacts = append(contacts, contact{facetCorners(own, neighbour, f), inOutside})
				}
			}
		}
	}
	return facets, contacts
}

// sharedCorners is the subset of own that is among the nodes.
func sharedCorners(own []int32, nodes ...int32) (shared corners) {
	for corner, node := range own {
		if slices.Contains(nodes, node) {
			shared |= 1 << corner
		}
	}
	return shared
}

// facetCorners is the subset of own that lies on facet f of the element.
func facetCorners(own []int32, element *meshdata.Element, f int) (shared corners) {
	for _, local := range refcell.Of(element.Kind).Facets[f].Nodes {
		shared |= sharedCorners(own, element.Nodes[local])
	}
	return shared
}

func cornersOf(contacts []contact, side filling) (list []corners) {
	for _, c := range contacts {
		if c.with&side != 0 {
			list = append(list, c.at)
		}
	}
	return list
}

// connected reports whether the facets form one patch, two of them being
// adjacent when they share ridge corners. It reorders them.
func connected(facets []corners, ridge int) bool {
	reached := 1
	for i := 0; i < reached; i++ {
		for j := reached; j < len(facets); j++ {
			if bits.OnesCount8(uint8(facets[i]&facets[j])) >= ridge {
				facets[reached], facets[j] = facets[j], facets[reached]
				reached++
			}
		}
	}
	return reached == len(facets)
}

// covers reports whether every contact lies within one of the facets.
func covers(facets, contacts []corners) bool {
	for _, contact := range contacts {
		if !slices.ContainsFunc(facets, func(facet corners) bool { return contact&^facet == 0 }) {
			return false
		}
	}
	return true
}
