package manufacture

import "math"

// Taper tilts a field of log-odds, in place, so that the grey parts of each column
// fall away along the draw: by the given amount if all of it is grey. A beam in
// bending would otherwise stay grey to its full height, as its outer fibres are
// always worth the most.
func (r *Rules) Taper(field []float64, amount float64) []float64 {
	c := r.draw
	for i := 0; c != nil && i < c.count(); i++ {
		column := c.At(i)
		n, density := float64(len(column)), make([]float64, len(column))
		var mass, moment float64
		for k, e := range column {
			switch r.Forced[e] {
			case unforced:
				density[k] = 1 / (1 + math.Exp(-field[e]))
			case forcedSolid:
				density[k] = 1
			}
			mass, moment = mass+density[k], moment+float64(k)*density[k]
		}
		way := func(k int) float64 { // from where the mould parts
			if c.profile == peaked {
				return 2 * math.Abs(float64(k)-moment/mass) / n
			}
			return float64(k) / n
		}
		var grey, pivot float64
		for k, rho := range density {
			grey, pivot = grey+4*rho*(1-rho), pivot+4*rho*(1-rho)*way(k)
		}
		for k := 0; k < len(column) && grey > 0; k++ {
			field[column[k]] -= amount * (grey*way(k) - pivot) / n
		}
	}
	return field
}
