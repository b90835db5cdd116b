package quality

import "fmt"

// Each family gives a draft its shape, supports and loads, in 2D or 3D.
var families = []func(*draft){cantilever, halfBeam, bridge, bracket, tower, heatSink}

var down = point{0, -100, 0}

// cantilever is clamped at one end and loaded at the other.
func cantilever(d *draft) {
	l, h := d.block("cantilever", 1, 6)
	d.clamp(d.across(0, 0, 0, h))
	y := d.IntN(3) * h / 2
	tip := d.spot(l, y, l, y)
	if d.chance(0.5) {
		tip = d.spot(l, max(0, y-2), l, min(h, y+2))
	}
	d.force("tip", tip, point{20 * (d.IntN(5) - 2), -100, 0})
	if d.chance(0.35) {
		d.say("2 cases")
		x := d.share(l, 0.4, 0.7)
		d.force("top", d.spot(x, h, x, h), down)
	}
	d.maybeOpening()
	d.maybeMirror("z")
}

// halfBeam is one side of a simply supported beam with a load in the middle.
func halfBeam(d *draft) {
	l, h := d.block("half beam", 1.5, 6)
	d.slide(d.across(0, 0, 0, h), "x")
	roller := d.across(l, 0, l, 0)
	d.slide(roller, "y")
	if d.dimension == 3 {
		d.slide(roller, "z")
	}
	d.force("middle", d.spot(0, h, d.IntN(4), h), down)
	if d.chance(0.3) {
		d.freeze(d.spot(0, h-2, 3, h), "solid")
	}
	d.maybeOpening()
	d.maybeMirror("z")
}

// bridge spans between two supports, under a pressure on its deck or under up to three point loads in turn.
func bridge(d *draft) {
	l, h := d.block("bridge", 2, 8)
	d.clamp(d.across(0, 0, 0, 0))
	if far := d.across(l, 0, l, 0); d.chance(0.5) {
		d.clamp(far)
	} else {
		d.slide(far, "y")
	}
	// A deck one element thick must leave most of the material to carry it.
	if d.chance(0.5) && d.volume*float64(h) > 3 {
		d.say("pressure")
		d.patch("[[load]]", d.across(0, h, l, h), "pressure = 1.0")
		if d.chance(0.5) {
			d.freeze(d.across(0, h-1, l, h), "solid")
		}
	} else {
		cases, y := 1+d.IntN(3), h*d.IntN(2)
		if cases > 1 {
			d.say(fmt.Sprint(cases, " cases"))
		}
		for i := 1; i <= cases; i++ {
			x := l * i / (cases + 1)
			d.force(fmt.Sprint("axle-", i), d.spot(x, y, x, y), down)
		}
	}
	d.maybeMirror("x")
}

// bracket is an L that hangs from its upright and is loaded at the end of its arm.
func bracket(d *draft) {
	arm := d.between(0.4, 0.55)
	d.cells /= 1 - (1-arm)*(1-arm) // the corner is cut away
	l, h := d.block("L-bracket", 1, 1.3)
	x, y := d.share(l, arm, arm), d.share(h, arm, arm)
	d.cuts = append(d.cuts, d.across(x, y, l, h))
	d.clamp(d.across(0, h, x, h))
	tip := d.spot(l, y-1-d.IntN(3), l, y)
	d.force("weight", tip, down)
	if d.chance(0.35) {
		d.say("2 cases")
		d.force("pull", tip, point{50, 0, 0})
	}
	d.maybeMirror("z")
}

// tower stands on the ground, and bears a weight and, in other cases, the wind.
func tower(d *draft) {
	l, h := d.block("tower", 0.4, 1)
	d.clamp(d.across(0, 0, l, 0))
	reach := d.share(l, 0.03, 0.15)
	top := d.spot(l/2-reach, h, l/2+reach, h)
	d.say(fmt.Sprint(d.dimension, " cases"))
	d.force("weight", top, down)
	d.force("wind-x", top, point{10 + 10*d.IntN(5), 0, 0})
	if d.dimension == 3 {
		d.force("wind-z", top, point{0, 0, 10 + 10*d.IntN(3)})
	}
	d.maybeOpening()
	d.maybeMirror("x")
}

// heatSink is cooled at part of one side, and heated all over or at a few spots.
func heatSink(d *draft) {
	l, h := d.block("heat sink", 1, 2)
	d.table("[model]", `physics = "heat"`)
	reach := d.share(l, 0.04, 0.15)
	d.clamp(d.spot(l/2-reach, 0, l/2+reach, 0))
	if d.chance(0.6) {
		d.say("heated all over")
		d.table("[[load]]", "heat = 1.0", `spread = "volume"`)
	} else {
		d.say("3 sources")
		x, left, right := d.share(l, 0.2, 0.7), d.share(h, 0.3, 0.7), d.share(h, 0.3, 0.7)
		for _, source := range []box{d.spot(x, h, x+2, h), d.spot(0, left, 0, left+2), d.spot(l, right, l, right+2)} {
			d.patch("[[load]]", source, fmt.Sprint("heat = ", 1+d.IntN(3)))
		}
	}
	d.maybeOpening()
	d.maybeMirror("x")
}
