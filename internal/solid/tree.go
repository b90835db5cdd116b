package solid

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// A Tree is a bounding volume hierarchy of triangles. A triangle with a corner
// repeated stands for a segment or a point.
type Tree struct {
	triangles []r3.Triangle
	order     []int32 // of the triangles, so that each node has a range
	nodes     []node
}

type node struct {
	bounds     r3.Box
	begin, end int32
	second     int32 // child, or 0 in a leaf; the first child is the next node
}

const leafSize = 4

// NewTree indexes at least one triangle.
func NewTree(triangles []r3.Triangle) *Tree {
	t := &Tree{triangles: triangles, order: make([]int32, len(triangles))}
	centres := make([][3]float64, len(triangles))
	for i, triangle := range triangles {
		t.order[i], centres[i] = int32(i), array(triangle.Centroid())
	}
	t.split(0, int32(len(triangles)), centres)
	return t
}

// split adds the node for a range, and halves it along its longest side.
func (t *Tree) split(begin, end int32, centres [][3]float64) {
	own, bounds := t.order[begin:end], BoxOf(t.triangles[t.order[begin]])
	for _, i := range own {
		bounds = grown(bounds, t.triangles[i][:]...)
	}
	id := len(t.nodes)
	t.nodes = append(t.nodes, node{bounds: bounds, begin: begin, end: end})
	if len(own) <= leafSize {
		return
	}
	size := array(bounds.Size())
	axis := slices.Index(size[:], slices.Max(size[:]))
	slices.SortFunc(own, func(i, j int32) int { return cmp.Compare(centres[i][axis], centres[j][axis]) })
	t.split(begin, (begin+end)/2, centres)
	t.nodes[id].second = int32(len(t.nodes))
	t.split((begin+end)/2, end, centres)
}

// Bounds is the smallest box round the triangles.
func (t *Tree) Bounds() r3.Box { return t.nodes[0].bounds }

// Near visits every triangle that meets a box, and some that only come near.
func (t *Tree) Near(box r3.Box, visit func(triangle int)) { t.near(0, &box, visit) }

func (t *Tree) near(id int32, box *r3.Box, visit func(int)) {
	switch n := &t.nodes[id]; {
	case !overlap(&n.bounds, box):
	case n.second == 0:
		for _, i := range t.order[n.begin:n.end] {
			visit(int(i))
		}
	default:
		t.near(id+1, box, visit)
		t.near(n.second, box, visit)
	}
}

// Nearest is the point of the triangles that is closest to p.
func (t *Tree) Nearest(p r3.Vec) r3.Vec {
	nearest, _ := t.NearestAmong(p, func(r3.Triangle) bool { return true })
	return nearest
}

// NearestAmong is Nearest for some of the triangles, and also gives the one that it is on.
func (t *Tree) NearestAmong(p r3.Vec, wanted func(r3.Triangle) bool) (nearest r3.Vec, on r3.Triangle) {
	nearest.X = math.Inf(1)
	least := math.Inf(1) // squared
	var search func(id int32, gap float64)
	search = func(id int32, gap float64) {
		switch n := &t.nodes[id]; {
		case gap >= least:
		case n.second == 0:
			for _, i := range t.order[n.begin:n.end] {
				q := nearestOnTriangle(t.triangles[i], p)
				if d := r3.Norm2(r3.Sub(q, p)); d < least && wanted(t.triangles[i]) {
					nearest, on, least = q, t.triangles[i], d
				}
			}
		default:
			a, b := id+1, n.second
			toA, toB := squaredGap(t.nodes[a].bounds, p), squaredGap(t.nodes[b].bounds, p)
			if toB < toA {
				a, b, toA, toB = b, a, toB, toA
			}
			search(a, toA)
			search(b, toB)
		}
	}
	search(0, 0)
	return nearest, on
}

// Distance is how far p lies from the triangles.
func (t *Tree) Distance(p r3.Vec) float64 { return r3.Norm(r3.Sub(t.Nearest(p), p)) }
