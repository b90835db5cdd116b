// Package paper regenerates the page that sets the results of Cunha et al.
// (2021) beside ours. Each file makes one section's tables and pictures; the
// prose around them is in page.md.tmpl.
package paper

import (
	"context"
	_ "embed"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"text/template"

	"fvsa/pipeline/internal/chart"
	"fvsa/pipeline/internal/rundir"
)

//go:embed page.md.tmpl
var pageText string

// Folders says where the inputs are and where the outputs go.
type Folders struct {
	Configs string // has the sweeps in paper/, and their problem files in paper/problems/
	Runs    string
	Docs    string // gets paper.md and paper/
}

// page collects the parts that the template names.
type page struct {
	Folders
	log   io.Writer
	parts map[string]string
	small runs // the tie-beam and cantilever runs
}

// Generate makes the runs that are still missing, and then the page.
func Generate(ctx context.Context, folders Folders, log io.Writer) (err error) {
	layout, err := template.New("page").Option("missingkey=error").Parse(pageText)
	if err != nil {
		return err
	}
	p := &page{Folders: folders, log: log, parts: map[string]string{}}
	if p.small, err = p.sweepFile(ctx, "small"); err != nil {
		return err
	}
	for _, section := range []func(context.Context) error{
		p.mbb, p.mbbFixed, p.tieBeam, p.refinement, p.tieOrder, p.voidNorms, p.cantilever, p.stepCounts,
	} {
		if err := section(ctx); err != nil {
			return err
		}
	}
	path := filepath.Join(p.Docs, "paper.md")
	fmt.Fprintln(log, "writing", path)
	return rundir.WriteFile(path, func(w io.Writer) error { return layout.Execute(w, p.parts) })
}

// problems is the folder of the problem files that have the paper's settings.
func (p *page) problems() string { return filepath.Join(p.Configs, "paper", "problems") }

// draw saves a picture of the page.
func (p *page) draw(name string, figure chart.Figure) error {
	path := filepath.Join(p.Docs, "paper", name+string(chart.PNG))
	return rundir.WriteFile(path, func(w io.Writer) error { return chart.Write(w, chart.PNG, figure) })
}

// row adds a row to the Markdown table of the given name. The first is its heading.
func (p *page) row(table string, cells ...string) {
	line := "| " + strings.Join(cells, " | ") + " |"
	if p.parts[table] == "" {
		p.parts[table] = line + "\n|" + strings.Repeat("---|", len(cells))
	} else {
		p.parts[table] += "\n" + line
	}
}

// fixed writes a number with so many decimals.
func fixed(x float64, decimals int) string { return fmt.Sprintf("%.*f", decimals, x) }
