package sensitivity_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"fvsa/formats/table"
	"fvsa/internal/meshdata"
	"fvsa/stages"
	"fvsa/stages/internal/fem"
	"fvsa/stages/internal/fixture"
	"fvsa/stages/sensitivity"
)

// freeDofs are those of the last nodes, which the fixture does not hold.
func freeDofs(mesh *table.Mesh) (dofs []int32) {
	for dof := int32(mesh.Dofs() - 1); dof >= 0; dof-- {
		if !slices.Contains(mesh.Supports, dof) {
			dofs = append(dofs, dof)
		}
	}
	return dofs
}

func equation(value float64, dofs []int32, coefficients ...float64) (c table.Constraint) {
	for i, coefficient := range coefficients {
		c.Terms = append(c.Terms, table.Term{Dof: dofs[i], Coefficient: coefficient})
	}
	c.Value = value
	return c
}

// complications each add one thing to a mesh. In conduction the lowest held or sink temperature stays 0.
var complications = map[string]func(mesh *table.Mesh){
	"chained equations": func(mesh *table.Mesh) {
		free, reference := freeDofs(mesh), int32(mesh.Dofs())
		mesh.References = []table.Reference{{}}
		mesh.Constraints = []table.Constraint{
			equation(0, free[2:], 2, -1, 0.5), equation(0, free[3:], 1, 0, 3),
			equation(0, []int32{free[7], reference, free[9]}, 1, -2, 0.3), equation(0, []int32{free[8], reference}, 1, 1),
		}
		mesh.Constraints[1].Terms = slices.Delete(mesh.Constraints[1].Terms, 1, 2)
	},
	"prescribed and slanted": func(mesh *table.Mesh) {
		free := freeDofs(mesh)
		for c := range mesh.Cases {
			mesh.Cases[c].Constraints = []table.Constraint{
				equation(0.01*float64(c), free[6:], 1), equation(0.02, free[10:], 0.8, 0.6),
			}
		}
	},
	"supports of one case": func(mesh *table.Mesh) {
		mesh.Cases[1].Constraints = append(mesh.Cases[1].Constraints, equation(0, freeDofs(mesh)[12:], 1))
	},
	"own loads": func(mesh *table.Mesh) {
		random := fixture.Random(2)
		for e := range int32(len(mesh.Elements)) {
			c := &mesh.Cases[e%2]
			if mesh.DofsPerNode() == 1 {
				c.Films = append(c.Films, table.Film{Element: e, Side: 1, Coefficient: 40, Sink: random.Float64()})
				if e%3 == 0 {
					c.Films = append(c.Films, table.Film{Element: e, Side: 2, Coefficient: 15, Sink: random.Float64()})
				}
				continue
			}
			for c := range mesh.Cases {
				load := table.BodyLoad{Element: e, Gravity: [3]float64{0, -0.4}, Spin: 0.1 * float64(c), Axis: [3]float64{0, 1}}
				mesh.Cases[c].BodyLoads = append(mesh.Cases[c].BodyLoads, load)
			}
		}
		for i := range mesh.Materials {
			mesh.Materials[i].Density, mesh.Materials[i].Expansion = 1.5, [3]float64{0.01, 0.01, 0.01}
		}
		for node := 0; node < len(mesh.Nodes) && mesh.DofsPerNode() > 1; node++ {
			mesh.Cases[0].Temperatures = append(mesh.Cases[0].Temperatures,
				table.Temperature{Node: int32(node), Rise: random.Float64()})
		}
	},
}

// eachComplication tries each alone on one block, and all together on several.
func eachComplication(t *testing.T, test func(*testing.T, *table.Mesh)) {
	for name, add := range complications {
		mesh := fixture.Quads(4, 3).Mesh()
		add(mesh)
		t.Run(name, func(t *testing.T) { test(t, mesh) })
	}
	for name, b := range map[string]struct {
		kind        table.Kind
		law         table.Law
		formulation table.Formulation
	}{
		"incompatible": {table.Hex8, table.Elastic3D, meshdata.Incompatible},
		"hourglass":    {table.Quad4, table.PlaneStress, meshdata.Reduced},
		"reduced":      {table.Wedge6, table.Elastic3D, meshdata.Reduced},
		"ring":         {table.Quad8, table.PlaneStrain, meshdata.Full},
		"heat":         {table.Quad4, table.Conduction, meshdata.Full},
	} {
		cells := map[int][3]int{2: {4, 3}, 3: {3, 2, 1}}[b.kind.Dimension()]
		mesh := fixture.Block{Cells: cells, Kinds: []table.Kind{b.kind}, Law: b.law, Jitter: 0.15}.Mesh()
		for i := range mesh.Materials {
			mesh.Materials[i].Formulation, mesh.Materials[i].Axisymmetric = b.formulation, name == "ring"
		}
		for i := range mesh.Nodes {
			mesh.Nodes[i].Position[0]++
		}
		for _, name := range []string{"chained equations", "prescribed and slanted", "supports of one case", "own loads"} {
			complications[name](mesh)
		}
		t.Run(name, func(t *testing.T) { test(t, mesh) })
	}
}

