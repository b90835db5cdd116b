package element

import "fvsa/formats/table"

// Mass gives the consistent mass matrix ∫ρ N Nᵀ dV by node, which is the same along
// every axis. It is integrated where the stiffness is, as CalculiX does it.
func Mass(kind table.Kind, x [][3]float64, m table.Material) []float64 {
	mass := make([]float64, len(x)*len(x))
	for _, p := range shapes[kind].points(x, &m) {
		for a, first := range p.value {
			for b, second := range p.value {
				mass[a*len(x)+b] += m.Density * p.volume * (first * second)
			}
		}
	}
	return mass
}
