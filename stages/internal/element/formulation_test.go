package element

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"fvsa/formats/table"
	"fvsa/internal/meshdata"
)

var steel = table.Material{Law: table.Elastic3D, Young: 3, Poisson: 0.3, Thickness: 1, Expansion: vector{0.1, 0.1, 0.1}}

func elastic(kind table.Kind, f table.Formulation) table.Material {
	m := steel
	if m.Formulation = f; kind.Dimension() == 2 {
		m.Law = table.PlaneStress
	}
	return m
}

func TestEveryFormulationHasFullRank(t *testing.T) {
	forEachKind(t, func(t *testing.T, kind table.Kind, r *rand.Rand) {
		x := distorted(kind, r)
		all := []table.Material{elastic(kind, meshdata.Reduced), elastic(kind, meshdata.IncompatibleCalculiX)}
		if kind.Dimension() == 2 {
			all = append(all, table.Material{Law: table.PlaneStrain, Young: 3, Poisson: 0.3, Axisymmetric: true})
			for a := range x {
				x[a][0] += 1.5
			}
		}
		for _, m := range all {
			var eigen mat.EigenSym
			eigen.Factorize(mat.NewSymDense(len(x)*kind.Dimension(), Stiffness(kind, x, m)), false)
			values, rigid := eigen.Values(nil), RigidModes(&m, kind.Dimension())
			if floats.Norm(values[:rigid], 2) > 1e-12 || values[rigid] < 1e-10 {
				t.Errorf("%+v: want %d zero eigenvalues and the rest positive, got %v", m, rigid, values)
			}
		}
	})
}

// Free expansion is a uniform strain, so this is a patch test too.
func TestFreeExpansionCausesNoForceOrStress(t *testing.T) {
	forEachKind(t, func(t *testing.T, kind table.Kind, r *rand.Rand) {
		nodes, _, elements := patch(kind, r)
		x := pick(nodes, elements[0])
		rise := make([]float64, len(x))
		floats.AddConst(2, rise)
		u := linearField(x, [3]vector{{0.2}, {0, 0.2}, {0, 0, 0.2}}, kind.Dimension())
		for _, f := range []table.Formulation{meshdata.Full, meshdata.Reduced, meshdata.Incompatible} {
			m, load := elastic(kind, f), make([]float64, len(u))
			AddThermalLoad(load, kind, x, m, rise)
			if miss := floats.Distance(times(Stiffness(kind, x, m), u), load, 2); miss > 10*stabilisation {
				t.Errorf("%q: the forces are out of balance by %g", f, miss)
			}
			near(t, "stress", NewStressMap(kind, x, m).At(u, rise).VonMises(), 0)
		}
	})
}

func TestIncompatibleModesBendExactlyAndPassThePatchTest(t *testing.T) {
	// Under a curvature of 1 a slender element stores EI·L/2, which the plain one far exceeds.
	x := []vector{{0, -0.5}, {10, -0.5}, {10, 0.5}, {0, 0.5}}
	var u []float64
	for _, p := range x {
		u = append(u, p[0]*p[1], -(p[0]*p[0]+0.3*p[1]*p[1])/2)
	}
	m := elastic(table.Quad4, meshdata.Incompatible)
	near(t, "energy", floats.Dot(u, times(Stiffness(table.Quad4, x, m), u))/2, 3.0/12*10/2)

	for _, kind := range []table.Kind{table.Quad4, table.Hex8} {
		r := rand.New(rand.NewPCG(1, 2))
		x, d := distorted(kind, r), kind.Dimension()
		u := linearField(x, [3]vector{randomVector(r, d, 1), randomVector(r, d, 1), randomVector(r, d, 1)}, d)
		want := times(Stiffness(kind, x, elastic(kind, meshdata.Full)), u)
		for _, f := range []table.Formulation{meshdata.Incompatible, meshdata.Reduced} {
			near(t, string(f), floats.Distance(times(Stiffness(kind, x, elastic(kind, f)), u), want, 2), 0)
		}
	}
}

func TestARingWeighsWhatPappusSays(t *testing.T) {
	m := table.Material{Law: table.PlaneStrain, Young: 1, Density: 2, Axisymmetric: true}
	x, f := []vector{{1, 0}, {3, 0}, {3, 1}, {1, 1}}, make([]float64, 8)
	AddBodyLoad(f, table.Quad4, x, m, meshdata.BodyLoad{Gravity: vector{0, -1}})
	near(t, "weight", floats.Sum(f), -2*math.Pi*(9-1))
}

func TestTurnedFibresStretchAsTheirComplianceSays(t *testing.T) {
	const e1, e2, g, angle = 10.0, 2.0, 1.5, 0.6
	sin, cos := math.Sincos(angle)
	m := table.Material{Law: table.PlaneStress, Orientation: table.Orientation{A: vector{cos, sin}, B: vector{-sin, cos}}}
	m.Moduli[0], m.Moduli[2], m.Moduli[5], m.Moduli[9], m.Moduli[14], m.Moduli[20] = e1, e2, 1, g, 1, 1
	d := moduliAt(&m, 2, vector{})
	d.relax(1, 3)
	near(t, "modulus along x", d[0][0], 1/(math.Pow(cos, 4)/e1+math.Pow(sin, 4)/e2+sin*sin*cos*cos/g))
}

func TestProjectionFindsTheNearestPoint(t *testing.T) {
	square := []vector{{0, 0, 0}, {2, 0, 0}, {3, 2, 0}, {0, 2, 0}}
	for p, want := range map[vector]vector{
		{1, 0.5, 3}: {1, 0.5, 0}, {-1, 1, 1}: {0, 1, 0}, {-1, -1, 0}: {0, 0, 0}, {4.5, 0, 0}: {2.5, 1, 0},
	} {
		foot, weights, normal := Project(3, square, p)
		near(t, "foot", norm(minus(foot, want)), 0)
		near(t, "weights", floats.Sum(weights), 1)
		near(t, "normal", normal[2], 1)
	}
}
