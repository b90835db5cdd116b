package picture

import (
	"image"
	"image/color"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/table"
)

var (
	solidColour   = color.RGBA{196, 205, 218, 255}
	voidColour    = color.RGBA{241, 243, 246, 255}
	frozenColours = [...]color.RGBA{table.FrozenSolid: {105, 120, 145, 255}, table.FrozenVoid: {250, 232, 180, 255}}
	supportColour = color.RGBA{0, 100, 190, 255}
)

// Setup draws a problem: its mesh and starting design, its frozen regions, a
// triangle for each fixed direction and arrows for each load case. For
// conduction, squares mark fixed temperatures and films, and dots mark heat flows. Marks
// are thinned where they would overlap, and are pale where the part hides them.
func Setup(mesh *table.Mesh, solid []bool, width int) image.Image {
	colours, shown := make([]color.RGBA, len(mesh.Elements)), make([]bool, len(mesh.Elements))
	for e := range mesh.Elements {
		switch frozen := mesh.Elements[e].Frozen; {
		case frozen != table.NotFrozen:
			colours[e], shown[e] = frozenColours[frozen], true
		case solid == nil || solid[e]:
			colours[e], shown[e] = solidColour, true
		default:
			colours[e] = voidColour
		}
	}
	em := letterSize(width)
	v := render(mesh, shown, newCamera(mesh, width, min(int((arrowLength+0.5)*em), width/4)))
	v.darkenElementEdges()

	legend := newLegend(keysOf(mesh, colours), width)
	s := newSheet(width, v.height, max(axesRoom-1, legend.height()))
	left := (width - v.width) / 2
	v.paint(s.image, left, colours)
	s.drawAxes(&v.camera, r3.Vec{X: 2 * em, Y: float64(v.height) + 3*em})
	legend.draw(s, float64(v.height))
	s.Translate(float64(left), 0)
	s.drawSupports(mesh, v)
	for i, loadCase := range mesh.Cases {
		colour := caseColour(i)
		s.drawLoads(mesh, v, loadCase.Loads, colour, 1.3)
		s.drawLoads(mesh, v, prescribedMarks(mesh, &loadCase), colour, 1.3)
		s.drawLoads(mesh, v, accelerationMarks(mesh, &loadCase), colour, 3*arrowLength)
	}
	return s.image
}

// Sizes in letters.
const (
	arrowLength = 3
	axesRoom    = 6.0
)

// darkenElementEdges shows the mesh, unless it is so fine that lines would hide it.
func (v *view) darkenElementEdges() {
	var edges []int
	covered := 0
	for i, s := range v.samples[:len(v.samples)-v.stride] {
		if s.element >= 0 {
			covered++
			if s.element != v.samples[i+1].element || s.element != v.samples[i+v.stride].element {
				edges = append(edges, i)
			}
		}
	}
	if 4*len(edges) < covered {
		for _, i := range edges {
			v.samples[i].light /= 3
		}
	}
}
