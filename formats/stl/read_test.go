package stl

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/internal/fault"
	"fvsa/internal/refcell"
	"fvsa/internal/shape/shapetest"
	"fvsa/internal/solid/solidtest"
)

// blocks are a binary and a text file of a body of volume 6.
func blocks(t testing.TB) (binary []byte, text string) {
	var file bytes.Buffer
	if err := Write(&file, shapetest.Block(refcell.Hex8, 3, 2, 1), slices.Repeat([]bool{true}, 6), false); err != nil {
		t.Fatal(err)
	}
	text = "solid block\n"
	for _, triangle := range solidtest.Box(r3.Vec{}, r3.Vec{X: 1.5, Y: 2, Z: 2}, 1) {
		text += "facet normal 0 0 0\n outer loop\n"
		for _, p := range triangle {
			text += fmt.Sprintf("  vertex %e %e %e\n", p.X, p.Y, p.Z)
		}
		text += " endloop\nendfacet\n"
	}
	return file.Bytes(), text + "endsolid block\n"
}

func TestEveryWayOfSavingABlockGivesItsVolume(t *testing.T) {
	binary, text := blocks(t)
	for name, file := range map[string]string{
		"binary":              string(binary),
		"a header of solid":   "solid" + string(binary[5:]),
		"no count":            string(binary[:80]) + "\x00\x00\x00\x00" + string(binary[84:]),
		"bytes after the end": string(binary) + "\r\n",
		"text":                text,
		"Windows":             "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"),
		"capitals":            strings.ToUpper(text),
		"one line":            strings.ReplaceAll(text, "\n", " "),
		"decimal commas":      strings.ReplaceAll(text, ".", ","),
		"keywords in a name":  strings.ReplaceAll(text, "block", "loop vertex cover"),
		"two solids":          strings.Replace(text, "endfacet\n", "endfacet\nendsolid\nsolid\n", 1),
	} {
		if body, err := Read("p.stl", []byte(file)); err != nil || math.Abs(body.Volume-6) > 1e-9 {
			t.Errorf("%s: got %+v, %v", name, body, err)
		}
	}
}

func TestBadFilesAreRefusedByCause(t *testing.T) {
	binary, text := blocks(t)
	for want, file := range map[string]string{
		"is not an STL file":                        "",
		"announces 44 triangles and has room for 2": string(binary[:200]),
		"cut short in the facet on line 5":          text[:100],
		`has "x" on line 4`:                         strings.Replace(text, "vertex ", "vertex x ", 1),
		"facet of 4 vertices that ends on line 7":   strings.Replace(text, "endloop", "vertex 1 1 1 endloop", 1),
		"triangle 1 at no finite place":             strings.Replace(text, "0.000000e+00", "nan", 1),
		"has no triangles":                          "solid a\nendsolid a\n",
	} {
		if _, err := Read("p.stl", []byte(file)); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	binary, text := blocks(f)
	f.Add(binary)
	f.Add([]byte(text))
	f.Fuzz(func(t *testing.T, data []byte) {
		body, err := Read("p.stl", data)
		if err != nil {
			if !fault.IsInput(err) {
				t.Fatal(err)
			}
			return
		}
		if size := body.Bounds().Size(); !(body.Volume > 0 && body.Volume <= 1.001*size.X*size.Y*size.Z) {
			t.Errorf("a volume of %v in a box of %v", body.Volume, size)
		}
	})
}
