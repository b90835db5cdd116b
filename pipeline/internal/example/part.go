package example

import (
	_ "embed"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"text/template"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/internal/solid"
	"fvsa/pipeline/internal/loader"
	"fvsa/pipeline/internal/rundir"
	"fvsa/stages/mesh"
)

//go:embed part.toml.tmpl
var partTemplate string

// WriteFor saves at path a problem for an STL or STEP file, with the supports and loads left to fill in.
func WriteFor(part, path string) error {
	if err := refuseExisting(path); err != nil {
		return err
	}
	body, _, err := loader.ReadSolid(part)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	low, high := body.Bounds().Min, body.Bounds().Max
	var text strings.Builder
	err = template.Must(template.New("").Parse(partTemplate)).Execute(&text, map[string]any{
		"File":     loader.Quote(filepath.ToSlash(seenFrom(filepath.Dir(path), part))),
		"Cell":     mesh.DefaultCell(body),
		"Volume":   rounded(body.Volume),
		"Low":      solid.Format(low),
		"High":     solid.Format(high),
		"LeftHigh": solid.Format(r3.Vec{X: low.X, Y: high.Y, Z: high.Z}),
		"RightLow": solid.Format(r3.Vec{X: high.X, Y: low.Y, Z: low.Z}),
	})
	if err != nil {
		return err
	}
	return rundir.WriteBytes(path, []byte(text.String()))
}

// rounded has three digits, and no exponent.
func rounded(x float64) string {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// seenFrom spells a path as a file in folder must, where ".." leaves the folder's true place.
func seenFrom(folder, path string) string {
	resolve := func(folder string) string {
		folder, _ = filepath.Abs(folder)
		if target, err := filepath.EvalSymlinks(folder); err == nil {
			return target
		}
		return folder
	}
	path = filepath.Join(resolve(filepath.Dir(path)), filepath.Base(path))
	if relative, err := filepath.Rel(resolve(folder), path); err == nil {
		return relative
	}
	return path // on another drive
}
