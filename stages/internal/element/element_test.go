package element

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"fvsa/formats/table"
	"fvsa/internal/refcell"
)

func forEachKind(t *testing.T, test func(*testing.T, table.Kind, *rand.Rand)) {
	for k := range shapes {
		t.Run(table.Kind(k).String(), func(t *testing.T) {
			for seed := range uint64(5) {
				test(t, table.Kind(k), rand.New(rand.NewPCG(seed, uint64(k))))
			}
		})
	}
}

func materials(kind table.Kind) (all []table.Material) {
	laws, thickness := []table.Law{table.Conduction, table.PlaneStress, table.PlaneStrain}, 0.7
	if kind.Dimension() == 3 {
		laws, thickness = []table.Law{table.Conduction, table.Elastic3D}, 1
	}
	for _, law := range laws {
		all = append(all, table.Material{Law: law, Young: 3, Poisson: 0.3, Conductivity: 5, Thickness: thickness})
	}
	return all
}

func randomVector(r *rand.Rand, dimension int, size float64) (v vector) {
	for axis := range dimension {
		v[axis] = size * (2*r.Float64() - 1)
	}
	return v
}

// distorted moves every node of the reference cell, which curves its sides.
func distorted(kind table.Kind, r *rand.Rand) []vector {
	x := slices.Clone(shapes[kind].Nodes)
	for a := range x {
		addScaled(&x[a], 1, randomVector(r, kind.Dimension(), 0.04))
	}
	return x
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-11*max(1, math.Abs(want))) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

// linearField is the nodal values of the field with a constant gradient.
func linearField(x []vector, gradient [3]vector, dofs int) (u []float64) {
	for _, p := range x {
		for i := range dofs {
			u = append(u, 0.5+float64(i)+dot(gradient[i], p))
		}
	}
	return u
}

func times(k, u []float64) []float64 {
	f := make([]float64, len(u))
	for i := range f {
		f[i] = floats.Dot(k[i*len(u):][:len(u)], u)
	}
	return f
}

// hooke is the stress, or minus the flux, by the textbook's engineering form.
func hooke(m table.Material, g [3]vector) (stress [3]vector) {
	e, nu := m.Young, m.Poisson
	if m.Law == table.Conduction {
		return [3]vector{scaled(m.Conductivity, g[0])}
	}
	for i := range 3 {
		j, k := (i+1)%3, (i+2)%3
		stress[i][i] = e / ((1 + nu) * (1 - 2*nu)) * ((1-nu)*g[i][i] + nu*(g[j][j]+g[k][k]))
		stress[i][j] = e / (2 * (1 + nu)) * (g[i][j] + g[j][i])
		stress[j][i] = stress[i][j]
	}
	if m.Law == table.PlaneStress {
		stress[0][0] = e / (1 - nu*nu) * (g[0][0] + nu*g[1][1])
		stress[1][1] = e / (1 - nu*nu) * (g[1][1] + nu*g[0][0])
		stress[2][2] = 0
	}
	return stress
}

func vonMises(s [3]vector) float64 {
	trace := s[0][0] + s[1][1] + s[2][2]
	return math.Sqrt(1.5*(dot(s[0], s[0])+dot(s[1], s[1])+dot(s[2], s[2])) - trace*trace/2)
}

func TestOnlyRigidModesStoreNoEnergy(t *testing.T) {
	forEachKind(t, func(t *testing.T, kind table.Kind, r *rand.Rand) {
		x, dimension := distorted(kind, r), kind.Dimension()
		for _, m := range materials(kind) {
			dofs := lawOf(m, dimension).dofs
			k, n := Stiffness(kind, x, m), len(x)*dofs
			if dense := mat.NewDense(n, n, k); !mat.Equal(dense, dense.T()) {
				t.Errorf("%s: not symmetric", m.Law)
			}
			var eigen mat.EigenSym
			eigen.Factorize(mat.NewSymDense(n, k), false)
			values, rigid := eigen.Values(nil), RigidModes(&m, dimension)
			if floats.Norm(values[:rigid], 2) > 1e-12 || values[rigid] < 1e-3 {
				t.Errorf("%s: want %d zero eigenvalues and the rest positive, got %v", m.Law, rigid, values)
			}
			var spin [3]vector
			if w := randomVector(r, 3, 1); dofs > 1 {
				spin = [3]vector{{0, -w[2], w[1]}, {w[2], 0, -w[0]}, {-w[1], w[0], 0}}
			}
			near(t, "force of a rigid motion", floats.Norm(times(k, linearField(x, spin, dofs)), 2), 0)
		}
	})
}

