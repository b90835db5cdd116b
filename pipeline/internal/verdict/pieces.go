package verdict

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/table"
	"fvsa/internal/cell"
	"fvsa/internal/shape"
)

// parts is a design as the pieces that hang together through whole sides.
type parts struct {
	mesh    *table.Mesh
	around  cell.Lists
	pieces  [][]int32 // the one with most elements first
	pieceOf []int     // by element
}

// void is the piece of an element that is not solid.
const void = -1

func newParts(mesh *table.Mesh, solid []bool) *parts {
	joints := cell.NewJoints(mesh)
	pieces := joints.Pieces(solid)
	slices.SortStableFunc(pieces, func(a, b []int32) int { return cmp.Compare(len(b), len(a)) })
	pieceOf := slices.Repeat([]int{void}, len(solid))
	for piece, elements := range pieces {
		for _, e := range elements {
			pieceOf[e] = piece
		}
	}
	return &parts{mesh, joints.Around, pieces, pieceOf}
}

// Pieces counts the pieces of a design and says where they are. It is empty for one piece.
func Pieces(mesh *table.Mesh, solid []bool) string { return newParts(mesh, solid).warning() }

func (p *parts) warning() string {
	if len(p.pieces) < 2 {
		return ""
	}
	return fmt.Sprintf("the design is in %d pieces that share no whole side: %s",
		len(p.pieces), list(p.pieces, p.extent))
}

// apart reports whether some pieces do not even touch, directly or through others.
func (p *parts) apart() bool {
	if len(p.pieces) < 2 {
		return false
	}
	reached := make([]bool, len(p.pieces))
	reached[0] = true
	for queue := []int{0}; len(queue) > 0; queue = queue[1:] {
		for _, e := range p.pieces[queue[0]] {
			for _, node := range p.mesh.Elements[e].Nodes {
				for _, other := range p.around.At(int(node)) {
					if piece := p.pieceOf[other]; piece != void && !reached[piece] {
						reached[piece], queue = true, append(queue, piece)
					}
				}
			}
		}
	}
	return slices.Contains(reached, false)
}

// extent gives the size and the bounding box of a piece.
func (p *parts) extent(piece []int32) string {
	var nodes []int32
	for _, e := range piece {
		nodes = append(nodes, p.mesh.Elements[e].Nodes...)
	}
	box := shape.Bounds(len(nodes), func(i int) r3.Vec { return shape.Position(p.mesh, nodes[i]) })
	return fmt.Sprintf("%d element(s) from %s to %s", len(piece), p.point(box.Min), p.point(box.Max))
}

func (p *parts) places(nodes []int32) string {
	return list(nodes, func(node int32) string { return p.point(shape.Position(p.mesh, node)) })
}

func (p *parts) point(x r3.Vec) string {
	if p.mesh.Dimension() == 2 {
		return fmt.Sprintf("(%.6g, %.6g)", x.X, x.Y)
	}
	return fmt.Sprintf("(%.6g, %.6g, %.6g)", x.X, x.Y, x.Z)
}

// list describes the first few items and counts the rest.
func list[T any](items []T, describe func(T) string) string {
	const most = 5
	var words []string
	for _, item := range items[:min(most, len(items))] {
		words = append(words, describe(item))
	}
	if len(items) > most {
		words = append(words, fmt.Sprintf("and %d more", len(items)-most))
	}
	return strings.Join(words, ", ")
}
