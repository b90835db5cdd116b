package filter

import (
	"math"
	"math/rand/v2"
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
	power := 1.0
	if t.Level != nil && t.Density == nil {
		power = 0.5
	}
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
			weight := (radius - math.Sqrt(dx*dx+dy*dy+dz*dz)) * b.Volume
			if t.Density != nil {
				weight *= t.Density[j]*(1-t.Density[j]) + 1e-9
			}
			if weight > 0 && feeds[j] {
				sum, weights = sum+weight*math.Pow(-s.Alpha[j]/b.Volume, power), weights+weight
			}
		}
		if weights == 0 {
			sum, weights = math.Pow(-s.Alpha[i]/a.Volume, power), 1
		}
		mean = append(mean, -meanVolume*math.Pow(sum/weights, 1/power))
	}
	return mean
}

func TestAgainstBruteForce(t *testing.T) {
	for _, mesh := range []*table.Mesh{shapetest.Block(table.Quad4, 21, 7, 1), shapetest.Graded(table.Tet4, 6, 3, 4)} {
		random := rand.New(rand.NewPCG(2, 0))
		scatter(mesh, random)
		field := make([]float64, len(mesh.Elements))
		for e := range field {
			field[e] = random.Float64()
		}
		for _, radius := range []float64{0, 1.37, 4.53} {
			f := New(mesh, settings(radius, 0))
			for name, extra := range map[string]table.Topology{
				"0/1": {}, "level": {Level: field}, "densities": {Level: field, Density: field},
			} {
				design, s := randomState(mesh, random)
				design.Level, design.Density = extra.Level, extra.Density
				want := bruteForce(mesh, radius, design, s)
				for e, got := range f.Run(design, s, nil).Filtered {
					if !(math.Abs(got-want[e]) <= 1e-10*math.Abs(want[e])) {
						t.Fatalf("%s, radius %g: element %d has %g, want %g", name, radius, e, got, want[e])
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
