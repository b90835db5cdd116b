package element

import "fvsa/formats/table"

// A law is an isotropic constitutive law.
type law struct {
	dofs         int     // per node: 1 for conduction
	conductivity float64 // q = −k ∇T
	lambda, mu   float64 // σ = λ tr(ε) I + 2 μ ε
	planeStress  bool
}

func lawOf(m table.Material, dimension int) law {
	if m.Law == table.Conduction {
		return law{dofs: 1, conductivity: m.Conductivity}
	}
	e, nu := m.Young, m.Poisson
	l := law{dofs: dimension, mu: e / (2 * (1 + nu)), planeStress: m.Law == table.PlaneStress}
	if l.planeStress {
		l.lambda = e * nu / (1 - nu*nu)
	} else {
		l.lambda = e * nu / ((1 + nu) * (1 - 2*nu))
	}
	return l
}

// RigidModes counts the motions that store no energy: the nullity of Stiffness.
func RigidModes(m *table.Material, dimension int) int {
	if m.Law == table.Conduction || m.Axisymmetric {
		return 1
	}
	return dimension * (dimension + 1) / 2
}

// coupling is the integrand of the stiffness between dof i of a node whose
// shape function has gradient a, and dof j of one with gradient b.
func (l *law) coupling(a *vector, i int, b *vector, j int) float64 {
	if l.dofs == 1 {
		return l.conductivity * dot(*a, *b)
	}
	k := l.lambda*a[i]*b[j] + l.mu*a[j]*b[i]
	if i == j {
		k += l.mu * dot(*a, *b)
	}
	return k
}
