package update

import (
	"iter"
	"math"
	"slices"

	"fvsa/formats/table"
	"fvsa/stages/internal/design"
)

// ranking turns values by element into queues of candidates.
type ranking struct {
	space *design.Space
	// nextImage links the mirror images of an element in a ring. It is nil
	// without symmetry.
	nextImage []int32
	largest   float64 // size of the largest candidate there can be

	passive       []bool
	solids, voids queue
}

func newRanking(mesh *table.Mesh, space *design.Space) *ranking {
	n := len(mesh.Elements)
	r := &ranking{space: space}
	next, size := make([]int32, n), make([]float64, n)
	for e := range int32(n) {
		next[e] = e
	}
	for e := range int32(n) {
		leader := mesh.Elements[e].Leader
		if leader != e {
			next[e], next[leader] = next[leader], next[e]
			r.nextImage = next
		}
		size[leader] += space.Size[e]
		if mesh.Elements[e].Frozen == table.NotFrozen {
			r.largest = max(r.largest, size[leader])
		}
	}
	return r
}

// images yields the elements that switch with e: itself and those of its mirror
// images that are in its state, which in a symmetric design is all of them.
func (r *ranking) images(solid []bool, e int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		if !yield(e) || r.nextImage == nil {
			return
		}
		for image := r.nextImage[e]; image != e; image = r.nextImage[image] {
			if solid[image] == solid[e] && !yield(image) {
				return
			}
		}
	}
}

// rank queues the solids and voids that are free to switch, given their values
// per unit of size. The queues last until the next call.
func (r *ranking) rank(solid, connective []bool, value []float64) (solids, voids queue) {
	r.passive = r.space.Passive(solid, connective)
	solids, voids = r.solids[:0], r.voids[:0]
	for e, passive := range r.passive {
		c, free := candidate{value[e], r.space.Size[e], int32(e)}, !passive
		if r.nextImage != nil {
			c, free = r.combine(solid, value, int32(e))
		}
		c.cost = coarse(c.cost)
		switch {
		case !free:
		case solid[e]:
			c.cost = -c.cost
			solids = append(solids, c)
		default:
			voids = append(voids, c)
		}
	}
	solids.heapify()
	voids.heapify()
	r.solids, r.voids = solids, voids
	return solids, voids
}

// coarse keeps about seven digits of a value. The two sides of a symmetric
// problem then tie, where rounding errors, and so the units, would choose one.
func coarse(value float64) float64 {
	const dropped = 1 << 28 // of the 52 bits of the fraction
	return math.Float64frombits((math.Float64bits(value) + dropped/2) &^ (dropped - 1))
}

// combine makes one candidate of e and its images, at their mean value. Only
// the lowest id stands for them, and only if none of them is passive.
func (r *ranking) combine(solid []bool, value []float64, e int32) (c candidate, free bool) {
	c.element = e
	for image := range r.images(solid, e) {
		if image < e || r.passive[image] {
			return c, false
		}
		c.cost += value[image] * r.space.Size[image]
		c.size += r.space.Size[image]
	}
	c.cost /= c.size
	return c, true
}

// switched is the design with the candidates switched.
func (r *ranking) switched(solid []bool, chosen []candidate) []bool {
	next := slices.Clone(solid)
	for _, c := range chosen {
		for e := range r.images(solid, c.element) {
			next[e] = !solid[e]
		}
	}
	return next
}
