package solid

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/internal/solid/solidtest"
)

func cube(low, high float64, n int) []r3.Triangle {
	return solidtest.Box(r3.Vec{X: low, Y: low, Z: low}, r3.Vec{X: high, Y: high, Z: high}, n)
}

func flipped(triangles []r3.Triangle, every int) []r3.Triangle {
	for i := 0; i < len(triangles); i += every {
		slices.Reverse(triangles[i][:])
	}
	return triangles
}

func scatter(random *rand.Rand, size float64) r3.Vec {
	return r3.Scale(size, r3.Vec{X: 2*random.Float64() - 1, Y: 2*random.Float64() - 1, Z: 2*random.Float64() - 1})
}

func TestUntidySurfacesKeepTheirVolume(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	shaken := func(by float64) []r3.Triangle {
		return solidtest.Moved(cube(0, 10, 3), func(p r3.Vec) r3.Vec { return r3.Add(p, scatter(random, by)) })
	}
	for name, c := range map[string]struct {
		triangles []r3.Triangle
		volume    float64
		note      string
	}{
		"clean":         {cube(0, 10, 1), 1000, ""},
		"inside out":    {flipped(cube(0, 10, 1), 1), 1000, ""},
		"some flipped":  {flipped(cube(0, 10, 2), 3), 1000, "turned: 16"},
		"listed twice":  {slices.Concat(cube(0, 10, 1), cube(0, 10, 1)[:5]), 1000, ""},
		"rounded":       {shaken(1e-5), 1000, ""},
		"cracked":       {shaken(5e-3), 1000, "cracks are closed"},
		"a pinhole":     {cube(0, 10, 40)[1:], 1000, "gaps are closed: 1"},
		"T-junctions":   {slices.Concat(cube(0, 10, 1)[:10], cube(0, 10, 3)[90:]), 1000, "gaps are closed"},
		"a cavity":      {slices.Concat(cube(0, 10, 1), flipped(cube(2, 7, 1), 1)), 875, ""},
		"overlapping":   {slices.Concat(cube(0, 10, 1), cube(5, 15, 1)), 1875, ""},
		"at one corner": {slices.Concat(cube(0, 10, 1), cube(10, 20, 1)), 2000, ""},
		"face to face": {
			slices.Concat(cube(0, 10, 1), solidtest.Box(r3.Vec{Z: 10}, r3.Vec{X: 10, Y: 10, Z: 15}, 1)), 1500, "",
		},
	} {
		s, err := New(c.triangles)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		notes := strings.Join(s.Notes, "; ")
		if math.Abs(s.Volume/c.volume-1) > 2e-3 || !strings.Contains(notes, c.note) || (notes == "") != (c.note == "") {
			t.Errorf("%s: volume %v with notes %q, want %v with %q", name, s.Volume, notes, c.volume, c.note)
		}
	}
}

func TestSurfacesWithNoInsideAreRefused(t *testing.T) {
	lid := cube(0, 10, 1)[10:]
	for want, triangles := range map[string][]r3.Triangle{
		"hole near [5, 5, 10], whose rim of 4 edges runs from [0, 0, 10] to [10, 10, 10]": cube(0, 10, 1)[:10],
		"hole near [0, 0.5, 0.5]": cube(0, 10, 10)[2:],
		"is open":                 lid,
		"encloses no volume":      slices.Concat(lid, flipped(slices.Clone(lid), 1)),
		"has no triangles":        {{}},
	} {
		if _, err := New(triangles); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestDistanceFromATurnedCubeMatchesItsFormula(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	turn := r3.NewRotation(1, r3.Vec{X: 1, Y: 2, Z: 3})
	s, err := New(solidtest.Moved(cube(-1, 1, 5), turn.Rotate))
	if err != nil {
		t.Fatal(err)
	}
	for range 2000 {
		p := scatter(random, 2)
		want := r3.Norm(r3.Vec{X: max(math.Abs(p.X)-1, 0), Y: max(math.Abs(p.Y)-1, 0), Z: max(math.Abs(p.Z)-1, 0)})
		if got := s.Distance(turn.Rotate(p)); !(math.Abs(got-want) < 1e-12) {
			t.Fatalf("%v is %v away, want %v", p, got, want)
		}
	}
}

func TestLinesThroughEdgesAndCornersCountOnce(t *testing.T) {
	s, err := New(cube(0, 8, 4))
	if err != nil {
		t.Fatal(err)
	}
	for i := range 49 {
		if got := s.Spans(float64(1+i/7), float64(1+i%7)); !slices.Equal(got, [][2]float64{{0, 8}}) {
			t.Errorf("line %d has spans %v", i, got)
		}
	}
}
