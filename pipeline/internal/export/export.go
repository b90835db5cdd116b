// Package export writes the designs and results of a run for other programs.
package export

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"fvsa/formats/abaqus"
	"fvsa/formats/outline"
	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/verdict"
)

// Options say what to write. Zero values choose the defaults.
type Options struct {
	Path      string
	Format    string // by default, the extension of Path
	Iteration *int   // by default, that of the best design
	Smooth    bool
	Every     int    // in a series, the step between iterations
	Width     int    // of a picture, in pixels
	Field     string // what a picture shows
	Case      string // the load case that it shows
}

// Outcome tells what was written.
type Outcome struct {
	Iteration int      // in a series, the last
	Notes     []string // what the user should know of it
	Warnings  []string // what is wrong with it
}

type format struct {
	name  string
	flags []string // those that it heeds, besides the ones that all do
	write func(*job, io.Writer) error
}

var formats = []format{
	{"vtu", nil, (*job).writeVTU},
	{"pvd", []string{"every"}, (*job).writeSeries},
	{"stl", []string{"smooth"}, (*job).writeSTL},
	{"svg", []string{"smooth"}, func(j *job, w io.Writer) error { return j.writeOutline(w, outline.WriteSVG) }},
	{"dxf", []string{"smooth"}, func(j *job, w io.Writer) error { return j.writeOutline(w, outline.WriteDXF) }},
	{"inp", nil, (*job).writeDeck},
	{"png", []string{"smooth", "width", "field", "case"}, (*job).writePNG},
	{"gif", []string{"smooth", "width", "every"}, (*job).writeGIF},
}

// Formats lists the names of the formats, which are also their extensions.
func Formats() (names []string) {
	for _, f := range formats {
		names = append(names, f.name)
	}
	return names
}

// job is one export under way.
type job struct {
	Options
	ctx       context.Context
	dir       *rundir.Dir
	mesh      *table.Mesh
	shape     *table.Mesh // the same, or fitted to the part that it fills
	history   []table.Step
	iteration int
	design    *table.Topology // of that iteration
	notes     []string
	warnings  []string
}

// Run writes one file whole or not at all; for pvd, a folder of files beside it too.
func Run(ctx context.Context, dir *rundir.Dir, options Options) (*Outcome, error) {
	f, err := options.format()
	if err != nil {
		return nil, err
	}
	if err := CheckOutput(options.Path); err != nil {
		return nil, err
	}
	j := &job{Options: options, ctx: ctx, dir: dir}
	if err := j.choose(f); err != nil {
		return nil, err
	}
	if err := rundir.WriteFile(j.Path, func(w io.Writer) error { return f.write(j, w) }); err != nil {
		return nil, err
	}
	return &Outcome{j.iteration, j.notes, j.warnings}, nil
}

func (o Options) format() (format, error) {
	name := strings.ToLower(cmp.Or(o.Format, strings.TrimPrefix(filepath.Ext(o.Path), ".")))
	i := slices.Index(Formats(), name)
	if known := strings.Join(Formats(), ", "); i < 0 && o.Format != "" {
		return format{}, fault.Input("--format %q is not one of %s", o.Format, known)
	} else if i < 0 {
		return format{}, fault.Input("cannot tell a format from the name %s; end it in, or give as --format, one of %s",
			o.Path, known)
	}
	for _, flag := range []struct {
		name  string
		given bool
	}{
		{"smooth", o.Smooth}, {"every", o.Every != 0}, {"width", o.Width != 0},
		{"field", o.Field != ""}, {"case", o.Case != ""},
	} {
		if flag.given && !slices.Contains(formats[i].flags, flag.name) {
			return format{}, fault.Input("--%s does not apply to %s files; leave it out", flag.name, name)
		}
	}
	return formats[i], nil
}

// choose reads the design to export.
func (j *job) choose(f format) (err error) {
	if j.mesh, err = j.dir.Mesh(); err != nil {
		return err
	}
	if err := j.fit(); err != nil {
		return err
	}
	history, err := j.dir.History()
	if err != nil {
		return err
	}
	j.history = history
	switch {
	case j.Iteration != nil:
		j.iteration = *j.Iteration
	case len(history) == 0:
	case f.name == "pvd":
		j.iteration = len(history) - 1
	default:
		j.iteration = rundir.Design(history)
	}
	if j.design, err = j.dir.Topology(j.iteration); err != nil {
		return err
	}

	if j.design.SoftKill != 0 {
		j.note("iteration %d was analysed with a working soft_kill of %.3g, so its voids carry some load",
			j.iteration, j.design.SoftKill)
	}
	if j.Iteration == nil && !rundir.Exists(j.dir.Join(rundir.ResultFile)) {
		j.note("the run has not finished, so this is not its final design")
	} else if j.Iteration == nil && len(history) > 0 && history[len(history)-1].Best < 0 {
		j.note("the run found no sound design at the target volume; this is its last")
	}
	if j.Iteration == nil && f.name != "pvd" {
		j.noteVerdict()
	}
	if j.iteration < len(history) && history[j.iteration].Broken {
		j.note("the load path of iteration %d is broken, so its design does not carry the loads", j.iteration)
	}
	return nil
}

// noteVerdict passes on a fault of the result. One that cannot be judged can still be exported.
func (j *job) noteVerdict() {
	if result, err := verdict.Read(j.dir); err == nil && result.Verdict != verdict.Sound {
		j.note("the result is not sound: its verdict is %s; fvsa status says why", result.Verdict)
	}
}

// noteRoughCut is for a file that can show only solids and voids.
func (j *job) noteRoughCut() {
	if j.design.Density != nil {
		j.note("iteration %d has densities; the shape is a rough cut of them, which was not analysed", j.iteration)
	}
}

// checkShape is for a file from which the design may be made.
func (j *job) checkShape() {
	j.noteRoughCut()
	if pieces := verdict.Pieces(j.mesh, j.design.Solid); pieces != "" {
		j.warnings = append(j.warnings, pieces)
	}
}

func (j *job) note(format string, args ...any) {
	j.notes = append(j.notes, fmt.Sprintf(format, args...))
}

// series lists the iterations of an animation, which always has the first and the last.
func (j *job) series() (iterations []int) {
	for n := 0; n < j.iteration; n += max(1, j.Every) {
		iterations = append(iterations, n)
	}
	return append(iterations, j.iteration)
}

func (j *job) writeDeck(w io.Writer) error {
	j.checkShape()
	notes, err := abaqus.Write(w, j.mesh, j.design.Solid)
	j.notes = append(j.notes, notes...)
	return err
}
