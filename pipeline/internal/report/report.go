// Package report writes one HTML file that shows a run, and works offline.
package report

import (
	"bytes"
	"context"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"image/png"
	"io"
	"strings"

	"fvsa/formats/picture"
	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/pipeline/internal/field"
	"fvsa/pipeline/internal/rundir"
)

//go:embed page
var sources embed.FS

// source joins some of the embedded files.
func source(names ...string) string {
	var text strings.Builder
	for _, name := range names {
		file, err := sources.ReadFile("page/" + name)
		if err != nil {
			panic(err)
		}
		text.Write(file)
	}
	// A browser hashes the text with Unix line ends, whatever a checkout gave it.
	return strings.ReplaceAll(text.String(), "\r\n", "\n")
}

// page is what page/report.html shows.
type page struct {
	summary
	Setup        template.URL
	Thinned      string
	CasesLeftOut int
	Data         data

	Policy string
	Style  template.CSS
	Script template.JS
}

// MaxSize is the most bytes that a report takes, unless its mesh alone needs more.
const MaxSize = 9_500_000

// Write writes the report of a run, finished or not, in at most the given number
// of bytes. If the maps of some iterations do not fit, thinned says so.
func Write(ctx context.Context, w io.Writer, dir *rundir.Dir, maxSize int) (thinned string, err error) {
	mesh, err := dir.Mesh()
	if err != nil {
		return "", err
	}
	p, err := newPage(dir, mesh)
	if err != nil {
		return "", err
	}
	if err := p.Data.addCases(dir, mesh, maxSize/3); err != nil {
		return "", err
	}
	p.CasesLeftOut = len(mesh.Cases) - len(p.Data.Cases)
	layout := template.Must(template.New("report").Parse(source("report.html")))
	var bare bytes.Buffer
	if err := layout.Execute(&bare, p); err != nil {
		return "", err
	}
	const noteSize = 500
	if err := p.Data.addFrames(ctx, dir, mesh, maxSize-bare.Len()-noteSize); err != nil {
		return "", err
	}
	if kept, all := len(p.Data.Frames), len(p.Data.History); kept < all {
		p.Thinned = fmt.Sprintf(
			"To keep the file small, the maps show %d of the %d iterations. The plots show them all.", kept, all)
	}
	return p.Thinned, layout.Execute(w, p)
}

// newPage has all but the frames and the load cases.
func newPage(dir *rundir.Dir, mesh *table.Mesh) (p page, err error) {
	history, err := dir.History()
	if err != nil {
		return p, err
	}
	if len(history) == 0 {
		return p, fault.Input("%s has no finished iteration to report on; to continue it: fvsa resume %s",
			dir.Path, rundir.Quote(dir.Path))
	}
	if p.summary, err = summarise(dir, mesh, history); err != nil {
		return p, err
	}
	if p.Setup, err = drawSetup(dir, mesh); err != nil {
		return p, err
	}
	p.Data = data{Mesh: newGeometry(mesh), History: history, Best: rundir.Design(history), Colours: colours()}
	p.Data.StressName, p.Data.SolutionName = field.Names(mesh)

	// The policy lets the browser run our own style and script, and fetch nothing.
	style, script := source("report.css"), source("page.js", "data.js", "view.js", "plot.js", "cases.js", "main.js")
	p.Style, p.Script = template.CSS(style), template.JS(script)
	p.Policy = fmt.Sprintf("default-src 'none'; img-src data:; style-src %s; script-src %s", digest(style), digest(script))
	err = p.Data.chooseScale(dir, mesh)
	return p, err
}

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

func drawSetup(dir *rundir.Dir, mesh *table.Mesh) (template.URL, error) {
	start, err := dir.Topology(0)
	if err != nil {
		return "", err
	}
	var file bytes.Buffer
	err = png.Encode(&file, picture.Setup(mesh, start.Solid, 800))
	return template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(file.Bytes())), err
}
