package update

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"fvsa/formats/table"
)

// This file is how the fields of the search keep to the [manufacture] keys.
// Those of 0/1 designs are in move.go. Without keys, nothing here has any effect.

// conform makes a field, in place, one whose highest elements can be extruded and drawn.
func (u *Updater) conform(field []float64) []float64 {
	if !u.rules.Shapes() {
		return field
	}
	return u.mirrored(u.rules.Fit(u.mirrored(field)))
}

// conformed is conform on a copy, if there is anything to change.
func (u *Updater) conformed(field []float64) []float64 {
	if !u.rules.Shapes() {
		return field
	}
	return u.conform(slices.Clone(field))
}

// heightOf is the field whose logistic function is the density. Under a least
// thickness, a member that would be too thin comes out thick and grey instead,
// and the penalty then makes it grow or go.
func (u *Updater) heightOf(level []float64, passive []bool) []float64 {
	height := u.undilated(level, passive)
	if u.rules.Thickness() > 0 {
		height = u.conform(u.rules.Dilate(height).Field)
	}
	return height
}

// taper is the share of the range of the levels by which a grey column falls away.
const taper = 0.25

func (u *Updater) undilated(level []float64, passive []bool) []float64 {
	height := u.conform(u.smooth(level, passive))
	if u.rules.Shapes() {
		height = u.mirrored(u.rules.Taper(height, taper*(slices.Max(level)-slices.Min(level))))
	}
	return height
}

// leastSlope lets a place that is all solid or all void count, as in the filter.
const leastSlope = 1e-9

// byLevel turns the worth of each density into that of each level, and says how
// fast the volume follows that level.
func (u *Updater) byLevel(t *table.Topology, worth []float64) (_, slope []float64) {
	passive := u.passive(t.Solid, nil)
	if u.rules.Thickness() == 0 {
		slope = u.smooth(slopes(t.Density), passive)
		return u.conformWorth(worth, slope, t.Density), slope
	}
	dilation, none := u.rules.Dilate(u.undilated(t.Level, passive)), make([]bool, len(worth))
	pull := func(perSize []float64) []float64 {
		pulled := dilation.Pull(floats.MulTo(make([]float64, len(worth)), perSize, u.space.Size))
		floats.Div(pulled, u.space.Size)
		return u.smooth(pulled, none)
	}
	slope = slopes(t.Density)
	floats.AddConst(leastSlope, slope)
	gain := pull(floats.MulTo(make([]float64, len(worth)), slope, worth))
	slope = pull(slope)
	for e := range worth {
		if slope[e] > 0 {
			worth[e] = gain[e] / slope[e]
		}
	}
	return u.conformWorth(worth, slope, t.Density), slope
}

// conformWorth pools, in place, the worth of the places that the keys keep from
// parting ways. Each counts by how fast its material would change.
func (u *Updater) conformWorth(worth, slope, density []float64) []float64 {
	if !u.rules.Shapes() {
		return worth
	}
	weight := slices.Clone(slope)
	floats.AddConst(leastSlope, weight)
	return u.mirrored(u.rules.FitAbout(worth, weight, density))
}

// surfaceWorth is conformWorth for a 0/1 design, in which only the surface changes.
func (u *Updater) surfaceWorth(solid []bool, f *table.Filtered) []float64 {
	if !u.rules.Shapes() {
		return u.worth(f)
	}
	blurred := u.blurred(solid)
	for e := range blurred {
		blurred[e] = min(blurred[e], 1)
	}
	return u.conformWorth(u.worth(f), slopes(blurred), blurred)
}

// slopes is how fast each density follows its mean level.
func slopes(density []float64) []float64 {
	slope := make([]float64, len(density))
	for e, rho := range density {
		slope[e] = rho * (1 - rho)
	}
	return slope
}
