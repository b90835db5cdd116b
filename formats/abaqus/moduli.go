package abaqus

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"fvsa/formats/table"
	"fvsa/internal/meshdata"
)

// readModuli reads an anisotropic *ELASTIC. Young's modulus becomes that along
// the first axis, and only gives the material's scale.
func (d *deck) readModuli(b *block, kind string) {
	var moduli [21]float64
	switch {
	case strings.HasPrefix(kind, "ANISO"):
		moduli = [21]float64(d.constants(b, 21))
	case strings.HasPrefix(kind, "ORTHO"):
		v := d.constants(b, 9)
		moduli = orthotropic(v[:6], v[6:])
	case kind == "LAMINA": // for plane stress, where the third axis plays no part
		v := d.constants(b, 6)
		moduli = fromEngineering([]float64{v[0], v[1], v[1]}, []float64{v[2], 0, 0}, []float64{v[3], v[3], v[3]})
		if d.cells[slices.IndexFunc(d.cells, meshCell.isBody)].law != table.PlaneStress && !d.conduction {
			d.fail("TYPE=LAMINA is for plane stress; give ENGINEERING CONSTANTS")
		}
	default:
		v := d.constants(b, 9)
		moduli = fromEngineering(v[:3], v[3:6], v[6:])
	}
	var compliance mat.Dense
	if !meshdata.AreStable(moduli) || compliance.Inverse(meshdata.UnpackModuli(moduli)) != nil {
		d.fail("these elastic constants are not those of a stable material; check their order, " +
			"and that the Poisson's ratios are 12, 13 and 23")
		return
	}
	d.material.Moduli, d.material.Young, d.material.Poisson = moduli, 1/compliance.At(0, 0), 0
}

// orthotropic packs the lower triangle of the normal moduli with three shear moduli.
func orthotropic(normal, shear []float64) (moduli [21]float64) {
	copy(moduli[:], normal)
	moduli[9], moduli[14], moduli[20] = shear[0], shear[1], shear[2]
	return moduli
}

// fromEngineering gives zeros for constants that have no moduli.
func fromEngineering(young, poisson, shear []float64) (moduli [21]float64) {
	if min(young[0], young[1], young[2]) < tiny {
		return moduli
	}
	var d mat.Dense
	if d.Inverse(mat.NewSymDense(3, []float64{
		1 / young[0], -poisson[0] / young[0], -poisson[1] / young[0],
		0, 1 / young[1], -poisson[2] / young[1],
		0, 0, 1 / young[2],
	})) != nil {
		return moduli
	}
	return orthotropic([]float64{d.At(0, 0), d.At(1, 0), d.At(1, 1), d.At(2, 0), d.At(2, 1), d.At(2, 2)}, shear)
}
