package sensitivity

func init() { register("foci", algorithm{values: foci, bound: intervalBound}) }

// foci is the first-order continuous interpolation α ≈ −C_i, the classic
// sensitivity number of BESO.
func foci(j *job, alpha []float64) error {
	j.each(func(l *local, e int) {
		l.deform(e)
		alpha[e] = l.ownPart() - l.energy()
	})
	return nil
}
