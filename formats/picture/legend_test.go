package picture

import (
	"image/color"
	"io"
	"log"
	"strings"
	"testing"

	"github.com/go-text/typesetting/fontscan"
)

func TestLoadCasesHaveDistinctColours(t *testing.T) {
	taken := []color.RGBA{supportColour, paper}
	for c := range 100 {
		own, least := caseColour(c), 1
		if c < len(firstCaseColours) {
			least = 70
		}
		for _, other := range taken {
			gap := func(a, b uint8) int { return int(max(a, b) - min(a, b)) }
			if max(gap(own.R, other.R), gap(own.G, other.G), gap(own.B, other.B)) < least {
				t.Errorf("case %d has %v, which is too like %v", c, own, other)
			}
		}
		taken = append(taken, own)
	}
}

func TestLettersWithoutAFontAreSpeltOut(t *testing.T) {
	letters := newTypesetter(12)
	letters.installed = func() *fontscan.FontMap { return fontscan.NewFontMap(log.New(io.Discard, "", 0)) }
	if got, want := string(letters.spell("Ветер α é 風\n")), "Ветер α é <U+98A8><U+000A>"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestLongNamesAreCutToFit(t *testing.T) {
	letters := newTypesetter(12)
	got := letters.shorten(strings.Repeat("wind ", 1000), 100)
	if width := letters.measure(got); width > 100 || width < 85 || !strings.HasSuffix(got, "…") {
		t.Errorf("%q is %g pixels wide", got, width)
	}
}

func TestAnyTextCanBeSet(t *testing.T) {
	s := newSheet(200, 20, 0)
	for _, text := range []string{"", " ", "\u200f", "\u0301", "\xff", "a\u2029b", "עומס 2 風 حمل", "👩‍🔧"} {
		if s.write(text, 0, 10, 0); s.letters.measure("a"+text) < s.letters.measure("a") {
			t.Errorf("%q has a negative width", text)
		}
	}
}