func TestExactValuesHoldUnderConstraintsAndOwnLoads(t *testing.T) {
	eachComplication(t, func(t *testing.T, mesh *table.Mesh) {
		const softKill = 1e-3 // brute force loses the difference of two compliances at a smaller one
		design, brute := fixture.Design(mesh, 0.75, fixture.Random(5)), fixture.NewBrute(mesh, softKill)
		a := analyse(t, mesh, softKill, design)
		u, compliance := brute.SolveGeneral(brute.SharesOf(design.Solid), 0)
		for c, got := range a.Displacement.Value {
			if a.Displacement.Reference != nil {
				got = slices.Concat(got, a.Displacement.Reference[c])
			}
			if miss := floats.Distance(got, u[c], math.Inf(1)); !(miss <= 1e-7*floats.Norm(u[c], math.Inf(1))) {
				t.Errorf("case %d: the solution misses by %g", c, miss)
			}
		}
		if !near(a.compliance, compliance, 1e-7*a.scale) {
			t.Errorf("compliance %.12g, want %.12g", a.compliance, compliance)
		}
		exact, slow := a.run(woodbury).Alpha, a.run(naive).Alpha
		for e, solid := range design.Solid {
			_, switched := brute.SolveGeneral(brute.SharesOf(design.Solid, e), 0)
			want := fem.Sign(solid) * (switched - compliance)
			if !near(exact[e], want, a.tolerance(want)) || !near(slow[e], want, a.tolerance(want)) {
				t.Errorf("element %d: woodbury gives %.9g and naive %.9g, want %.9g", e, exact[e], slow[e], want)
			}
		}
	})
}

func TestWoodburyEqualsNaiveUnderOwnLoadsWithTheUsualVoids(t *testing.T) {
	eachComplication(t, func(t *testing.T, mesh *table.Mesh) {
		design := &table.Topology{Solid: slices.Repeat([]bool{true}, len(mesh.Elements))}
		design.Solid[4] = false
		a := analyse(t, mesh, 1e-9, design)
		exact, slow, estimate := a.run(woodbury), a.run(naive).Alpha, a.run(diagnosed(foci))
		for e, want := range slow {
			if !exact.Connective[e] && !near(exact.Alpha[e], want, a.tolerance(want)) {
				t.Errorf("element %d: woodbury gives %.9g, and naive %.9g", e, exact.Alpha[e], want)
			}
			if bound := estimate.Diagnostics.ErrorBound[e]; !near(estimate.Alpha[e], want, bound+a.tolerance(want)) {
				t.Errorf("element %d: foci gives %.9g ± %g, but the value is %.9g", e, estimate.Alpha[e], bound, want)
			}
		}
	})
}

func TestDerivativesFollowOwnLoads(t *testing.T) {
	eachComplication(t, func(t *testing.T, mesh *table.Mesh) {
		const softKill, step = 1e-3, 1e-4
		design, random := fixture.Design(mesh, 1, fixture.Random(1)), fixture.Random(6)
		for range design.Solid {
			design.Density, design.Penalty = append(design.Density, 0.1+0.8*random.Float64()), 3
		}
		a, brute := analyse(t, mesh, softKill, design), fixture.NewBrute(mesh, softKill)
		complianceWith := func(moved int, by float64) float64 {
			trial := table.Topology{Density: slices.Clone(design.Density), Penalty: design.Penalty}
			trial.Density[moved] += by
			var shares fixture.Shares
			for e, density := range trial.Density {
				mass, _ := fem.MassShare(&trial, e)
				shares.Stiffness = append(shares.Stiffness, softKill+(1-softKill)*density*density*density)
				shares.Mass = append(shares.Mass, mass)
			}
			_, compliance := brute.SolveGeneral(shares, 0)
			return compliance
		}
		for e, got := range a.run(foci).Alpha[:5] {
			if want := (complianceWith(e, step) - complianceWith(e, -step)) / (2 * step); !near(got, want, 1e-5*a.scale) {
				t.Errorf("element %d: dC/dρ = %.9g, want %.9g", e, got, want)
			}
		}
	})
}

func TestCGMRefusesWhatItCannotEstimate(t *testing.T) {
	for name, add := range complications {
		mesh := fixture.Quads(4, 3).Mesh()
		add(mesh)
		_, err := sensitivity.Advice(stages.NewModel(mesh, 1e-9), cgm(2, "jacobi", "equilibrium"))
		if err == nil || !strings.Contains(err.Error(), "the cgm method needs fixed loads") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
