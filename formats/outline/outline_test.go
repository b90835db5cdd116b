package outline

import (
	"bytes"
	"encoding/xml"
	"io"
	"regexp"
	"strings"
	"testing"

	"fvsa/formats/table"
	"fvsa/internal/shape/shapetest"
)

// An L: a 3 × 2 grid whose solids are the left column and the bottom row.
var (
	grid = shapetest.Block(table.Quad4, 3, 2, 1)
	ell  = []bool{true, true, true, false, true, false}
)

func TestSVG(t *testing.T) {
	var file bytes.Buffer
	if err := WriteSVG(&file, grid, ell, false); err != nil {
		t.Fatal(err)
	}
	var svg struct {
		ViewBox string `xml:"viewBox,attr"`
		Path    struct {
			D string `xml:"d,attr"`
		} `xml:"path"`
	}
	if err := xml.Unmarshal(file.Bytes(), &svg); err != nil {
		t.Fatal(err)
	}
	if svg.ViewBox != "0 -2 3 2" || strings.TrimSpace(svg.Path.D) != "M0,0 3,0 3,-1 1,-1 1,-2 0,-2 Z" {
		t.Errorf("got %+v", svg)
	}
}

func TestDXF(t *testing.T) {
	var file strings.Builder
	if err := WriteDXF(&file, grid, ell, false); err != nil {
		t.Fatal(err)
	}
	got := ""
	vertices := regexp.MustCompile(`VERTEX\n8\n0\n10\n(.*)\n20\n(.*)\n`)
	for _, vertex := range vertices.FindAllStringSubmatch(file.String(), -1) {
		got += vertex[1] + "," + vertex[2] + " "
	}
	if got != "0,0 3,0 3,1 1,1 1,2 0,2 " {
		t.Errorf("vertices %s", got)
	}
}

func TestSolidsHaveNoOutline(t *testing.T) {
	cube := shapetest.Block(table.Hex8, 1, 1, 1)
	if WriteSVG(io.Discard, cube, []bool{true}, false) == nil || WriteDXF(io.Discard, cube, []bool{true}, false) == nil {
		t.Error("no error")
	}
}
