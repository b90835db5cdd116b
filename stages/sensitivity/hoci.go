package sensitivity

import (
	"fmt"
	"math"

	"fvsa/formats/problem"
	"fvsa/internal/fault"
	"fvsa/stages/internal/fem"
	"fvsa/stages/internal/small"
)

func init() { register("hoci", algorithm{values: hoci, bound: hociBound, advise: adviseHOCI}) }

// hoci is the higher-order continuous interpolation: the first terms of the
// series α = −½ Σ vᵀ(−sA)ᵃv. Along each eigenvector of A the series is
// geometric, so every order costs the same.
func hoci(j *job, alpha []float64) error {
	if err := checkOrder(j.settings); err != nil {
		return err
	}
	j.each(func(l *local, e int) {
		spectrum := l.spectrum(e)
		var sum float64
		for i, value := range spectrum.Values {
			sum += spectrum.Energies[i] * geometric(-fem.Sign(j.solid[e])*value, j.settings.Order)
		}
		alpha[e] = l.ownPart() - capped(sum)
	})
	return nil
}

// geometric is 1 + x + … + x^(terms−1), for x ≤ 1.
func geometric(x float64, terms int) float64 {
	switch {
	case x == 1:
		return float64(terms)
	case x > 0.5: // 1 − xⁿ would cancel
		return -math.Expm1(float64(terms)*math.Log(x)) / (1 - x)
	}
	return capped((1 - math.Pow(x, float64(terms))) / (1 - x))
}

func capped(x float64) float64 { return max(-small.Huge, min(x, small.Huge)) }

// hociBound is the tail of the series for the largest eigenvalue.
func hociBound(j *job, e estimate) float64 {
	return capped(e.energy * capped(math.Pow(e.norm, float64(j.settings.Order))/e.gap))
}

func checkOrder(s problem.Sensitivity) error {
	if s.Order < 1 {
		return fault.Input("sensitivity.order is %d: use 1 or more", s.Order)
	}
	return nil
}

func adviseHOCI(_ *fem.Model, s problem.Sensitivity) ([]string, error) {
	if err := checkOrder(s); err != nil || s.Order == 1 || s.VoidFactor == 0 {
		return nil, err
	}
	return []string{fmt.Sprintf("the hoci series diverges on most voids, where ‖A‖ exceeds 1, "+
		"so their values at order %d mean nothing: "+
		"set sensitivity.void_factor = 0, or use woodbury, which is exact and faster", s.Order)}, nil
}
