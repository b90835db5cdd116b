package manufacture

import (
	"math"
	"slices"
)

// A Dilation spreads a field over the balls: each element takes a soft maximum of
// the values at the centres of those that hold it. The highest elements are then
// a union of balls, at any threshold (after Guest, Prévost and Belytschko 2004).
type Dilation struct {
	// Field is the result.
	Field []float64

	balls  *balls
	ofBall []float64 // the exponential of the value at its centre
	total  []float64 // by element, the sum of that over its balls
}

// Dilate needs a Thickness above 0.
func (r *Rules) Dilate(field []float64) *Dilation {
	b := r.balls
	d := &Dilation{slices.Clone(field), b, make([]float64, b.count()), make([]float64, len(field))}
	for ball := range d.ofBall {
		hub, sum := b.hubs.At(ball), 0.0
		for _, e := range hub {
			sum += field[e]
		}
		d.ofBall[ball] = math.Exp(sum / float64(len(hub)))
	}
	for e := range field {
		around := b.at.At(e)
		for _, ball := range around {
			d.total[e] += d.ofBall[ball]
		}
		if d.total[e] > 0 {
			d.Field[e] = math.Log(d.total[e] / float64(len(around)))
		}
	}
	return d
}

// Pull turns derivatives by the dilated field into those by the given one.
func (d *Dilation) Pull(derivative []float64) []float64 {
	share, pulled := make([]float64, len(derivative)), make([]float64, len(derivative))
	for e, total := range d.total {
		if total > 0 {
			share[e] = derivative[e] / total
		} else {
			pulled[e] = derivative[e]
		}
	}
	for ball, value := range d.ofBall {
		hub, sum := d.balls.hubs.At(ball), 0.0
		for _, e := range d.balls.members.At(ball) {
			sum += share[e]
		}
		for _, e := range hub {
			pulled[e] += value * sum / float64(len(hub))
		}
	}
	return pulled
}
