package update

import (
	"slices"

	"fvsa/formats/table"
	"fvsa/stages/internal/cone"
	"fvsa/stages/internal/design"
)

// worth turns filtered values into ones that are never negative, and are larger
// where material is of more use. Of a user's filter that keeps the order.
func (u *Updater) worth(f *table.Filtered) []float64 {
	top := max(0, slices.Max(f.Alpha))
	worth := make([]float64, len(f.Alpha))
	for e, alpha := range f.Alpha {
		worth[e] = coarse(top - alpha)
	}
	return u.mirrored(worth)
}

func (u *Updater) perSize(alpha []float64) []float64 {
	value := make([]float64, len(alpha))
	for e := range value {
		value[e] = alpha[e] / u.space.Size[e]
	}
	return value
}

// passive marks the elements that may not switch, and their mirror images.
func (u *Updater) passive(solid, connective []bool) []bool {
	passive := u.space.Passive(solid, connective)
	for e := range passive {
		leader := u.mesh.Elements[e].Leader
		passive[leader] = passive[leader] || passive[e] || u.rules != nil && u.rules.Forced[e] != table.NotFrozen
	}
	for e := range passive {
		passive[e] = passive[u.mesh.Elements[e].Leader]
	}
	return passive
}

// smooth averages a field over the filter's radius, or over the least thickness if that
// is more: a smaller radius lets the densities break a member into beads.
func (u *Updater) smooth(field []float64, passive []bool) []float64 {
	radius := max(*u.radius, u.rules.Thickness())
	if u.made.means[radius] == nil {
		u.made.means[radius] = cone.NewMean(u.mesh, u.space.Size, radius)
	}
	return u.mirrored(u.made.means[radius].Of(field, design.Weights(passive)))
}

// mirrored gives an element and its mirror images their mean value, in place.
func (u *Updater) mirrored(field []float64) []float64 {
	if u.ranking.nextImage == nil {
		return field
	}
	count := make([]float64, len(field))
	for e := range field {
		leader := int(u.mesh.Elements[e].Leader)
		if count[leader]++; leader != e {
			field[leader] += field[e]
		}
	}
	for e := range field {
		if leader := int(u.mesh.Elements[e].Leader); leader == e {
			field[e] /= count[e]
		} else {
			field[e] = field[leader]
		}
	}
	return field
}

// threshold is the design of about the given volume that has the highest
// elements. Passive ones keep the state that they have in solid.
func (u *Updater) threshold(solid, passive []bool, height []float64, volume float64) []bool {
	chosen := make([]bool, len(solid))
	var free queue
	for e, size := range u.space.Size {
		if !passive[e] {
			free = append(free, candidate{-coarse(height[e]), size, int32(e)})
		} else if solid[e] {
			chosen[e], volume = true, volume-size
		}
	}
	for free.heapify(); len(free) > 0 && volume > 0; {
		// An element's images come with it, whichever of them is first.
		if c := free.pop(); !chosen[c.element] {
			for e := range u.ranking.images(passive, c.element) {
				chosen[e], volume = true, volume-u.space.Size[e]
			}
		}
	}
	return chosen
}
