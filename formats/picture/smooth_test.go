package picture

import (
	"image"
	"math"
	"slices"
	"testing"

	"fvsa/formats/table"
	"fvsa/internal/shape/shapetest"
)

func TestASmoothDiscIsRound(t *testing.T) {
	const cells, scale = 20, 10 // pixels a cell
	mesh := shapetest.Block(table.Quad4, cells, cells, 1)
	solid := shapetest.Where(mesh, func(x, y, _ float64) bool { return math.Hypot(x-10, y-10) < 7 })
	radius := scale * math.Sqrt(shapetest.Volume(mesh, solid)/math.Pi)
	misplaced := func(picture image.Image) (pixels int) {
		for i := range cells * scale * cells * scale {
			x, y := i%(cells*scale), i/(cells*scale)
			dark := picture.(*image.Paletted).ColorIndexAt(x, y) > (voidTone+solidTone)/2
			if dark != (math.Hypot(float64(x)-99.5, float64(y)-99.5) < radius) {
				pixels++
			}
		}
		return pixels
	}
	raw, smooth := misplaced(Design(mesh, solid, cells*scale)), misplaced(SmoothDesign(mesh, solid, cells*scale))
	if 2*smooth > raw {
		t.Errorf("%d pixels are on the wrong side of the circle, and %d without smoothing", smooth, raw)
	}
}

func TestSmoothShapesShowOnlySolidsAndAlwaysTheSame(t *testing.T) {
	for _, kind := range shapetest.SolidKinds {
		mesh := shapetest.Block(kind, 4, 4, 3)
		solid := shapetest.Where(mesh, func(x, y, _ float64) bool { return x+y < 5 })
		v, again := renderSmooth(mesh, solid, newCamera(mesh, 60, 0)), renderSmooth(mesh, solid, newCamera(mesh, 60, 0))
		if !slices.Equal(v.samples, again.samples) {
			t.Errorf("%v: two pictures of one design differ", kind)
		}
		if slices.Equal(v.samples, render(mesh, solid, v.camera).samples) {
			t.Errorf("%v: smoothing changed nothing", kind)
		}
		if slices.ContainsFunc(v.samples, func(s sample) bool { return s.element >= 0 && !solid[s.element] }) {
			t.Errorf("%v: a void is drawn", kind)
		}
	}
}
