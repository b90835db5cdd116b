package shape

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/internal/refcell"
	"fvsa/internal/shape/shapetest"
)

func TestNoSurfaceCrossesItselfOrLeavesTheMesh(t *testing.T) {
	for seed, kind := range shapetest.Kinds {
		mesh := shapetest.Block(kind, 3, 3, 2)
		solid := shapetest.Random(mesh, 0.5, uint64(seed))
		bounds := Bounds(len(mesh.Nodes), func(i int) r3.Vec { return Position(mesh, int32(i)) })
		beyond := func(triangles []r3.Triangle) (most float64) {
			for _, triangle := range triangles {
				for _, p := range triangle {
					most = max(most, -p.X, -p.Y, p.X-bounds.Max.X, p.Y-bounds.Max.Y)
				}
			}
			return most
		}
		for _, smooth := range []bool{false, true} {
			if s := InSingle(mesh, solid, smooth); s.Flaws != nil || beyond(s.Triangles) > 1e-5 {
				t.Errorf("%v, smooth %v: %v outside, flaws at %v", kind, smooth, beyond(s.Triangles), s.Flaws)
			}
		}
	}
}

func TestCrookedTetrahedraAreParted(t *testing.T) {
	for seed := range uint64(6) {
		mesh, random := shapetest.Block(refcell.Tet4, 5, 4, 4), rand.New(rand.NewPCG(seed, 1))
		for i := range 3 * len(mesh.Nodes) {
			mesh.Nodes[i/3].Position[i%3] += 0.3 * random.Float64()
		}
		s := InSingle(mesh, shapetest.Random(mesh, 0.3+0.08*float64(seed), seed), false)
		if _, err := shapetest.Enclosed(s.Triangles); err != nil || s.Flaws != nil {
			t.Errorf("seed %d: %v, flaws at %v", seed, err, s.Flaws)
		}
	}
}

func TestAFarDesignIsMovedByRoundNumbers(t *testing.T) {
	mesh := shapetest.Block(refcell.Hex8, 4, 3, 2)
	for i := range mesh.Nodes {
		mesh.Nodes[i].Position[1] += 5.6e7 + 0.3
	}
	s := InSingle(mesh, slices.Repeat([]bool{true}, 24), false)
	volume, err := shapetest.Enclosed(s.Triangles)
	if err != nil || math.Abs(volume-24) > 1e-5 || s.Shift != (r3.Vec{Y: -56000002}) || s.Flaws != nil {
		t.Errorf("volume %v, shift %v, flaws at %v; %v", volume, s.Shift, s.Flaws, err)
	}
}

func TestBodiesThatOverlapAreReported(t *testing.T) {
	for _, step := range []float64{0.5, 1} { // into the first, or face to face with it
		mesh := shapetest.Block(refcell.Hex8, 3, 1, 1)
		for _, node := range mesh.Elements[2].Nodes {
			mesh.Nodes[node].Position[0] += step - 2
			mesh.Nodes[node].Position[1] += 0.25
		}
		if InSingle(mesh, []bool{true, false, true}, false).Flaws == nil {
			t.Errorf("no flaw with a step of %v", step)
		}
	}
}
