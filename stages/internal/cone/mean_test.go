package cone

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"fvsa/formats/table"
	"fvsa/internal/shape/shapetest"
)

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

func sizes(mesh *table.Mesh) (size []float64) {
	for _, element := range mesh.Elements {
		size = append(size, element.Volume)
	}
	return size
}

// randomState has some elements of no weight, whose huge amounts must leave no trace.
func randomState(mesh *table.Mesh, random *rand.Rand) (amount, weights []float64) {
	for range mesh.Elements {
		value, weight := -random.ExpFloat64(), random.Float64()
		if random.IntN(8) == 0 {
			value, weight = value*1e9, 0
		}
		amount, weights = append(amount, value), append(weights, weight)
	}
	return amount, weights
}

// bruteForce is the definition, pair by pair.
func bruteForce(mesh *table.Mesh, radius float64, amount, weights []float64) (mean []float64) {
	for i, a := range mesh.Elements {
		sum, total := 0.0, 0.0
		for j := range mesh.Elements {
			b := &mesh.Elements[j]
			dx, dy, dz := a.Centroid[0]-b.Centroid[0], a.Centroid[1]-b.Centroid[1], a.Centroid[2]-b.Centroid[2]
			if weight := (radius - math.Sqrt(dx*dx+dy*dy+dz*dz)) * b.Volume * weights[j]; weight > 0 {
				sum, total = sum+weight*amount[j]/b.Volume, total+weight
			}
		}
		if total == 0 {
			sum, total = amount[i], a.Volume
		}
		mean = append(mean, sum/total)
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
		"graded":            {shapetest.Graded(table.Quad4, 20, 12, 1), false},
		"graded tetrahedra": {shapetest.Graded(table.Tet4, 6, 3, 4), false},
	} {
		random := rand.New(rand.NewPCG(2, 0))
		if got := findLattice(c.mesh) != nil; got != c.onLattice {
			t.Errorf("%s: on a lattice is %v", name, got)
		}
		for _, radius := range []float64{0, 1e-300, 0.3, 1.37, 4.53, 1e4} {
			chosen, general := NewMean(c.mesh, sizes(c.mesh), radius), NewMean(c.mesh, sizes(c.mesh), radius)
			general.kernel = newCellList(c.mesh, radius, 500)
			// The second state changes who feeds, which must renew the denominators.
			for range 2 {
				amount, weights := randomState(c.mesh, random)
				want := bruteForce(c.mesh, radius, amount, weights)
				for _, f := range []*Mean{chosen, general} {
					for e, got := range f.PerSize(amount, weights) {
						if !(math.Abs(got-want[e]) <= 1e-10*math.Abs(want[e])) {
							t.Fatalf("%s, radius %g, %T: element %d has %g, want %g", name, radius, f.kernel, e, got, want[e])
						}
					}
				}
			}
		}
	}
}

// Neither threads, nor stored runs, nor earlier calls may change a bit.
func TestSameBits(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, mesh := range []*table.Mesh{grid(table.Quad4, 120, 20, 1), shapetest.Graded(table.Tet4, 8, 4, 4)} {
		random := rand.New(rand.NewPCG(3, 0))
		amount, weights := randomState(mesh, random)
		runtime.GOMAXPROCS(1)
		fresh := NewMean(mesh, sizes(mesh), 3)
		if c, ok := fresh.kernel.(*cellList); ok {
			c.budget.Store(0)
		}
		want := fresh.PerSize(amount, weights)

		runtime.GOMAXPROCS(4)
		used := NewMean(mesh, sizes(mesh), 3)
		used.PerSize(randomState(mesh, random))
		for range 2 {
			if !slices.Equal(used.PerSize(amount, weights), want) {
				t.Errorf("%T gives other bits after use on four threads", used.kernel)
			}
		}
	}
}

func TestCellListKeepsToItsBudget(t *testing.T) {
	mesh := shapetest.Graded(table.Tet4, 6, 4, 4)
	const budget = 3000
	c := newCellList(mesh, 100, budget)
	c.spread(make([]float64, len(mesh.Elements)), make([]float64, len(mesh.Elements)))
	kept := 0
	for _, w := range c.stored {
		if w != nil {
			kept += len(w.runs)
		}
	}
	if kept == 0 || kept > budget {
		t.Errorf("%d runs are kept under a budget of %d", kept, budget)
	}
}
