package sensitivity_test

import (
	"math"
	"slices"
	"testing"

	"fvsa/formats/table"
	"fvsa/internal/meshdata"
	"fvsa/internal/solver"
	"fvsa/stages/assemble"
	"fvsa/stages/internal/fixture"
	"fvsa/stages/solve"
)

// measured adds the tables of the responses.
func (a *analysis) measured() *analysis {
	a.Helper()
	found, err := solve.Measure(a.model, assemble.Run(a.model, a.Topology), a.Topology, a.Displacement, nil)
	if err != nil {
		a.Fatal(err)
	}
	a.Responses, a.Adjoint, a.Frequencies, a.Modes = found.Responses, found.Adjoint, found.Frequencies, found.Modes
	return a
}

// meritOver is the log of the merit, less that of another design, with that one's weights.
func (a *analysis) meritOver(from *analysis) (change float64) {
	for i, row := range from.Responses.Rows {
		change += row.Weight * math.Log(a.Responses.Rows[i].Smooth/row.Smooth)
	}
	return change + from.Topology.ComplianceWeight*(a.compliance-from.compliance)/from.scale
}

func limited(mesh *table.Mesh, limits ...table.Response) *table.Mesh {
	mesh.Responses = append([]table.Response{{Kind: meshdata.KindVolume}}, limits...)
	return mesh
}

func switched(design *table.Topology, e int) *table.Topology {
	other := *design
	other.Solid = slices.Clone(design.Solid)
	other.Solid[e] = !other.Solid[e]
	return &other
}

// matchSecondSolves compares the change of one loaded node's motion along x, under the second load case.
func matchSecondSolves(t *testing.T, method string, mesh *table.Mesh, softKill float64, design *table.Topology) {
	t.Helper()
	node := mesh.Cases[0].Loads[0].Dof / int32(mesh.DofsPerNode())
	limited(mesh, table.Response{
		Kind: meshdata.KindDisplacement, Limit: 1, Case: 1, Direction: [3]float64{1}, Members: []int32{node},
	})
	motion := func(a *analysis) float64 { return a.Displacement.Value[1][int(node)*mesh.DofsPerNode()] }
	design.Exponent = 8
	a := analyseBy(t, method, mesh, softKill, design).measured()
	before, got, compared := motion(analyse(t, mesh, softKill, design)), a.run(woodbury), 0
	for e, solid := range design.Solid {
		after := analyse(t, mesh, softKill, switched(design, e))
		want := motion(after)/before - 1
		if solid {
			want = -want
		}
		if softKill < 1e-6 && after.scale > 2*a.scale { // nearly a mechanism, whose motion tells more of ε than of the part
			continue
		}
		if compared++; !near(got.Alpha[e], want, 1e-6+1e-5*math.Abs(want)) {
			t.Errorf("element %d, solid %v: α is %.9g, and a second solve gives %.9g", e, solid, got.Alpha[e], want)
		}
	}
	if compared < len(design.Solid)/2 {
		t.Errorf("compared only %d switches", compared)
	}
}

func TestTheChangeOfADisplacementEqualsThatOfASecondSolve(t *testing.T) {
	for i, block := range fixture.Blocks() {
		if block.Law == table.PlaneStress || block.Law == table.Elastic3D && len(block.Kinds) > 1 {
			t.Run(block.String(), func(t *testing.T) {
				mesh := block.Mesh()
				matchSecondSolves(t, solver.Direct, mesh, 1e-3, fixture.Design(mesh, 0.8, fixture.Random(i)))
			})
		}
	}
	for name, complicate := range complications {
		t.Run(name, func(t *testing.T) {
			mesh := fixture.Quads(6, 4).Mesh()
			complicate(mesh)
			matchSecondSolves(t, solver.Direct, mesh, 1e-3, fixture.Design(mesh, 0.8, fixture.Random(3)))
		})
	}
	t.Run("active nodes", func(t *testing.T) {
		mesh := fixture.Quads(8, 5).Mesh()
		matchSecondSolves(t, solver.Active, mesh, 1e-9, notched(t, mesh, 1))
	})
}

func TestTheDerivativeOfTheMeritMatchesDifferences(t *testing.T) {
	every := int32(meshdata.EveryCase)
	for _, kind := range meshdata.LimitKinds {
		bricks := fixture.Block{Cells: [3]int{2, 2, 1}, Kinds: []table.Kind{table.Hex8}, Law: table.Elastic3D}
		for _, block := range []fixture.Block{fixture.Quads(4, 3), bricks} {
			if kind == meshdata.KindTemperature {
				block.Law = table.Conduction
			}
			mesh, random := block.Mesh(), fixture.Random(4)
			mesh.Materials[0].Density, mesh.Masses = 2, []table.PointMass{{Dof: int32(mesh.Dofs() - 1), Mass: 0.5}}
			limited(mesh, table.Response{Kind: kind, Limit: 1, Case: every})
			at := func(density []float64) *analysis {
				design := &table.Topology{Solid: make([]bool, len(density)), Density: density, Penalty: 3}
				design.Exponent, design.ComplianceWeight = 4, 0.1
				return analyse(t, mesh, 1e-9, design).measured()
			}
			density := make([]float64, len(mesh.Elements))
			for e := range density {
				density[e] = 0.08 + 0.9*random.Float64()
			}
			a := at(density)
			for e, got := range a.run(foci).Alpha {
				const step = 1e-4
				more, less := slices.Clone(density), slices.Clone(density)
				more[e], less[e] = density[e]+step, density[e]-step
				tolerance := 1e-5
				if kind == meshdata.KindFrequency { // the modes of densities are rough
					tolerance = 0.02
				}
				if want := (at(more).meritOver(a) - at(less).meritOver(a)) / (2 * step); !near(got, want, tolerance) {
					t.Errorf("%s, %v: element %d has %.8g, want %.8g", kind, block, e, got, want)
				}
			}
		}
	}
}

// These values are estimates. What counts is that the switches which they favour do good.
func TestStressAndFrequencyValuesForetellSecondSolves(t *testing.T) {
	for _, kind := range []string{meshdata.KindStress, meshdata.KindFrequency} {
		mesh := limited(fixture.Quads(16, 10).Mesh(), table.Response{Kind: kind, Limit: 1, Case: 1})
		mesh.Materials[0].Density, mesh.Cases[1].Loads = 1, mesh.Cases[0].Loads
		design := &table.Topology{Solid: make([]bool, len(mesh.Elements)), Exponent: 12}
		far := mesh.Elements[len(mesh.Elements)-1].Centroid
		var rim []int
		for e := range design.Solid {
			x := mesh.Elements[e].Centroid
			distance := math.Hypot(16*(x[0]/far[0]-0.5), 10*(x[1]/far[1]-0.5))
			if design.Solid[e] = distance > 2.5; math.Abs(distance-2.5) < 0.8 {
				rim = append(rim, e)
			}
		}
		a := analyseBy(t, solver.Active, mesh, 1e-9, design).measured()
		var miss, size float64
		got := a.run(woodbury)
		for _, e := range rim {
			want := analyse(t, mesh, 1e-9, switched(design, e)).measured().meritOver(a)
			if design.Solid[e] {
				want = -want
			}
			miss, size = miss+math.Abs(got.Alpha[e]-want), size+math.Abs(want)
		}
		if !(miss < 0.25*size) {
			t.Errorf("%s: the values miss by %.3g in all, of %.3g", kind, miss, size)
		}
	}
}
