package meshdata

import "gonum.org/v1/gonum/spatial/r3"

// AxesAt gives the three unit axes of an orientation at a point. On the axis of
// a cylindrical one, the radial direction is arbitrary.
func AxesAt(o Orientation, at [3]float64) (axes [3][3]float64) {
	vec := func(p [3]float64) r3.Vec { return r3.Vec{X: p[0], Y: p[1], Z: p[2]} }
	x, z := r3.Vec{X: 1}, r3.Vec{Z: 1}
	switch {
	case o.Cylindrical:
		z = r3.Unit(r3.Sub(vec(o.B), vec(o.A)))
		for _, offset := range []r3.Vec{r3.Sub(vec(at), vec(o.A)), {X: 1}, {Y: 1}} {
			if x = r3.Sub(offset, r3.Scale(r3.Dot(offset, z), z)); r3.Norm(x) > 1e-10*r3.Norm(offset) {
				break
			}
		}
		x = r3.Unit(x)
	case o != Orientation{}:
		x, z = r3.Unit(vec(o.A)), r3.Unit(r3.Cross(vec(o.A), vec(o.B)))
	}
	for i, v := range []r3.Vec{x, r3.Cross(z, x), z} {
		axes[i] = [3]float64{v.X, v.Y, v.Z}
	}
	return axes
}

// IsDegenerate reports whether an orientation's points fail to give three axes.
func IsDegenerate(o Orientation) bool {
	axes := AxesAt(o, [3]float64{})
	size := axes[1][0]*axes[1][0] + axes[1][1]*axes[1][1] + axes[1][2]*axes[1][2]
	return !(size > 0.5)
}
