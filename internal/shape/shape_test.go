package shape

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/internal/meshdata"
	"fvsa/internal/refcell"
	"fvsa/internal/shape/shapetest"
)

// checkSolid fails unless the triangles are a manifold that encloses the volume.
func checkSolid(t *testing.T, triangles []r3.Triangle, want, tolerance float64) float64 {
	t.Helper()
	volume, err := shapetest.Enclosed(triangles)
	if err != nil || !(math.Abs(volume-want) <= tolerance*want) {
		t.Fatalf("volume %v, want %v; %v", volume, want, err)
	}
	return volume
}

func forRandomDesigns(t *testing.T, kinds []meshdata.Kind, check func(*testing.T, *meshdata.Mesh, []bool)) {
	for _, kind := range kinds {
		for seed := range uint64(6) {
			if testing.Short() && seed != 2 {
				continue
			}
			t.Run(fmt.Sprint(kind, "/", seed), func(t *testing.T) {
				mesh := shapetest.Block(kind, 9, 7, 2)
				if kind.Dimension() == 3 {
					mesh = shapetest.Block(kind, 3, 2, 2)
				}
				if kind == refcell.Hex8 {
					mesh = shapetest.Block(kind, 5, 5, 4)
				}
				check(t, mesh, shapetest.Random(mesh, 0.3+0.1*float64(seed), seed))
			})
		}
	}
}

func TestRandomDesignsAreClosedAndKeepTheirVolume(t *testing.T) {
	forRandomDesigns(t, shapetest.Kinds, func(t *testing.T, mesh *meshdata.Mesh, solid []bool) {
		// The hairs that join edges are a thousandth of an element wide.
		raw := checkSolid(t, Triangles(mesh, solid, false), shapetest.Volume(mesh, solid), 3e-3)
		checkSolid(t, Triangles(mesh, solid, true), raw, 1e-8)
	})
}

func TestRevolvedDesignsAreClosedAndHaveTheVolumeOfTheirRings(t *testing.T) {
	mesh := shapetest.Block(refcell.Quad4, 6, 5, 1)
	mesh.Materials[0].Axisymmetric = true
	for seed := range uint64(4) {
		solid, want := shapetest.Random(mesh, 0.6, seed), 0.0
		for e, element := range mesh.Elements {
			for i := 0; solid[e] && i < 4; i++ { // the volume is the integral of πr² dy round the element
				a, b := mesh.Nodes[element.Nodes[i]].Position, mesh.Nodes[element.Nodes[(i+1)%4]].Position
				want += math.Pi * (a[0]*a[0] + a[0]*b[0] + b[0]*b[0]) / 3 * (b[1] - a[1])
			}
		}
		checkSolid(t, Triangles(mesh, solid, false), want, 3e-3)
	}
}

// windings counts how often the surface wraps round p, from the solid angles of
// its triangles.
func windings(triangles []r3.Triangle, p r3.Vec) (sum float64) {
	for _, t := range triangles {
		a, b, c := r3.Unit(r3.Sub(t[0], p)), r3.Unit(r3.Sub(t[1], p)), r3.Unit(r3.Sub(t[2], p))
		sum += math.Atan2(r3.Dot(a, r3.Cross(b, c)), 1+r3.Dot(a, b)+r3.Dot(b, c)+r3.Dot(c, a))
	}
	return math.Round(sum / (2 * math.Pi))
}

func TestSolidsAreInsideAndVoidsOutside(t *testing.T) {
	forRandomDesigns(t, shapetest.Kinds, func(t *testing.T, mesh *meshdata.Mesh, solid []bool) {
		triangles := Triangles(mesh, solid, false)
		for e, element := range mesh.Elements {
			c := element.Centroid
			if n := windings(triangles, r3.Vec{X: c[0], Y: c[1], Z: c[2]}); n != 0 && !solid[e] || n != 1 && solid[e] {
				t.Fatalf("element %d, solid %v, is wrapped %v times", e, solid[e], n)
			}
		}
	})
}

func TestCubesThatShareAnEdgeAreJoined(t *testing.T) {
	mesh := shapetest.Block(refcell.Hex8, 2, 2, 1)
	triangles := Triangles(mesh, []bool{true, false, false, true}, false)
	checkSolid(t, triangles, 2, 1e-3)
	if windings(triangles, r3.Vec{X: 1.0002, Y: 0.9998, Z: 0.5}) != 1 {
		t.Error("there is no material beside the edge")
	}
}

