package filter

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/shape/shapetest"
)

func settings(radius, momentum float64) *problem.Problem {
	return &problem.Problem{
		Filter: problem.Filter{Radius: &radius, Momentum: momentum},
		Update: problem.Update{KeepLoaded: true},
	}
}

// grid is a block of stretched cells, off the origin, with a corner cut out.
func grid(kind table.Kind, nx, ny, nz int) *table.Mesh {
	mesh := shapetest.Block(kind, nx, ny, nz)
	mesh.Elements = slices.DeleteFunc(mesh.Elements, func(e table.Element) bool {
		return e.Centroid[0] > 4 && e.Centroid[1] > 3 && e.Centroid[0] < 9
	})
	for e := range mesh.Elements {
		x := &mesh.Elements[e].Centroid
		*x = [3]float64{0.7*x[0] - 3, 1.1*x[1] + 40, 0.9 * x[2]}
	}
	return mesh
}

// graded is a block whose cells grow along x.
func graded(kind table.Kind, nx, ny, nz int) *table.Mesh {
	mesh := shapetest.Block(kind, nx, ny, nz)
	for e := range mesh.Elements {
		element := &mesh.Elements[e]
		growth := math.Exp(element.Centroid[0] / 7)
		element.Centroid[0], element.Volume = 3*growth, element.Volume*growth
	}
	return mesh
}

// scatter loads and freezes parts of the mesh at random.
func scatter(mesh *table.Mesh, random *rand.Rand) {
	mesh.Cases = []table.LoadCase{
		{Loads: []table.Load{{Dof: random.Int32N(int32(mesh.Dofs()))}}},
		{Loads: []table.Load{{Dof: 7}}},
	}
	for e := range mesh.Elements {
		if random.IntN(10) == 0 {
			mesh.Elements[e].Frozen = table.FrozenSolid + table.Frozen(random.IntN(2))
		}
	}
}

func randomState(mesh *table.Mesh, random *rand.Rand) (*table.Topology, *table.Sensitivity) {
	s := &table.Sensitivity{Connective: shapetest.Random(mesh, 0.02, random.Uint64())}
	for _, connective := range s.Connective {
		alpha := -random.ExpFloat64()
		if connective {
			alpha *= 1e9
		}
		s.Alpha = append(s.Alpha, alpha)
	}
	return &table.Topology{Solid: shapetest.Random(mesh, 0.6, random.Uint64())}, s
}

// bruteForce is the definition, pair by pair.
func bruteForce(mesh *table.Mesh, radius float64, t *table.Topology, s *table.Sensitivity) (mean []float64) {
	meanVolume, feeds := 0.0, make([]bool, len(mesh.Elements))
	for e, element := range mesh.Elements {
		meanVolume += element.Volume / float64(len(mesh.Elements))
		feeds[e] = element.Frozen == table.NotFrozen && !s.Connective[e]
		for _, c := range mesh.Cases {
			feeds[e] = feeds[e] && (!t.Solid[e] || !slices.Contains(element.Nodes, c.Loads[0].Dof/int32(mesh.DofsPerNode())))
		}
	}
	for i, a := range mesh.Elements {
		sum, weights := 0.0, 0.0
		for j := range mesh.Elements {
			b := &mesh.Elements[j]
			dx, dy, dz := a.Centroid[0]-b.Centroid[0], a.Centroid[1]-b.Centroid[1], a.Centroid[2]-b.Centroid[2]
			if weight := (radius - math.Sqrt(dx*dx+dy*dy+dz*dz)) * b.Volume; weight > 0 && feeds[j] {
				sum, weights = sum+weight*s.Alpha[j]/b.Volume, weights+weight
			}
		}
		if weights == 0 {
			sum, weights = s.Alpha[i], a.Volume
		}
		mean = append(mean, meanVolume*sum/weights)
	}
	return mean
}

