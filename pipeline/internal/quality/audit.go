package quality

import (
	"math"
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/refcell"
)

// An audit is what a design shows by itself. It checks the product's verdict,
// so it shares none of the code that gives one.
type audit struct {
	elements int
	pieces   int  // sets of solids that hang together through whole sides
	hinges   int  // nodes at which pieces meet
	floating int  // pieces that touch neither a support nor another piece
	stranded int  // forces on nodes that no solid touches
	onTarget bool // within one switch of the target volume
}

func examine(mesh *table.Mesh, solid []bool, target float64) audit {
	a := audit{elements: len(solid), onTarget: onTarget(mesh, solid, target)}
	piecesAt, attached := make([][]int, len(mesh.Nodes)), map[int]bool{}
	for e, piece := range labelPieces(mesh, solid) {
		if !solid[e] {
			continue
		}
		attached[piece] = false
		for _, node := range mesh.Elements[e].Nodes {
			if !slices.Contains(piecesAt[node], piece) {
				piecesAt[node] = append(piecesAt[node], piece)
			}
		}
	}
	dofs, fixed := mesh.DofsPerNode(), make([]bool, len(mesh.Nodes))
	for _, dof := range mesh.Supports {
		fixed[int(dof)/dofs] = true
	}
	for node, pieces := range piecesAt {
		if len(pieces) > 1 {
			a.hinges++
		}
		for _, piece := range pieces {
			attached[piece] = attached[piece] || fixed[node] || len(pieces) > 1
		}
	}
	a.pieces = len(attached)
	for _, is := range attached {
		if !is {
			a.floating++
		}
	}
	for _, c := range mesh.Cases {
		for _, load := range c.Loads {
			if dofs > 1 && len(piecesAt[int(load.Dof)/dofs]) == 0 { // heat may pass through voids
				a.stranded++
			}
		}
	}
	return a
}

// labelPieces gives solids that are joined through whole sides the same label.
func labelPieces(mesh *table.Mesh, solid []bool) []int {
	label := make([]int, len(solid))
	root := func(e int) int {
		for label[e] != e {
			label[e] = label[label[e]]
			e = label[e]
		}
		return e
	}
	owner := map[[4]int32]int{} // by the sorted corners of a side
	for e, element := range mesh.Elements {
		if label[e] = e; !solid[e] {
			continue
		}
		for _, facet := range refcell.Of(element.Kind).Facets {
			side := [4]int32{-1, -1, -1, -1}
			for i, corner := range facet.Corners() {
				side[i] = element.Nodes[corner]
			}
			slices.Sort(side[:])
			if other, shared := owner[side]; shared {
				label[root(other)] = e
			}
			owner[side] = e
		}
	}
	for e := range label {
		label[e] = root(e)
	}
	return label
}

// onTarget allows the volume of the largest element with its mirror images.
func onTarget(mesh *table.Mesh, solid []bool, target float64) bool {
	excess, switches := 0.0, make([]float64, len(solid))
	for e, element := range mesh.Elements {
		switches[element.Leader] += element.Volume
		excess -= target * element.Volume
		if solid[e] {
			excess += element.Volume
		}
	}
	return math.Abs(excess) <= slices.Max(switches)
}
