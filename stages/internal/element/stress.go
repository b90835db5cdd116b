package element

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"fvsa/formats/table"
)

// Stress has the components xx, yy, zz, xy, xz and yz. In a ring, zz is the hoop
// stress. For conduction the first three are the heat flux, and the rest are zero.
type Stress [6]float64

// VonMises is the equivalent stress.
func (s Stress) VonMises() float64 {
	var sum float64
	for i := range 3 {
		difference := s[i] - s[(i+1)%3]
		sum += difference*difference/2 + 3*s[3+i]*s[3+i]
	}
	return math.Sqrt(sum)
}

// Intensity is the von Mises stress, or for conduction the size of the flux.
func (s Stress) Intensity(law table.Law) float64 {
	if law == table.Conduction {
		return norm(vector(s[:3]))
	}
	return s.VonMises()
}

// A StressMap gives the stress at the centre of a solid element. It is linear
// in the element's dofs and in its temperature.
type StressMap struct {
	PerDof  []Stress // DB: the stress of a unit value of each dof
	perRise Stress   // of a unit rise in temperature, with the nodes held
	shape   *shape
}

// NewStressMap takes the mean strain of an element that has no other.
// Incompatible modes have no strain at the centre, so they need no such care.
func NewStressMap(kind table.Kind, x [][3]float64, m table.Material) *StressMap {
	s := shapes[kind]
	p := s.pointsAt([]sample{s.centre}, x, &m)[0]
	if s.hasMeanStrain(&m) {
		p = s.points(x, &m)[0]
	}
	sm := &StressMap{PerDof: make([]Stress, len(p.strains)), shape: s}
	for dof, e := range p.strains {
		if m.Law == table.Conduction { // heat flows down the gradient
			floats.Scale(-1, e[:])
		}
		sm.PerDof[dof] = p.moduli.times(e)
	}
	sm.perRise = p.moduli.times(thermalStrain(&m, p.position, -1))
	return sm
}

// At is the stress for the values u of the element's dofs. The rise in
// temperature at each of its nodes may be nil.
func (sm *StressMap) At(u, rise []float64) (stress Stress) {
	if rise != nil {
		floats.AddScaled(stress[:], sm.shape.meanRise(rise), sm.perRise[:])
	}
	for dof := range sm.PerDof {
		for c, value := range &sm.PerDof[dof] {
			stress[c] += u[dof] * value
		}
	}
	return stress
}

// meanRise is the temperature that the strain at the centre answers to. The centre's
// own would give a quadratic element a false stress, as its strain is only linear.
func (s *shape) meanRise(rise []float64) float64 {
	var sum, weight float64
	for i := range s.quadrature {
		at := &s.quadrature[i]
		sum, weight = sum+at.weight*s.riseAt(at, rise), weight+at.weight
	}
	return sum / weight
}
