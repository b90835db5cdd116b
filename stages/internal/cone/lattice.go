package cone

import (
	"cmp"
	"math"
	"slices"

	"fvsa/formats/table"
)

// lattice is a box of evenly spaced sites. Its axes are the mesh's, reordered
// so that the first has the most sites and the last the next most.
type lattice struct {
	sites   [3]int
	spacing [3]float64
	index   [][3]int32 // each element's site
}

const (
	// offSite is how far a centroid may lie from its site, as a fraction of
	// the mesh's extent: about what rounding explains.
	offSite = 1e-11
	// sitesPerElement is how sparse a lattice may be and still pay.
	sitesPerElement = 8
)

// findLattice returns nil unless every centroid has a site of its own.
func findLattice(mesh *table.Mesh) *lattice {
	low, high := bounds(mesh)
	slack := offSite * max(high[0]-low[0], high[1]-low[1], high[2]-low[2])
	var steps, spacing [3]float64
	for axis := range 3 {
		steps[axis], spacing[axis] = stepsAlong(mesh, axis, low[axis], high[axis], slack)
	}
	if (steps[0]+1)*(steps[1]+1)*(steps[2]+1) > sitesPerElement*float64(len(mesh.Elements)) {
		return nil
	}
	order := []int{0, 1, 2}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(steps[b], steps[a]) })
	order[1], order[2] = order[2], order[1]

	l := &lattice{index: make([][3]int32, len(mesh.Elements))}
	for to, axis := range order {
		l.sites[to], l.spacing[to] = int(steps[axis])+1, spacing[axis]
		for e := range mesh.Elements {
			x := mesh.Elements[e].Centroid[axis] - low[axis]
			site := math.Round(x / spacing[axis])
			if math.Abs(x-site*spacing[axis]) > slack {
				return nil
			}
			l.index[e][to] = int32(site)
		}
	}
	if l.crowded() {
		return nil
	}
	return l
}

// stepsAlong guesses the spacing from the two lowest coordinates on an axis.
func stepsAlong(mesh *table.Mesh, axis int, low, high, slack float64) (steps, spacing float64) {
	if high-low <= slack {
		return 0, math.MaxFloat64
	}
	gap := high - low
	for e := range mesh.Elements {
		if x := mesh.Elements[e].Centroid[axis] - low; x > slack {
			gap = min(gap, x)
		}
	}
	steps = math.Round((high - low) / gap)
	return steps, (high - low) / steps
}

// crowded reports whether two elements share a site.
func (l *lattice) crowded() bool {
	taken := make([]bool, l.sites[0]*l.sites[1]*l.sites[2])
	for _, at := range l.index {
		site := (int(at[0])*l.sites[1]+int(at[1]))*l.sites[2] + int(at[2])
		if taken[site] {
			return true
		}
		taken[site] = true
	}
	return false
}

// reach is how many sites away along an axis the cone can have weight.
func (l *lattice) reach(axis int, radius float64) int {
	return int(max(0, min(math.Ceil(radius/l.spacing[axis])-1, float64(l.sites[axis]-1))))
}

// profile lists the cone's weights along the first axis, from the middle out,
// on the line that lies j and k sites away along the other two.
func (l *lattice) profile(radius float64, j, k int) (weights []float64) {
	aside := math.Hypot(float64(j)*l.spacing[1], float64(k)*l.spacing[2])
	for i := 0; i <= l.reach(0, radius); i++ {
		if weight := radius - math.Hypot(float64(i)*l.spacing[0], aside); weight > 0 {
			weights = append(weights, weight)
		}
	}
	return weights
}
