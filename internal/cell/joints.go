package cell

import (
	"slices"

	"fvsa/internal/dofmap"
	"fvsa/internal/meshdata"
	"fvsa/internal/refcell"
)

// Joints tells the solids that are joined through whole sides from those that
// only touch.
type Joints struct {
	mesh           *meshdata.Mesh
	Around, Across Lists

	groups   [][]int32 // of nodes that constraints join
	groupsAt map[int32][]int
}

// NewJoints prepares the tests for any design on the mesh.
func NewJoints(mesh *meshdata.Mesh) *Joints {
	around := AroundNodes(mesh)
	j := &Joints{mesh, around, AcrossFacets(mesh, around), dofmap.JoinedNodes(mesh), map[int32][]int{}}
	for g, group := range j.groups {
		for _, node := range group {
			j.groupsAt[node] = append(j.groupsAt[node], g)
		}
	}
	return j
}

// SidesOnly is the same joints, but with no regard to constraints.
func (j *Joints) SidesOnly() *Joints {
	return &Joints{mesh: j.mesh, Around: j.Around, Across: j.Across}
}

// IsTied reports whether a constraint joins a node to others.
func (j *Joints) IsTied(node int32) bool { return len(j.groups) > 0 && j.groupsAt[node] != nil }

// Walk returns a function that lists an element's neighbours across its sides, of
// which some may be Outside, and through any constraint that it has not yet followed.
func (j *Joints) Walk() func(e int32) []int32 {
	followed := make([]bool, len(j.groups))
	return func(e int32) []int32 {
		neighbours := slices.Clip(j.Across.At(int(e)))
		for i := 0; len(j.groups) > 0 && i < len(j.mesh.Elements[e].Nodes); i++ {
			for _, g := range j.groupsAt[j.mesh.Elements[e].Nodes[i]] {
				for k := 0; k < len(j.groups[g]) && !followed[g]; k++ {
					neighbours = append(neighbours, j.Around.At(int(j.groups[g][k]))...)
				}
				followed[g] = true
			}
		}
		return neighbours
	}
}

// Pieces lists the sets of solids that hang together through whole sides or
// constraints, in the order of their lowest ids, with which they start.
func (j *Joints) Pieces(solid []bool) (pieces [][]int32) {
	left, neighbours := slices.Clone(solid), j.Walk()
	for first := range left {
		if !left[first] {
			continue
		}
		left[first] = false
		piece := []int32{int32(first)}
		for i := 0; i < len(piece); i++ {
			for _, other := range neighbours(piece[i]) {
				if other != Outside && left[other] {
					left[other], piece = false, append(piece, other)
				}
			}
		}
		pieces = append(pieces, piece)
	}
	return pieces
}

// Hinge finds solids that meet only at a node or, in 3D, only along an edge from
// it. It returns all the elements round that node or edge, or nil for no hinge.
func (j *Joints) Hinge(solid []bool, node int32) []int32 {
	star := j.Around.At(int(node))
	if !slices.ContainsFunc(star, func(e int32) bool { return solid[e] != solid[star[0]] }) {
		return nil
	}
	if !j.joined(solid, star) {
		return star
	}
	if j.mesh.Dimension() == 2 {
		return nil
	}
	var endBuffer, ringBuffer [64]int32
	ends := append(endBuffer[:0], node)
	for _, e := range star {
		for _, end := range j.corners(e) {
			if !solid[e] || slices.Contains(ends, end) {
				continue
			}
			ends = append(ends, end)
			ring := ringBuffer[:0]
			for _, other := range star {
				if slices.Contains(j.corners(other), end) {
					ring = append(ring, other)
				}
			}
			if !j.joined(solid, ring) {
				return slices.Clone(ring)
			}
		}
	}
	return nil
}

func (j *Joints) corners(e int32) []int32 {
	element := &j.mesh.Elements[e]
	return element.Nodes[:refcell.Of(element.Kind).Corners]
}

// joined reports whether the solids among some elements make one piece by themselves.
func (j *Joints) joined(solid []bool, elements []int32) bool {
	var buffer [64]int32
	solids := buffer[:0]
	for _, e := range elements {
		if solid[e] {
			solids = append(solids, e)
		}
	}
	reached := min(1, len(solids))
	for i := 0; i < reached; i++ {
		for _, other := range j.Across.At(int(solids[i])) {
			if k := slices.Index(solids[reached:], other); k >= 0 {
				solids[reached], solids[reached+k] = other, solids[reached]
				reached++
			}
		}
	}
	return reached == len(solids)
}
