// Package design holds what the filter and the update must agree on: how large
// each element counts, and which elements are passive.
package design

import (
	"math"
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/meshdata"
)

// Space describes the elements of a mesh as design variables.
type Space struct {
	// Size is each element's volume in units of the mean volume.
	Size []float64
	// Uniform says that the elements are equal, and every Size is exactly 1.
	Uniform bool

	frozen     []bool
	keptLoaded []int32
}

// BearingSoftKill is the ε from which voids are meant to carry loads, as in a heat sink.
const BearingSoftKill = 1e-4

// sameVolume is the relative difference that rounding of coordinates explains.
const sameVolume = 1e-8

// NewSpace measures the mesh. With keepLoaded, a solid element that touches a
// loaded node counts as frozen.
func NewSpace(mesh *table.Mesh, keepLoaded bool) *Space {
	n := len(mesh.Elements)
	s := &Space{Size: make([]float64, n), frozen: make([]bool, n), Uniform: true}
	total := 0.0
	for e := range mesh.Elements {
		element := &mesh.Elements[e]
		total += element.Volume
		s.frozen[e] = element.Frozen != table.NotFrozen
		s.Uniform = s.Uniform && math.Abs(element.Volume/mesh.Elements[0].Volume-1) <= sameVolume
	}
	for e := range s.Size {
		s.Size[e] = 1
		if !s.Uniform {
			s.Size[e] = mesh.Elements[e].Volume / (total / float64(n))
		}
	}
	if keepLoaded {
		s.keptLoaded = loadedElements(mesh)
	}
	return s
}

func loadedElements(mesh *table.Mesh) (elements []int32) {
	loaded := meshdata.LoadedNodes(mesh)
	for e := range mesh.Elements {
		if slices.ContainsFunc(mesh.Elements[e].Nodes, func(node int32) bool { return loaded[node] }) {
			elements = append(elements, int32(e))
		}
	}
	return elements
}

// Passive marks the elements that neither switch nor feed the filter.
// Connective may be nil.
func (s *Space) Passive(solid, connective []bool) []bool {
	passive := slices.Clone(s.frozen)
	for e, is := range connective {
		passive[e] = passive[e] || is
	}
	for _, e := range s.keptLoaded {
		passive[e] = passive[e] || solid[e]
	}
	return passive
}

// Weights is what each element counts for in a mean: 0 if it is passive, or 1.
func Weights(passive []bool) []float64 {
	weights := make([]float64, len(passive))
	for e := range weights {
		if !passive[e] {
			weights[e] = 1
		}
	}
	return weights
}

// Volume is the size of a design's solid part.
func (s *Space) Volume(solid []bool) (volume float64) {
	for e, size := range s.Size {
		if solid[e] {
			volume += size
		}
	}
	return volume
}