func TestAgainstBruteForce(t *testing.T) {
	for name, c := range map[string]struct {
		mesh      *table.Mesh
		onLattice bool
	}{
		"wide":              {grid(table.Quad4, 61, 7, 1), true},
		"tall":              {grid(table.Quad4, 11, 53, 1), true},
		"one row":           {grid(table.Quad4, 17, 1, 1), true},
		"bricks":            {grid(table.Hex8, 10, 6, 7), true},
		"triangles":         {grid(table.Tri3, 13, 9, 1), true},
		"graded":            {graded(table.Quad4, 20, 12, 1), false},
		"graded tetrahedra": {graded(table.Tet4, 6, 3, 4), false},
	} {
		random := rand.New(rand.NewPCG(2, 0))
		scatter(c.mesh, random)
		if got := findLattice(c.mesh) != nil; got != c.onLattice {
			t.Errorf("%s: on a lattice is %v", name, got)
		}
		for _, radius := range []float64{0, 1e-300, 0.3, 1.37, 4.53, 1e4} {
			chosen, general := New(c.mesh, settings(radius, 0)), New(c.mesh, settings(radius, 0))
			general.cone = newCellList(c.mesh, radius, 3000)
			// The second state changes who feeds, which must renew the denominators.
			for range 2 {
				design, s := randomState(c.mesh, random)
				want := bruteForce(c.mesh, radius, design, s)
				for _, f := range []*Filter{chosen, general} {
					for e, got := range f.Run(design, s, nil).Filtered {
						if !(math.Abs(got-want[e]) <= 1e-10*math.Abs(want[e])) {
							t.Fatalf("%s, radius %g, %T: element %d has %g, want %g", name, radius, f.cone, e, got, want[e])
						}
					}
				}
			}
		}
	}
}

func TestMomentum(t *testing.T) {
	f := New(shapetest.Block(table.Quad4, 2, 1, 1), settings(0, 0.25))
	design := &table.Topology{Solid: []bool{true, true}}
	first := f.Run(design, &table.Sensitivity{Alpha: []float64{-4, -8}}, nil)
	second := f.Run(design, &table.Sensitivity{Iteration: 1, Alpha: []float64{-8, 0}}, first)
	if !slices.Equal(first.Alpha, []float64{-4, -8}) || !slices.Equal(second.Filtered, []float64{-8, 0}) ||
		!slices.Equal(second.Alpha, []float64{-7, -2}) || second.Iteration != 1 {
		t.Errorf("got %+v, then %+v", first, second)
	}
}

// Neither threads, nor stored weights, nor earlier calls may change a bit.
func TestSameBits(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, mesh := range []*table.Mesh{grid(table.Quad4, 120, 20, 1), graded(table.Tet4, 8, 4, 4)} {
		random := rand.New(rand.NewPCG(3, 0))
		design, s := randomState(mesh, random)
		runtime.GOMAXPROCS(1)
		fresh := New(mesh, settings(3, 0))
		if c, ok := fresh.cone.(*cellList); ok {
			c.budget.Store(0)
		}
		want := fresh.Run(design, s, nil).Filtered

		runtime.GOMAXPROCS(4)
		used := New(mesh, settings(3, 0))
		otherDesign, otherValues := randomState(mesh, random)
		used.Run(otherDesign, otherValues, nil)
		for range 2 {
			if !slices.Equal(used.Run(design, s, nil).Filtered, want) {
				t.Errorf("%T gives other bits after use on four threads", used.cone)
			}
		}
	}
}

func TestCellListKeepsToItsBudget(t *testing.T) {
	mesh := graded(table.Tet4, 6, 4, 4)
	const budget = 100_000
	c := newCellList(mesh, 100, budget)
	c.spread(make([]float64, len(mesh.Elements)), make([]float64, len(mesh.Elements)))
	kept := 0
	for _, w := range c.stored {
		if w != nil {
			kept += len(w.weight)
		}
	}
	if kept == 0 || kept > budget {
		t.Errorf("%d weights are kept under a budget of %d", kept, budget)
	}
}

func BenchmarkRun(b *testing.B) {
	for name, c := range map[string]struct {
		nx, ny int
		radius float64
	}{"300x100": {300, 100, 10}, "1000x300": {1000, 300, 33}} {
		b.Run(name, func(b *testing.B) {
			mesh := shapetest.Block(table.Quad4, c.nx, c.ny, 1)
			design, s := randomState(mesh, rand.New(rand.NewPCG(4, 0)))
			f := New(mesh, settings(c.radius, 0.5))
			previous := f.Run(design, s, nil)
			for b.Loop() {
				f.Run(design, s, previous)
			}
		})
	}
}