func TestEachMaterialHasItsOwnThickness(t *testing.T) {
	mesh := shapetest.Block(refcell.Quad4, 8, 6, 1)
	mesh.Materials = append(mesh.Materials, meshdata.Material{Thickness: 3}, meshdata.Material{Thickness: 0.5})
	for e := range mesh.Elements {
		element := &mesh.Elements[e]
		element.Material = int32(e / 16)
		element.Volume = mesh.Materials[element.Material].Thickness
	}
	solid := shapetest.Random(mesh, 0.7, 1)
	raw := checkSolid(t, Triangles(mesh, solid, false), shapetest.Volume(mesh, solid), 1e-3)
	checkSolid(t, Triangles(mesh, solid, true), raw, 1e-8)
}

func TestSmoothingRoundsABall(t *testing.T) {
	mesh := shapetest.Block(refcell.Hex8, 14, 14, 14)
	centre := r3.Vec{X: 7, Y: 7, Z: 7}
	solid := shapetest.Where(mesh, func(x, y, z float64) bool {
		return r3.Norm(r3.Sub(r3.Vec{X: x, Y: y, Z: z}, centre)) < 5.7
	})
	radius := math.Cbrt(shapetest.Volume(mesh, solid) * 3 / (4 * math.Pi))
	area := 0.0
	for _, triangle := range Triangles(mesh, solid, true) {
		area += r3.Norm(triangle.Normal()) / 2
	}
	// The steps of the raw ball add half to its area.
	if excess := area/(4*math.Pi*radius*radius) - 1; excess > 0.02 {
		t.Errorf("the area is %.3f above a sphere's", excess)
	}
}

func TestSmoothingSparesAThinStrut(t *testing.T) {
	mesh := shapetest.Block(refcell.Hex8, 16, 7, 7)
	solid := shapetest.Where(mesh, func(x, y, z float64) bool { return x < 3 || x > 13 || y == 3.5 && z == 3.5 })
	triangles := Triangles(mesh, solid, true)
	for x := 2.6; x < 14; x += 0.5 {
		if windings(triangles, r3.Vec{X: x, Y: 3.8, Z: 3.8}) != 1 {
			t.Errorf("at x = %v the strut is under 0.6 of its width", x)
		}
	}
}

func TestSmoothingLeavesGivenFacesAlone(t *testing.T) {
	for _, kind := range shapetest.Kinds {
		mesh := shapetest.Block(kind, 4, 3, 2)
		solid := shapetest.Where(mesh, func(x, y, _ float64) bool { return x < 2 || y < 1 })
		for e := range solid {
			if !solid[e] {
				mesh.Elements[e].Frozen = meshdata.FrozenVoid
			}
		}
		if !slices.Equal(Triangles(mesh, solid, true), Triangles(mesh, solid, false)) {
			t.Errorf("%v: a face moved", kind)
		}
	}
}

func TestSmoothingFoldsNoLid(t *testing.T) {
	forRandomDesigns(t, shapetest.PlaneKinds, func(t *testing.T, mesh *meshdata.Mesh, solid []bool) {
		for _, triangle := range Triangles(mesh, solid, true) {
			if triangle[0].Z+triangle[1].Z+triangle[2].Z == 3 && triangle.Normal().Z <= 0 {
				t.Fatalf("%v faces inwards", triangle)
			}
		}
	})
}

func loopArea(loop []r2.Vec) (area float64) {
	for i, p := range loop {
		area += r2.Cross(p, loop[(i+1)%len(loop)]) / 2
	}
	return area
}

func TestOutlinesEncloseTheSolidArea(t *testing.T) {
	forRandomDesigns(t, shapetest.PlaneKinds, func(t *testing.T, mesh *meshdata.Mesh, solid []bool) {
		for _, smooth := range []bool{false, true} {
			area := 0.0
			for _, loop := range Outline(mesh, solid, smooth) {
				area += loopArea(loop)
			}
			if want := shapetest.Volume(mesh, solid) / 2; !(math.Abs(area-want) < 1e-7*want) {
				t.Errorf("smooth %v: area %v, want %v", smooth, area, want)
			}
		}
	})
}

func TestAHoleThatTouchesTheOutsideIsALoopOfItsOwn(t *testing.T) {
	mesh := shapetest.Block(refcell.Quad4, 3, 3, 1)
	solid := shapetest.Where(mesh, func(x, y, _ float64) bool { return x != y || x < 1 })
	var got []string
	for _, loop := range Outline(mesh, solid, false) {
		got = append(got, fmt.Sprint(len(loop), " corners, area ", loopArea(loop)))
	}
	slices.Sort(got)
	if want := []string{"4 corners, area -1", "6 corners, area 8"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSheetsStayApartWhereSinglePrecisionIsCoarse(t *testing.T) {
	mesh := shapetest.Block(refcell.Tet4, 4, 3, 3)
	for i := range mesh.Nodes {
		for axis := range 3 {
			mesh.Nodes[i].Position[axis] += 600
		}
	}
	for seed := range uint64(20) {
		if _, err := shapetest.Enclosed(Triangles(mesh, shapetest.Random(mesh, 0.5, seed), false)); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}
