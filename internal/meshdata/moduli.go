package meshdata

import "gonum.org/v1/gonum/mat"

// IsAnisotropic reports whether a material's stiffness or conductivity has directions.
func IsAnisotropic(m *Material) bool {
	return m.Moduli != [21]float64{} || m.Conductivities != [3]float64{}
}

// UnpackModuli gives the whole 6×6 matrix.
func UnpackModuli(moduli [21]float64) *mat.SymDense {
	d, next := mat.NewSymDense(6, nil), 0
	for i := range 6 {
		for j := range i + 1 {
			d.SetSym(i, j, moduli[next])
			next++
		}
	}
	return d
}

// AreStable reports whether every strain stores energy under the moduli.
func AreStable(moduli [21]float64) bool { return new(mat.Cholesky).Factorize(UnpackModuli(moduli)) }
