package shape

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"fvsa/internal/meshdata"
)

// Outline is the boundary of a 2D design as closed loops with the solid on their
// left: anticlockwise round pieces and clockwise round holes. Loops may touch at
// a hinge but never cross. With smooth, the steps between elements are evened
// out and the area is kept.
func Outline(mesh *meshdata.Mesh, solid []bool, smooth bool) [][]r2.Vec {
	s := extrude(mesh, solid, func(int32) float64 { return 1 })
	if smooth {
		s.smooth(mesh)
	}
	point := func(p int32) r2.Vec { return r2.Vec{X: s.points[p].X, Y: s.points[p].Y} }
	onward := make([][]int32, len(s.points)) // along the foot of the walls
	for _, f := range s.faces {
		if s.points[f.corners[0]].Z != s.points[f.corners[2]].Z {
			onward[f.corners[0]] = append(onward[f.corners[0]], f.corners[1])
		}
	}

	var loops [][]r2.Vec
	for start := range int32(len(onward)) {
		// The path is cut into a loop whenever it comes back to a point on it.
		path, place := []int32{start}, map[int32]int{start: 0}
		for at := start; len(onward[at]) > 0; {
			i := sharpestLeft(point(path[max(0, len(path)-2)]), point(at), onward[at], point)
			next := onward[at][i]
			onward[at], at = slices.Delete(onward[at], i, i+1), next
			if first, met := place[at]; met {
				var loop []r2.Vec
				for _, p := range path[first:] {
					loop = append(loop, point(p))
					delete(place, p)
				}
				loops, path = append(loops, corners(loop)), path[:first]
			}
			place[at], path = len(path), append(path, at)
		}
	}
	return loops
}

// sharpestLeft picks the way on from a hinge that stays with the same elements.
func sharpestLeft(from, at r2.Vec, choices []int32, point func(int32) r2.Vec) (best int) {
	heading, sharpest := r2.Sub(at, from), math.Inf(-1)
	for i, p := range choices {
		way := r2.Sub(point(p), at)
		if turn := math.Atan2(r2.Cross(heading, way), r2.Dot(heading, way)); turn > sharpest {
			best, sharpest = i, turn
		}
	}
	return best
}

// corners leaves out the points at which a loop runs straight on.
func corners(loop []r2.Vec) (kept []r2.Vec) {
	for i, p := range loop {
		in, out := r2.Sub(p, loop[(i+len(loop)-1)%len(loop)]), r2.Sub(loop[(i+1)%len(loop)], p)
		if math.Abs(r2.Cross(in, out)) > 1e-9*r2.Dot(in, out) {
			kept = append(kept, p)
		}
	}
	return kept
}