// patch fills a distorted block of 2×2(×2) cells with elements of one kind.
func patch(kind table.Kind, r *rand.Rand) (nodes []vector, interior []bool, elements [][]int) {
	dimension := kind.Dimension()
	shift, ids := map[vector]vector{}, map[vector]int{}
	linear, _ := refcell.Find(dimension, kind.Corners())
	weightsAt := interpolate(shapes[linear].Cell)
	for _, corners := range cells(kind) {
		var element []int
		for _, reference := range shapes[kind].Nodes {
			var home, moved vector
			for c, weight := range weightsAt(reference).value {
				if _, ok := shift[corners[c]]; !ok {
					shift[corners[c]] = randomVector(r, dimension, 0.12)
				}
				addScaled(&home, weight, corners[c])
				addScaled(&moved, weight, shift[corners[c]])
			}
			if _, ok := ids[home]; !ok {
				ids[home] = len(nodes)
				addScaled(&moved, 1, home)
				nodes = append(nodes, moved)
				interior = append(interior, floats.Norm(home[:], math.Inf(1)) < 1)
			}
			element = append(element, ids[home])
		}
		elements = append(elements, element)
	}
	return nodes, interior, elements
}

// cells lists the corners of elements that fill [−1, 1]ᵈ around the origin.
func cells(kind table.Kind) (all [][]vector) {
	dimension := kind.Dimension()
	box := shapes[table.Hex8].Nodes[:1<<dimension]
	for _, octant := range box {
		place := func(p vector) (q vector) {
			for axis := range dimension {
				q[axis] = (p[axis] + octant[axis]) / 2
			}
			return q
		}
		for _, piece := range shapes[kind].Tiling {
			var corners []vector
			for _, c := range piece {
				corners = append(corners, place(minus(scaled(2, refcell.CubePoint(c)), vector{1, 1, 1})))
			}
			all = append(all, corners)
		}
	}
	return all
}

func pick(x []vector, ids []int) (picked []vector) {
	for _, id := range ids {
		picked = append(picked, x[id])
	}
	return picked
}

// A constant gradient leaves inner nodes in balance, and every element has its
// stress and energy.
func TestPatch(t *testing.T) {
	forEachKind(t, func(t *testing.T, kind table.Kind, r *rand.Rand) {
		nodes, interior, elements := patch(kind, r)
		if !slices.Contains(interior, true) {
			t.Fatal("the patch has no inner node")
		}
		for _, m := range materials(kind) {
			dofs := lawOf(m, kind.Dimension()).dofs
			var g [3]vector
			for i := range dofs {
				g[i] = randomVector(r, kind.Dimension(), 1)
			}
			stress := hooke(m, g)
			intensity := norm(stress[0])
			if dofs > 1 {
				intensity = vonMises(stress)
			}
			residual := make([]vector, len(nodes))
			for _, element := range elements {
				x := pick(nodes, element)
				u := linearField(x, g, dofs)
				f := times(Stiffness(kind, x, m), u)
				for i := range f {
					residual[element[i/dofs]][i%dofs] += f[i]
				}
				size, _, _, _ := Measure(kind, x)
				density := dot(stress[0], g[0]) + dot(stress[1], g[1]) + dot(stress[2], g[2])
				near(t, string(m.Law)+" energy", floats.Dot(f, u), density*size*m.Thickness)
				got := NewStressMap(kind, x, m).At(u, nil)
				near(t, string(m.Law)+" intensity", got.Intensity(m.Law), intensity)
				for c, axes := range strainAxes {
					if dofs > 1 {
						near(t, string(m.Law)+" stress", got[c], stress[axes[0]][axes[1]])
					} else if c < 3 {
						near(t, "flux", got[c], -stress[0][c])
					}
				}
			}
			for node := range nodes {
				if interior[node] {
					near(t, string(m.Law)+" residual", norm(residual[node]), 0)
				}
			}
		}
	})
}

func TestFacetsFaceOutwardsAndClose(t *testing.T) {
	forEachKind(t, func(t *testing.T, kind table.Kind, r *rand.Rand) {
		nodes, _, elements := patch(kind, r)
		x := pick(nodes, elements[0])
		size, centroid, _, _ := Measure(kind, x)
		var closure vector
		var flux float64 // of x, whose divergence is the dimension
		for _, facet := range shapes[kind].Facets {
			side := pick(x, facet.Nodes)
			weight, normal := FacetWeights(kind.Dimension(), side, false)
			var area vector
			for a := range side {
				addScaled(&area, 1, normal[a])
				flux += dot(normal[a], side[a])
			}
			if dot(area, minus(mean(side), centroid)) <= 0 {
				t.Errorf("facet %v faces inwards", facet.Nodes)
			}
			if facet.Cell.Corners < 4 { // quadrilaterals are warped
				near(t, "area", floats.Sum(weight), norm(area))
			}
			addScaled(&closure, 1, area)
		}
		near(t, "sum of normals", norm(closure), 0)
		near(t, "flux of x", flux, float64(kind.Dimension())*size)
	})
}

