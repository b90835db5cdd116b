package sensitivity_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"fvsa/formats/table"
	"fvsa/internal/cell"
	"fvsa/internal/solver"
	"fvsa/stages/assemble"
	"fvsa/stages/internal/fem"
	"fvsa/stages/internal/fixture"
)

func analyseBy(t *testing.T, method string, mesh *table.Mesh, softKill float64, design *table.Topology) *analysis {
	t.Helper()
	design.Iteration = 1
	return analyseOn(t, fem.NewHandleWith(mesh, softKill, fem.Choice{Method: method, Volume: 1}), design)
}

func (a *analysis) path() solver.Path { return fem.For(a.model, a.Topology).Path() }

// notched takes away the elements round one node after another, so that the design has
// inactive nodes. It stays sound: it needs no void, and is not near a mechanism.
func notched(t *testing.T, mesh *table.Mesh, seed int) *table.Topology {
	model := fem.NewHandleWith(mesh, 1e-9, fem.Choice{Method: solver.Active})
	design := &table.Topology{Iteration: 1, Solid: slices.Repeat([]bool{true}, len(mesh.Elements))}
	notches, solid := 0, analyse(t, mesh, 1e-9, design).scale
	for _, node := range fixture.Random(seed).Perm(len(mesh.Nodes)) {
		trial := &table.Topology{Iteration: 1, Solid: slices.Clone(design.Solid)}
		for _, e := range fem.Of(model).Around().At(node) {
			trial.Solid[e] = false
		}
		if notches < 3 && fem.For(model, trial).Path().Condensed() && analyse(t, mesh, 1e-9, trial).scale < 5*solid {
			design, notches = trial, notches+1
		}
	}
	if notches == 0 {
		t.Fatal("no design of this mesh can be condensed")
	}
	return design
}

// matchWhole compares the solids, and the voids that share a side with one. A switch that
// doubles the compliance leaves a mechanism, or nearly, whose value tells more of ε than of the part.
func matchWhole(t *testing.T, mesh *table.Mesh, design *table.Topology) {
	t.Helper()
	whole, active := analyse(t, mesh, 1e-9, design), analyseBy(t, solver.Active, mesh, 1e-9, design)
	if active.path() != solver.ActiveDirect || !near(active.compliance, whole.compliance, 1e-6*whole.scale) {
		t.Fatalf("path %q gives a compliance of %.12g, want %.12g", active.path(), active.compliance, whole.compliance)
	}
	got, want, across := active.run(woodbury), whole.run(woodbury), cell.NewJoints(mesh).Across
	for e, alpha := range want.Alpha {
		beside := slices.ContainsFunc(across.At(e), func(o int32) bool { return o != cell.Outside && design.Solid[o] })
		matches := near(got.Alpha[e], alpha, whole.tolerance(alpha)) && !got.Connective[e]
		if math.Abs(alpha) > whole.scale {
			matches = got.Alpha[e]/alpha > 0 && math.Abs(got.Alpha[e]) > whole.scale
		}
		if (design.Solid[e] || beside) && !matches {
			t.Errorf("element %d, solid %v: α is %.9g, want %.9g", e, design.Solid[e], got.Alpha[e], alpha)
		}
	}
}

func TestActiveNodesGiveTheWholeModelsValuesForEveryKind(t *testing.T) {
	for i, block := range fixture.Blocks() {
		t.Run(block.String(), func(t *testing.T) {
			block.Cells[0], block.Cells[1] = max(block.Cells[0], 3), max(block.Cells[1], 3)
			mesh := block.Mesh()
			matchWhole(t, mesh, notched(t, mesh, i))
		})
	}
}

func TestActiveNodesGiveTheWholeModelsValuesOnAGrid(t *testing.T) {
	mesh := fixture.Quads(60, 24).Mesh()
	design := &table.Topology{Solid: make([]bool, len(mesh.Elements))}
	for e := range design.Solid { // a braced frame
		x, y := e/24, e%24
		design.Solid[e] = y < 3 || y > 20 || x > 56 || (x+y)%24 < 4 || (x+24-y)%24 < 4
	}
	matchWhole(t, mesh, design)
	estimates := analyseBy(t, solver.Active, mesh, 1e-9, design).run(diagnosed(foci))
	for e, exact := range analyse(t, mesh, 1e-9, design).run(woodbury).Alpha {
		if !design.Solid[e] && estimates.Diagnostics.Energy[e] > 20*-exact+1e-3 {
			t.Errorf("void %d has an energy of %g for a value of %g", e, estimates.Diagnostics.Energy[e], exact)
		}
	}
}

