package picture

import (
	"bytes"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"slices"
	"sort"
	"strings"
	"sync"
	"unicode"

	"git.sr.ht/~sbinet/gg"
	"github.com/go-text/typesetting/di"
	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/fontscan"
	"github.com/go-text/typesetting/language"
	"github.com/go-text/typesetting/shaping"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/math/fixed"
)

// ownFont has the Latin, Greek and Cyrillic letters.
var ownFont = sync.OnceValue(func() *font.Font {
	face, err := font.ParseTTF(bytes.NewReader(goregular.TTF))
	if err != nil {
		panic(err) // it is embedded
	}
	return face.Font
})

// A typesetter sets text in any script. It turns to the machine's fonts only for
// letters that our own lacks, so that other pictures are the same everywhere.
type typesetter struct {
	size      float64
	own       *font.Face
	installed func() *fontscan.FontMap
}

func newTypesetter(size float64) *typesetter {
	return &typesetter{size, font.NewFace(ownFont()), sync.OnceValue(installedFonts)}
}

func installedFonts() *fontscan.FontMap {
	fonts := fontscan.NewFontMap(log.New(io.Discard, "", 0))
	if cache, err := os.UserCacheDir(); err == nil {
		_ = fonts.UseSystemFonts(filepath.Join(cache, "fvsa")) // without them, letters are spelt out
	}
	fonts.SetQuery(fontscan.Query{Families: []string{fontscan.SansSerif}})
	return fonts
}

// ResolveFace finds a font that can draw a letter, or else gives our own.
func (t *typesetter) ResolveFace(letter rune) *font.Face {
	if !draws(t.own, letter) {
		t.installed().SetScript(language.LookupScript(letter)) // or only well-known families are tried
		if face := t.installed().ResolveFace(letter); face != nil && draws(face, letter) {
			return face
		}
	}
	return t.own
}

func draws(face *font.Face, letter rune) bool {
	glyph, has := face.NominalGlyph(letter)
	if has {
		_, has = face.GlyphDataOutline(glyph) // a font of emoji may hold only images
	}
	return has
}

// spell replaces each letter that no font has by its code point, so that names never look alike.
func (t *typesetter) spell(text string) []rune {
	var spelt strings.Builder
	for _, letter := range text {
		if unicode.Is(unicode.Cf, letter) || !unicode.IsControl(letter) && draws(t.ResolveFace(letter), letter) {
			spelt.WriteRune(letter)
		} else {
			fmt.Fprintf(&spelt, "<%U>", letter)
		}
	}
	return []rune(spelt.String())
}

// set gives the runs of glyphs from left to right, and their width.
func (t *typesetter) set(text string) (runs []shaping.Output, width float64) {
	letters := t.spell(text)
	if len(letters) == 0 {
		return nil, 0
	}
	whole := shaping.Input{Text: letters, RunEnd: len(letters), Size: fixed.Int26_6(64 * t.size)}
	var shaper shaping.HarfbuzzShaper
	next := 0 // where a run from right to left goes: before those that it follows
	for _, part := range new(shaping.Segmenter).Split(whole, t) {
		run := shaper.Shape(part)
		// A number takes its place in the order of the words before it.
		number := next < len(runs) && !slices.ContainsFunc(letters[part.RunStart:part.RunEnd], unicode.IsLetter)
		if width += pixels(run.Advance); number || run.Direction.Progression() == di.TowardTopLeft {
			runs = slices.Insert(runs, next, run)
		} else {
			runs, next = append(runs, run), len(runs)+1
		}
	}
	return runs, width
}

func pixels(length fixed.Int26_6) float64 { return float64(length) / 64 }

func (t *typesetter) measure(text string) float64 {
	_, width := t.set(text)
	return width
}

// shorten cuts the end off a text that is too wide.
func (t *typesetter) shorten(text string, room float64) string {
	const most = 200 // letters; no picture has room for more
	letters := []rune(text)
	if len(letters) <= most && t.measure(text) <= room {
		return text
	}
	fits := sort.Search(min(len(letters), most), func(n int) bool { return t.measure(string(letters[:n+1])+"…") > room })
	return string(letters[:fits]) + "…"
}

// draw fills a text whose baseline is at y. anchor is 0 if x is its left end, and 1 if x is its right end.
func (t *typesetter) draw(c *gg.Context, text string, x, y, anchor float64) {
	runs, width := t.set(text)
	x -= anchor * width
	for _, run := range runs {
		scale := t.size / float64(run.Face.Upem())
		for _, glyph := range run.Glyphs {
			outline, _ := run.Face.GlyphDataOutline(glyph.GlyphID)
			c.Push()
			c.Translate(x+pixels(glyph.XOffset), y-pixels(glyph.YOffset))
			c.Scale(scale, -scale)
			trace(c, outline.Segments)
			c.Fill()
			c.Pop()
			x += pixels(glyph.Advance)
		}
	}
}

func trace(c *gg.Context, segments []opentype.Segment) {
	for _, segment := range segments {
		var x, y [3]float64
		for i, p := range segment.Args {
			x[i], y[i] = float64(p.X), float64(p.Y)
		}
		switch segment.Op {
		case opentype.SegmentOpMoveTo:
			c.MoveTo(x[0], y[0])
		case opentype.SegmentOpLineTo:
			c.LineTo(x[0], y[0])
		case opentype.SegmentOpQuadTo:
			c.QuadraticTo(x[0], y[0], x[1], y[1])
		case opentype.SegmentOpCubeTo:
			c.CubicTo(x[0], y[0], x[1], y[1], x[2], y[2])
		}
	}
}
