package picture

import (
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"fvsa/formats/table"
	"fvsa/internal/shape/shapetest"
)

func count(picture image.Image, colour color.Color) (n int) {
	size := picture.Bounds().Size()
	for i := range size.X * size.Y {
		if picture.At(i%size.X, i/size.X) == colour {
			n++
		}
	}
	return n
}

func TestDistortedElementsLeaveNoSeams(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, kind := range shapetest.PlaneKinds {
		mesh := shapetest.Block(kind, 13, 7, 1)
		for i := range mesh.Nodes {
			if p := &mesh.Nodes[i].Position; p[0] > 0 && p[0] < 13 && p[1] > 0 && p[1] < 7 {
				p[0], p[1] = p[0]+0.2*random.Float64(), p[1]+0.2*random.Float64()
			}
		}
		picture := Design(mesh, nil, 301)
		if size := picture.Bounds().Size(); size != image.Pt(301, 162) || count(picture, ink) != size.X*size.Y {
			t.Errorf("%v: %d of %v pixels are solid", kind, count(picture, ink), size)
		}
	}
}

func TestYIsUpAndCutOutsDifferFromVoids(t *testing.T) {
	mesh := shapetest.Block(table.Quad4, 2, 2, 1)
	mesh.Elements = mesh.Elements[:3] // no top right
	picture := Design(mesh, []bool{true, false, true}, 20)
	for at, want := range map[image.Point]color.Color{
		{5, 15}: ink, {5, 5}: tones[voidTone], {15, 15}: ink, {15, 5}: paper,
	} {
		if got := picture.At(at.X, at.Y); got != want {
			t.Errorf("pixel %v is %v, want %v", at, got, want)
		}
	}
}

func TestTallMeshesFitASquare(t *testing.T) {
	if size := Design(shapetest.Block(table.Quad4, 1, 50, 1), nil, 100).Bounds().Size(); size != image.Pt(2, 100) {
		t.Errorf("size %v", size)
	}
}

func TestNearElementsHideFarOnes(t *testing.T) {
	for _, kind := range shapetest.SolidKinds {
		mesh := shapetest.Block(kind, 3, 3, 3)
		v := render(mesh, nil, newCamera(mesh, 100, 0))
		seen := map[[3]int]bool{}
		for _, s := range v.samples {
			if s.element >= 0 {
				c := mesh.Elements[s.element].Centroid
				seen[[3]int{int(c[0]), int(c[1]), int(c[2])}] = true
			}
		}
		if len(seen) != 27-8 || seen[[3]int{1, 1, 1}] || !seen[[3]int{2, 2, 2}] {
			t.Errorf("%v: want the 19 cubes of the three near sides, got %v", kind, seen)
		}
	}
}

func TestFieldColoursSolidsByValue(t *testing.T) {
	mesh := shapetest.Block(table.Quad4, 4, 1, 1)
	scale := Scale{Min: 1e-3, Max: 1, Log: true}
	picture := Field(mesh, []bool{true, true, true, false}, []float64{-1e-3, -1e9, math.NaN(), -1}, scale, 400)
	for e, want := range []color.Color{viridis[0], viridis[8], color.RGBA{150, 150, 150, 255}, tones[voidTone]} {
		if got := picture.At(100*e+50, 50); got != want {
			t.Errorf("element %d is %v, want %v", e, got, want)
		}
	}
}

func TestScales(t *testing.T) {
	usual := slices.Repeat([]float64{-0.002, -0.5, -30, 0}, 30)
	for _, c := range []struct{ got, want Scale }{
		{LogScale(usual, []float64{-1e10, math.NaN()}), Scale{Min: 1e-3, Max: 100, Log: true}},
		{LogScale([]float64{1e-30, 5, 5, 5}), Scale{Min: 1e-5, Max: 10, Log: true}},
		{LogScale([]float64{0}), Scale{Min: 1, Max: 10, Log: true}},
		{LinearScale(usual, []float64{2, math.Inf(1)}), Scale{Min: -30, Max: 2}},
	} {
		if math.Abs(c.got.Min/c.want.Min-1) > 1e-12 || c.got.Max != c.want.Max || c.got.Log != c.want.Log {
			t.Errorf("got %+v, want %+v", c.got, c.want)
		}
	}
	if got := (Scale{Min: -0.3, Max: 7}).ticks(5); !slices.Equal(got, []float64{0, 2, 4, 6}) {
		t.Errorf("ticks %v", got)
	}
}

func TestSetupMarksSupportsAndLoads(t *testing.T) {
	for _, kind := range shapetest.Kinds {
		mesh := shapetest.Block(kind, 3, 2, 2)
		mesh.Cases = []table.LoadCase{{}}
		bare := Setup(mesh, nil, 400)
		near := int32(mesh.DofsPerNode() * (len(mesh.Nodes) - 1))
		mesh.Supports, mesh.Cases[0].Loads = []int32{near}, []table.Load{{Dof: near + 1, Value: -1}}
		marked := Setup(mesh, nil, 400)
		for _, colour := range []color.Color{supportColour, caseColour(0)} {
			if count(marked, colour) <= count(bare, colour) {
				t.Errorf("%v: no mark of colour %v", kind, colour)
			}
		}
	}
}
