package fem

import (
	"math"

	"fvsa/formats/table"
)

// lightness bounds the ratio of mass to stiffness at low densities, to 1/lightness.
// It is small, or grey would fill the volume without weighing, and beat any 0/1 design.
const lightness = 0.0001

// StiffnessShare is the part of its k, its thermal load and its films that an element has in a design.
func (m *Model) StiffnessShare(t *table.Topology, e int) float64 {
	if t.Density != nil {
		return m.SoftKill + (1-m.SoftKill)*math.Pow(t.Density[e], t.Penalty)
	}
	return m.Share(t.Solid[e])
}

// MassShare is the part of its mass that an element has in a design, and the
// derivative by its density. A void has none. The share is near the density, but
// fades with the stiffness, or faint material would sag without limit.
func MassShare(t *table.Topology, e int) (share, slope float64) {
	switch {
	case t.Density != nil && t.Exponent > 0: // a peak steers, and faint material under its own weight would hold it
		return InertiaShare(t, e)
	case t.Density != nil:
		power := math.Pow(t.Density[e], t.Penalty-1)
		divisor := lightness + (1-lightness)*power
		return t.Density[e] * power / divisor, power * (t.Penalty*lightness + (1-lightness)*power) / (divisor * divisor)
	case t.Solid[e]:
		return 1, 0
	}
	return 0, 0
}
