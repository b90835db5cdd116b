// Package picture draws designs, fields and problems on any mesh.
//
// A 2D mesh is drawn with y up: what is not in the mesh is white and voids are
// pale. A 3D mesh is seen from above its +x, +z corner, y up, with the voids
// left out and the edges of the whole mesh drawn thinly. A mesh fills the given
// width unless that would make it taller than wide. A nil design is all solid.
package picture

import (
	"image"
	"image/color"

	"fvsa/formats/table"
)

var (
	paper = color.RGBA{255, 255, 255, 255}
	ink   = color.RGBA{20, 32, 52, 255}
)

// tones runs from paper to ink. Designs use nothing else, which makes them
// quick to encode as PNG and exact as GIF.
var tones = func() color.Palette {
	palette := make(color.Palette, 256)
	for i := range palette {
		palette[i] = mix(paper, ink, float64(i)/255)
	}
	return palette
}()

// Indices into tones.
const (
	voidTone   = 26
	creaseTone = 110
	solidTone  = 255
)

// Design draws the solid elements. The result is an [*image.Paletted] whose
// palette is always the same. In 2D it has no margin, so it covers exactly the
// mesh's bounding box.
func Design(mesh *table.Mesh, solid []bool, width int) image.Image {
	return Densities(mesh, solid, nil, width)
}

// Densities is Design with each element as dark as its density, unless that is
// nil. In 3D it still draws only the solid elements, or they would be hidden.
func Densities(mesh *table.Mesh, solid []bool, density []float64, width int) image.Image {
	return render(mesh, solid, newCamera(mesh, width, 0)).design(solid, density)
}

func (v *view) design(solid []bool, density []float64) image.Image {
	tone := func(s sample) int {
		switch {
		case s.element == nothing:
			return 0
		case s.element == crease:
			return creaseTone
		case !v.flat && density != nil: // never so pale as to lose its shape
			return int((0.4 + 0.6*density[s.element]) * float64(solidTone-int(s.light)*2/3))
		case !v.flat:
			return solidTone - int(s.light)*2/3
		case density != nil:
			return voidTone + int(density[s.element]*(solidTone-voidTone)+0.5)
		case solid == nil || solid[s.element]:
			return solidTone
		}
		return voidTone
	}
	picture := image.NewPaletted(image.Rect(0, 0, v.width, v.height), tones)
	for y := range v.height {
		for x := range v.width {
			s := v.pixel(x, y)
			picture.Pix[y*picture.Stride+x] = uint8((tone(s[0]) + tone(s[1]) + tone(s[2]) + tone(s[3])) / 4)
		}
	}
	return picture
}

// Field colours the solid elements by their values, above a colour bar. An
// element whose value is NaN is grey.
func Field(mesh *table.Mesh, solid []bool, values []float64, scale Scale, width int) image.Image {
	return render(mesh, solid, newCamera(mesh, width, 0)).field(solid, values, scale, width)
}

func (v *view) field(solid []bool, values []float64, scale Scale, width int) image.Image {
	colours := make([]color.RGBA, len(values))
	for e, value := range values {
		colours[e] = tones[voidTone].(color.RGBA)
		if solid == nil || solid[e] {
			colours[e] = scale.Colour(value)
		}
	}
	s := newSheet(width, v.height, 4)
	v.paint(s.image, (width-v.width)/2, colours)
	s.colourBar(scale, float64(v.height))
	return s.image
}

// mix goes the share t of the way from a to b.
func mix(a, b color.RGBA, t float64) color.RGBA {
	channel := func(a, b uint8) uint8 { return uint8(float64(a) + t*(float64(b)-float64(a)) + 0.5) }
	return color.RGBA{channel(a.R, b.R), channel(a.G, b.G), channel(a.B, b.B), 255}
}
