package sensitivity

import "fvsa/stages/internal/fem"

func init() { register("woodbury", algorithm{values: woodbury}) }

// woodbury gives the exact α = −½ vᵀ(I + sA)⁻¹v from the selective inverse.
func woodbury(j *job, alpha []float64) error {
	var suspects illConditioned
	j.stretches(func(l *local, lo, hi int) {
		one := func(e int) {
			if alpha[e] = 0; l.factors.IsLeftOut(e) {
				return
			}
			l.couple(e)
			alpha[e] = l.exact(e)
			if l.Gap() < narrowGap {
				suspects.screen(l, e, alpha[e])
			}
		}
		if l.congruentQuads(lo, hi) {
			l.exactQuads(alpha, lo, hi, one)
			return
		}
		for e := lo; e < hi; e++ {
			one(e)
		}
	})
	return suspects.recompute(j, alpha)
}

// exact is α from the v and A in hand.
func (l *local) exact(e int) float64 {
	added := l.a.Rows
	if l.solid[e] {
		added = 0
	}
	return l.ownPart() + fem.Sign(l.solid[e])*l.Change(l.a, l.v, added, l.model.SoftKill)
}
