package mesh

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"fvsa/formats/table"
	"fvsa/stages/internal/element"
)

// hinged leaves two blocks of the plate that meet only at [10, 5].
const hinged = "mesh.cut=[{box=[[0,5],[10,10]]},{box=[[10,0],[20,5]]}]"

func TestFreeMotionsAreNamed(t *testing.T) {
	for want, overrides := range map[string][]string{
		"free to translate in x":              {"support="},
		"free to translate in y":              {"support.0.fix=x"},
		"free to rotate about [3, 4]":         {"support.0.at=[3,4]"},
		"free to rotate about [7, 0]":         {"support=[{box=[[0,0],[20,0]],fix=x},{at=[7,9],fix=y}]"},
		"about a hinge at node 65 at [10, 5]": {hinged},
		"2 separate parts, and the supports leave the one with element 90 at [11.5, 0.5] free to translate in x": {
			"mesh.cut={box=[[9,0],[11,10]]}",
		},
		"with no fixed temperature": {
			"model.physics=heat", "material.young=", "load.0.heat=1", "support=",
		},
		"void regions cut the load on node 225":        {"region={box=[[9,0],[10,10]],state=void}"},
		"void regions cut the load on node 225 at [20": {"region={box=[[19,4],[20,6]],state=void}"},
	} {
		refused(t, onGrid(t, plate, overrides...), want)
	}
	refused(t, onGrid(t, block, "support.0.box=[[0,1,0],[0,1,2]]"),
		"free to rotate about the axis through [0, 1, 0] along [0, 0, 1]")
	refused(t, onGrid(t, block, "mesh.cut=[{box=[[0,0,0],[2,1,2]]},{box=[[2,1,0],[4,3,2]]}]"), "about a hinge at")
}

func TestRestrainedStructuresAreAccepted(t *testing.T) {
	for _, overrides := range [][]string{
		{hinged, "support=[{at=[0,5]},{at=[20,10]}]"}, // a three-pinned arch
		{hinged, "model.physics=heat", "material.young=", "load.0.heat=1"},
		{"mesh.size=[1e5,10]", "load.0.at=[1e5,5]"}, // very slender
		{"region={box=[[9,0],[10,10]],state=void}", "load.0.at=[5,5]"},
	} {
		build(t, onGrid(t, plate, overrides...))
	}
}

// The geometric check must agree with the rank of the stiffness matrix.
func TestRefusalMeansASingularStiffness(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	verdicts := map[string]int{}
	for trial := range 300 {
		text, grid, cells, supports := plate, "[3,3]", lattice{3, 3, 1}, 2+random.IntN(10)
		if trial%3 == 0 {
			text, grid, cells, supports = block, "[2,2,2]", lattice{2, 2, 2}, 5+random.IntN(20)
		}
		in := onGrid(t, text, "mesh.elements="+grid)
		d := len(in.Problem.Mesh.Elements)
		for id := 1; id < cells.count(); id++ {
			if at := cells.at(id); random.IntN(2) == 0 {
				centre := []float64{float64(at[0]) + 0.5, float64(at[1]) + 0.5, float64(at[2]) + 0.5}[:d]
				in.Problem.Mesh.Cut = append(in.Problem.Mesh.Cut, in.Problem.Supports[0].Selector)
				in.Problem.Mesh.Cut[len(in.Problem.Mesh.Cut)-1].Box = [][]float64{centre, centre}
			}
		}
		b := &builder{Output: Output{Problem: in.Problem, Mesh: &table.Mesh{Cases: make([]table.LoadCase, 1)}}}
		if err := b.buildGeometry(); err != nil {
			t.Fatal(err)
		}
		if err := b.assignMaterials(); err != nil {
			t.Fatal(err)
		}
		for _, dof := range random.Perm(b.Mesh.Dofs())[:min(supports, b.Mesh.Dofs())] {
			b.Mesh.Supports = append(b.Mesh.Supports, int32(dof))
		}
		slices.Sort(b.Mesh.Supports)
		err := b.checkRestrained()
		if (err != nil) != singular(b) {
			t.Fatalf("trial %d: got %v with cuts %v and supports %v", trial, err, in.Problem.Mesh.Cut, b.Mesh.Supports)
		}
		verdicts[fmt.Sprint(d, err == nil, strings.Contains(fmt.Sprint(err), "hinge"))]++
	}
	if len(verdicts) != 6 {
		t.Errorf("the trials should be held, hinged and otherwise free in both dimensions, but were %v", verdicts)
	}
}

func singular(b *builder) bool {
	m, d := b.Mesh, b.dimension
	k := mat.NewDense(m.Dofs(), m.Dofs(), nil)
	for _, e := range m.Elements {
		n := d * len(e.Nodes)
		for i, value := range element.Stiffness(e.Kind, b.positions(e.Nodes), m.Materials[0]) {
			p, q := int(b.dof(e.Nodes[i/n/d], i/n%d)), int(b.dof(e.Nodes[i%n/d], i%n%d))
			k.Set(p, q, k.At(p, q)+value)
		}
	}
	for _, dof := range m.Supports {
		k.Set(int(dof), int(dof), k.At(int(dof), int(dof))+1) // a spring to the ground
	}
	return mat.Cond(k, 2) > 1e11
}
