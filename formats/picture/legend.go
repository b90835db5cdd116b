package picture

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"fvsa/formats/table"
)

// firstCaseColours differ clearly from each other, and from the blue of the supports.
var firstCaseColours = []color.RGBA{
	{213, 60, 20, 255}, {0, 140, 100, 255}, {170, 60, 160, 255}, {200, 140, 0, 255}, {20, 20, 20, 255},
	{0, 190, 210, 255}, {255, 120, 180, 255}, {120, 70, 30, 255}, {130, 195, 30, 255}, {80, 30, 150, 255},
}

// caseColour goes on round the hues by the golden angle, in three strengths, so no colour comes twice.
func caseColour(c int) color.RGBA {
	if c < len(firstCaseColours) {
		return firstCaseColours[c]
	}
	hue, luma := float64(c)*math.Pi*(3-math.Sqrt(5)), uint8(80+45*(c%3))
	r, g, b := color.YCbCrToRGB(luma, uint8(128+70*math.Cos(hue)), uint8(128+70*math.Sin(hue)))
	return color.RGBA{r, g, b, 255}
}

type key struct {
	name   string
	colour color.RGBA
}

func keysOf(mesh *table.Mesh, used []color.RGBA) []key {
	keys := slices.DeleteFunc([]key{
		{"solid", solidColour}, {"void", voidColour},
		{"frozen solid", frozenColours[table.FrozenSolid]}, {"frozen void", frozenColours[table.FrozenVoid]},
	}, func(k key) bool { return !slices.Contains(used, k.colour) })
	support, load := "support", "load"
	if mesh.DofsPerNode() == 1 {
		support, load = "fixed temperature", "heat"
	}
	keys = append(keys, key{support, supportColour})
	for c, loadCase := range mesh.Cases {
		name := load
		if len(mesh.Cases) > 1 {
			name = fmt.Sprintf("%s %d: %s", load, c, loadCase.Name)
		}
		keys = append(keys, key{name, caseColour(c)})
	}
	return keys
}

// A legend is keys in as many columns as the longest allows, to the right of the axes.
type legend struct {
	keys    []key
	columns int
	pitch   float64 // of the columns, in pixels
}

// Sizes in letters.
const (
	swatchRoom = 1.4
	keyGap     = 1.5
	rowPitch   = 1.6
)

func newLegend(keys []key, width int) legend {
	t := newTypesetter(letterSize(width))
	l, room := legend{keys: keys}, float64(width)-axesRoom*t.size
	for i := range keys {
		keys[i].name = t.shorten(keys[i].name, room-(swatchRoom+keyGap)*t.size)
		l.pitch = max(l.pitch, t.measure(keys[i].name)+(swatchRoom+keyGap)*t.size)
	}
	l.columns = max(1, int(room/l.pitch))
	return l
}

// height is in letters.
func (l legend) height() float64 { return rowPitch*float64((len(l.keys)+l.columns-1)/l.columns) + 1 }

func (l legend) draw(s *sheet, top float64) {
	for i, key := range l.keys {
		x, y := axesRoom*s.em+float64(i%l.columns)*l.pitch, top+(1+rowPitch*float64(i/l.columns))*s.em
		s.SetColor(key.colour)
		s.DrawRectangle(x, y-s.em/2, s.em, s.em)
		s.Fill()
		s.write(key.name, x+swatchRoom*s.em, y, 0)
	}
}