func TestActiveNodesGiveTheWholeModelsValuesUnderConstraintsAndOwnLoads(t *testing.T) {
	for name, add := range complications {
		for _, law := range []table.Law{table.PlaneStress, table.Conduction} {
			t.Run(name+" "+string(law), func(t *testing.T) {
				for seed := range 4 {
					block := fixture.Quads(6, 4)
					block.Law = law
					mesh := block.Mesh()
					add(mesh)
					matchWhole(t, mesh, notched(t, mesh, seed))
				}
			})
		}
	}
}

func TestDesignsThatNeedTheirVoidsKeepThem(t *testing.T) {
	mesh := fixture.Quads(8, 6).Mesh()
	mesh.Cases = mesh.Cases[1:] // the load at the lower corner
	design := func(solid func(x, y int) bool) *table.Topology {
		d := &table.Topology{Solid: make([]bool, len(mesh.Elements))}
		for e := range d.Solid {
			d.Solid[e] = solid(e/6, e%6)
		}
		return d
	}
	beam := func(_, y int) bool { return y < 2 }
	if path := analyseBy(t, solver.Active, mesh, 1e-9, design(beam)).path(); path != solver.ActiveDirect {
		t.Fatalf("a plain beam takes the path %q", path)
	}
	for name, c := range map[string]struct {
		softKill float64
		solid    func(x, y int) bool
	}{
		"stiff voids":    {1e-6, beam},
		"floating piece": {1e-9, func(x, y int) bool { return y < 2 || x == 4 && y == 4 }},
		"hinge":          {1e-9, func(x, y int) bool { return y < 2 && x < 4 || y == 2 && x > 3 || x == 7 }},
		"load on a void": {1e-9, func(x, y int) bool { return y < 2 && x < 6 }},
		"loaded island":  {1e-9, func(x, y int) bool { return y < 2 && x != 4 }},
	} {
		got := analyseBy(t, solver.Active, mesh, c.softKill, design(c.solid))
		want := analyse(t, mesh, c.softKill, design(c.solid))
		if got.path() != solver.WholeDirect || !slices.Equal(got.run(woodbury).Alpha, want.run(woodbury).Alpha) {
			t.Errorf("%s: path %q, compliance %g, want %g", name, got.path(), got.compliance, want.compliance)
		}
	}
}

func TestEveryPathSolvesItsOwnMatrix(t *testing.T) {
	block := fixture.Block{Cells: [3]int{8, 5, 4}, Kinds: []table.Kind{table.Hex8}, Law: table.Elastic3D}
	mesh := block.Mesh()
	design := notched(t, mesh, 1)
	for _, method := range []string{solver.Active, solver.Multigrid} {
		a := analyseBy(t, method, mesh, 1e-9, design)
		k := assemble.Run(a.model, design)
		for c, residual := range fem.Of(a.model).Loads() {
			size, u, identity := floats.Norm(residual, 2), a.Displacement.Value[c], make([]float64, mesh.Dofs())
			for i, row := range k.Pattern.Row {
				residual[row] -= k.Value[i] * u[k.Pattern.Col[i]]
				identity[row] += k.Value[i] * a.Inverse.Value[i]
				if col := k.Pattern.Col[i]; col != row {
					residual[col] -= k.Value[i] * u[row]
					identity[col] += k.Value[i] * a.Inverse.Value[i]
				}
			}
			if miss := floats.Norm(residual, 2) / size; !a.path().Condensed() || !(miss < 1e-8) {
				t.Errorf("%s: the path %q leaves a residual of %g", method, a.path(), miss)
			}
			for _, dof := range k.Pattern.Row {
				if !(math.Abs(identity[dof]-1) < 1e-9) {
					t.Fatalf("%s: KZ is %g at dof %d", method, identity[dof], dof)
				}
			}
		}
	}
}
