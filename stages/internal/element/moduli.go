package element

import (
	"gonum.org/v1/gonum/mat"

	"fvsa/formats/table"
	"fvsa/internal/meshdata"
)

// A strain has the components xx, yy, zz, xy, xz and yz, with engineering shears.
// In a ring, zz is the hoop strain. For conduction the first three are the
// gradient of temperature. A stress or a flux has the same layout.
type strain = [6]float64

// strainAxes are the two axes of each component.
var strainAxes = [6][2]int{{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}}

// moduli turn a strain into a stress.
type moduli [6]strain

func (d *moduli) times(e strain) (s strain) {
	for i := range s {
		for j, value := range e {
			s[i] += d[i][j] * value
		}
	}
	return s
}

// moduliAt is a material's law at a point, in global axes.
func moduliAt(m *table.Material, dimension int, at vector) (d moduli) {
	if !meshdata.IsAnisotropic(m) {
		return lawOf(*m, dimension).moduli()
	}
	axes := meshdata.AxesAt(m.Orientation, at)
	if m.Law == table.Conduction {
		for i := range 3 {
			for j := range 3 {
				for a, k := range m.Conductivities {
					d[i][j] += k * axes[a][i] * axes[a][j]
				}
			}
		}
		return d
	}
	t := mat.NewDense(6, 6, nil) // from global strains to the material's
	for row, own := range strainAxes {
		for col, global := range strainAxes {
			p, q, i, j := axes[own[0]], axes[own[1]], global[0], global[1]
			t.Set(row, col, (p[i]*q[j]+p[j]*q[i])*shearFactor(own)/2)
		}
	}
	var turned mat.Dense
	turned.Product(t.T(), meshdata.UnpackModuli(m.Moduli), t)
	for i := range d {
		d[i] = strain(turned.RawRowView(i))
	}
	if m.Law == table.PlaneStress {
		d.relax(2, 4, 5)
	}
	return d
}

func shearFactor(axes [2]int) float64 {
	if axes[0] == axes[1] {
		return 1
	}
	return 2
}

// relax lets some strains take the values at which their stresses vanish.
func (d *moduli) relax(components ...int) {
	for _, c := range components {
		pivot := d[c]
		for i := range d {
			for j := range d {
				d[i][j] -= pivot[i] * pivot[j] / pivot[c]
			}
		}
	}
}

func (l law) moduli() (d moduli) {
	normals := 3
	if l.planeStress {
		normals = 2
	}
	for i := range normals {
		for j := range normals {
			d[i][j] = l.lambda
		}
		d[i][i] += 2*l.mu + l.conductivity
		d[3+i][3+i] = l.mu
	}
	return d
}

// thermalStrain is that of a rise in temperature at a point, in global axes.
func thermalStrain(m *table.Material, at vector, rise float64) (e strain) {
	axes := meshdata.AxesAt(m.Orientation, at)
	for c, global := range strainAxes {
		for a, expansion := range m.Expansion {
			e[c] += rise * expansion * axes[a][global[0]] * axes[a][global[1]] * shearFactor(global)
		}
	}
	return e
}
