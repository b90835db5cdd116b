package shape

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/internal/meshdata"
	"fvsa/internal/solid"
)

// flattestCorner is the least share of its volume that fitting leaves to a corner of a cell.
const flattestCorner = 0.03

// Fitted is a copy of a mesh of bricks that fill a body, with the outer nodes moved from
// their steps to the body's surface, as far as the bricks allow. Only its shape is of use.
func Fitted(mesh *meshdata.Mesh, body *solid.Solid) *meshdata.Mesh {
	moves := movesOnto(mesh, body)
	fitted := *mesh
	fitted.Nodes = slices.Clone(mesh.Nodes)
	for crushed := true; crushed; {
		for node, move := range moves {
			p := r3.Add(Position(mesh, int32(node)), move)
			fitted.Nodes[node].Position = [3]float64{p.X, p.Y, p.Z}
		}
		crushed = false
		held := make([]bool, len(moves))
		for _, e := range mesh.Elements {
			if !slices.ContainsFunc(e.Nodes, func(node int32) bool { return moves[node] != r3.Vec{} }) {
				continue
			}
			for _, corner := range brickCorners {
				nodes := [4]int32{e.Nodes[corner[0]], e.Nodes[corner[1]], e.Nodes[corner[2]], e.Nodes[corner[3]]}
				if cornerVolume(&fitted, nodes) < flattestCorner*cornerVolume(mesh, nodes) {
					crushed = true
					for _, node := range nodes {
						held[node] = true
					}
				}
			}
		}
		for node := range moves {
			if held[node] {
				moves[node] = r3.Scale(0.95, moves[node])
			}
		}
	}
	return &fitted
}

// brickCorners lists each corner of a brick with its three neighbours, in right-handed order.
var brickCorners = [8][4]int{
	{0, 1, 3, 4}, {1, 2, 0, 5}, {2, 3, 1, 6}, {3, 0, 2, 7}, {4, 7, 5, 0}, {5, 4, 6, 1}, {6, 5, 7, 2}, {7, 6, 4, 3},
}

func cornerVolume(mesh *meshdata.Mesh, nodes [4]int32) float64 {
	edge := func(i int) r3.Vec { return r3.Sub(Position(mesh, nodes[i]), Position(mesh, nodes[0])) }
	return r3.Dot(r3.Cross(edge(1), edge(2)), edge(3))
}

// movesOnto takes each outer node to where the surfaces that its faces stand for meet, so sharp edges stay sharp.
func movesOnto(mesh *meshdata.Mesh, body *solid.Solid) []r3.Vec {
	type plane struct{ point, normal r3.Vec }
	planes, width := make([][]plane, len(mesh.Nodes)), math.Cbrt(mesh.Elements[0].Volume)
	for _, side := range Exposed(mesh, Neighbours(mesh), nil) {
		corners := side.Corners(mesh)
		centre, normal := r3.Scale(0.5, r3.Add(Position(mesh, corners[0]), Position(mesh, corners[2]))), Normal(mesh, corners)
		point, triangle := body.NearestAmong(centre, func(t r3.Triangle) bool {
			return math.Abs(r3.Cos(t.Normal(), normal)) > 0.05
		})
		if r3.Norm(r3.Sub(point, centre)) > width {
			continue // the cells have lost a feature here
		}
		for _, node := range corners {
			planes[node] = append(planes[node], plane{point, unit(triangle.Normal())})
		}
	}
	moves := make([]r3.Vec, len(mesh.Nodes))
	for node, around := range planes {
		if around == nil {
			continue
		}
		// A few steps of descent reach the meeting of planes that cross, but not that of nearly parallel ones.
		home := Position(mesh, int32(node))
		p := home
		for range 20 {
			var step r3.Vec
			for _, q := range around {
				step = r3.Add(step, r3.Scale(r3.Dot(r3.Sub(q.point, p), q.normal), q.normal))
			}
			p = r3.Add(p, r3.Scale(1/float64(len(around)), step))
		}
		if move := r3.Sub(body.Nearest(p), home); r3.Norm(move) > 1e-6*width && r3.Norm(move) < 1.5*width {
			moves[node] = move
		}
	}
	return moves
}
