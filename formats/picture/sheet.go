package picture

import (
	"image"
	"math"

	"git.sr.ht/~sbinet/gg"
)

// sheet is a picture with room for lettering under it.
type sheet struct {
	*gg.Context
	image   *image.RGBA
	letters *typesetter
	em      float64 // the size of the letters, and the unit of all decoration
}

func letterSize(width int) float64 { return max(11, math.Round(math.Sqrt(float64(width))*0.55)) }

// newSheet makes a blank sheet with a footer that is some letters high.
func newSheet(width, height int, footer float64) *sheet {
	s := &sheet{em: letterSize(width)}
	s.image = image.NewRGBA(image.Rect(0, 0, width, height+int(footer*s.em)))
	s.Context = gg.NewContextForRGBA(s.image)
	s.SetColor(paper)
	s.Clear()
	s.letters = newTypesetter(s.em)
	return s
}

// write puts text with its middle at height y; anchor is 0 if x is its left
// end, and 1 if x is its right end.
func (s *sheet) write(text string, x, y, anchor float64) {
	s.SetColor(ink)
	s.letters.draw(s.Context, text, x, math.Round(y+0.35*s.em), anchor)
}

func (s *sheet) colourBar(scale Scale, top float64) {
	label := 0.0
	if scale.Label != "" {
		label = s.letters.measure(scale.Label + "    ")
	}
	length := math.Floor(max(2, min(float64(s.Width())-label-5*s.em, 30*s.em)))
	left, top := math.Floor((float64(s.Width())-length+label)/2), top+s.em
	for x := range int(length) {
		colour := Scale{Max: length - 1}.Colour(float64(x))
		for y := range int(s.em) {
			s.image.SetRGBA(int(left)+x, int(top)+y, colour)
		}
	}
	s.write(scale.Label, left-label, top+s.em/2, 0)
	for _, tick := range scale.ticks(max(2, 1+int(length/(4.5*s.em)))) {
		x := left + math.Floor(scale.Position(tick)*(length-1)) + 0.5
		s.DrawLine(x, top+s.em, x, top+1.3*s.em)
		s.Stroke()
		s.write(scale.format(tick), x, top+2*s.em, 0.5)
	}
}
