package mesh

import (
	"math"
)

// A boxIndex finds which of many boxes hold a point.
type boxIndex struct {
	boxes []box
	side  float64
	cubes map[[3]int64][]int32
	large []int32 // those that would fill too many cubes
}

func newBoxIndex(boxes []box) *boxIndex {
	const mostCubes = 512
	index := &boxIndex{boxes: boxes, cubes: map[[3]int64][]int32{}}
	for _, b := range boxes {
		index.side += max(b.side(0), b.side(1), b.side(2)) / float64(len(boxes))
	}
	for i, b := range boxes {
		if (b.side(0)/index.side+1)*(b.side(1)/index.side+1)*(b.side(2)/index.side+1) > mostCubes {
			index.large = append(index.large, int32(i))
			continue
		}
		low, high := index.cube(b.low), index.cube(b.high)
		span := lattice{int(high[0]-low[0]) + 1, int(high[1]-low[1]) + 1, int(high[2]-low[2]) + 1}
		for id := range span.count() {
			at := span.at(id)
			cube := [3]int64{low[0] + int64(at[0]), low[1] + int64(at[1]), low[2] + int64(at[2])}
			index.cubes[cube] = append(index.cubes[cube], int32(i))
		}
	}
	return index
}

func (index *boxIndex) cube(p point) (cube [3]int64) {
	for axis, x := range p {
		cube[axis] = int64(max(-1e15, min(math.Floor((x-index.boxes[0].low[axis])/index.side), 1e15)))
	}
	return cube
}

func (index *boxIndex) holding(p point) (found []int32) {
	for _, list := range [][]int32{index.cubes[index.cube(p)], index.large} {
		for _, i := range list {
			if index.boxes[i].contains(p) {
				found = append(found, i)
			}
		}
	}
	return found
}

// boxAround holds some points, with a margin all round.
func boxAround(x []point, margin float64) box {
	b := box{x[0], x[0]}
	for _, p := range x {
		for axis, value := range p {
			b.low[axis], b.high[axis] = min(b.low[axis], value-margin), max(b.high[axis], value+margin)
		}
	}
	return b
}