func TestMeasureSeesMirroredElements(t *testing.T) {
	forEachKind(t, func(t *testing.T, kind table.Kind, r *rand.Rand) {
		x := distorted(kind, r)
		size, _, least, _ := Measure(kind, x)
		near(t, "sum of body weights", floats.Sum(BodyWeights(kind, x, false)), size)
		for a := range x {
			x[a][0] = -x[a][0]
		}
		mirrored, _, _, most := Measure(kind, x)
		if least <= 0 || mirrored != -size || most != -least {
			t.Errorf("size %v, Jacobian from %v; mirrored, size %v, Jacobian up to %v", size, least, mirrored, most)
		}
		if n := testing.AllocsPerRun(1, func() { Measure(kind, x) }); n > 0 {
			t.Errorf("Measure allocates %v times", n)
		}
	})
}

func TestMeasureSeesFoldedElements(t *testing.T) {
	for name, x := range map[string][]vector{
		"bow-tie": {{0, 0}, {1, 0}, {0, 1}, {1, 1}},
		"dart":    {{0, 0}, {1, 0}, {0.45, 0.45}, {0, 1}}, // positive at every Gauss point
		"flat":    {{0, 0}, {1, 0}, {2, 0}, {3, 0}},
	} {
		if _, _, least, most := Measure(table.Quad4, x); least > 0 || most < 0 {
			t.Errorf("%s: Jacobian in [%v, %v]", name, least, most)
		}
	}
}

func TestTrapezium(t *testing.T) {
	size, centroid, _, _ := Measure(table.Quad4, []vector{{0, 0}, {4, 0}, {2, 3}, {0, 3}})
	near(t, "area", size, 9)
	near(t, "centroid", norm(minus(centroid, vector{14. / 9, 4. / 3})), 0)
}

func TestConsistentLoads(t *testing.T) {
	shares := map[table.Kind][2]float64{ // of a corner and of the last node
		table.Tri3: {1. / 3, 1. / 3}, table.Tri6: {0, 1. / 3}, table.Quad4: {1. / 4, 1. / 4},
		table.Quad8: {-1. / 12, 1. / 3}, table.Tet4: {1. / 4, 1. / 4}, table.Tet10: {-1. / 20, 1. / 5},
		table.Hex8: {1. / 8, 1. / 8},
	}
	for kind, want := range shares {
		weight := BodyWeights(kind, shapes[kind].Nodes, false)
		near(t, kind.String()+" corner", weight[0]/floats.Sum(weight), want[0])
		near(t, kind.String()+" last node", weight[len(weight)-1]/floats.Sum(weight), want[1])
	}
	weight, _ := FacetWeights(2, []vector{{0, 0}, {0, 6}, {0, 3}}, false)
	near(t, "Simpson's weights", floats.Distance(weight, []float64{1, 1, 4}, 2), 0)
}

func TestUnitSquareInClosedForm(t *testing.T) {
	const nu = 0.3
	square := []vector{{0, 0}, {1, 0}, {1, 1}, {0, 1}}
	plate := table.Material{Law: table.PlaneStress, Young: 1 - nu*nu, Poisson: nu, Thickness: 24}
	elastic := Stiffness(table.Quad4, square, plate)
	for j, want := range []float64{12 - 4*nu, 3 + 3*nu, -6 - 2*nu, -3 + 9*nu, -6 + 2*nu, -3 - 3*nu, 4 * nu, 3 - 9*nu} {
		near(t, fmt.Sprint("elastic entry ", j), elastic[j], want)
	}
	thermal := Stiffness(table.Quad4, square, table.Material{Law: table.Conduction, Conductivity: 6, Thickness: 1})
	near(t, "thermal row", floats.Distance(thermal[:4], []float64{4, -1, -2, -1}, 2), 0)
}

// Raising a rule's degree must not change an undistorted element's stiffness.
func TestRulesIntegrateFully(t *testing.T) {
	forEachKind(t, func(t *testing.T, kind table.Kind, r *rand.Rand) {
		s := shapes[kind]
		finer := *s.Cell
		finer.Rule = refcell.Gauss(3, s.Dimension)
		switch {
		case kind.Corners() == s.Dimension+1:
			finer.Rule = collapsed(finer.Rule, s.Dimension)
		case kind.Corners() == 6:
			finer.Rule = collapsed(finer.Rule, 2)
		case kind.Corners() == 5:
			for i, p := range finer.Rule {
				z := (1 + p.At[2]) / 2
				finer.Rule[i].At = vector{(1 - z) * p.At[0], (1 - z) * p.At[1], z}
				finer.Rule[i].Weight *= (1 - z) * (1 - z) / 2
			}
		}
		a, b := r.IntN(kind.Nodes()), r.IntN(kind.Nodes())
		integral := func(s *shape) (sum float64) {
			for _, at := range s.quadrature {
				sum += at.weight * dot(at.slope[a], at.slope[b])
			}
			return sum
		}
		near(t, "∫∇N·∇N", integral(s), integral(tabulate(&finer)))
	})
}

// collapsed maps a rule on the square or cube onto the simplex.
func collapsed(r refcell.Quadrature, dimension int) refcell.Quadrature {
	for i := range r {
		left := 1.0
		for axis := range dimension {
			r[i].At[axis] = left * (1 + r[i].At[axis]) / 2
			r[i].Weight *= left / 2
			left -= r[i].At[axis]
		}
	}
	return r
}
