package main

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"fvsa/pipeline/internal/export"
	"fvsa/pipeline/internal/rundir"
)

// The widths that a picture may have. The largest takes about 2 GB to draw.
const leastWidth, mostWidth = 16, 6000

func exportCommand() *cli.Command {
	return &cli.Command{
		Name:      "export",
		Category:  categoryStudy,
		Usage:     "write a design for ParaView, CAD, a printer or a solver, or as a picture",
		ArgsUsage: "DIR",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "out", Required: true, Usage: "write `FILE`, in the format that its extension names"},
			&cli.StringFlag{
				Name:  "format",
				Usage: "`NAME` of the format, whatever the extension: " + strings.Join(export.Formats(), ", "),
			},
			&cli.IntFlag{
				Name:        "iter",
				Usage:       "export iteration `N`, or end a series there",
				DefaultText: "the best; for pvd, the last",
			},
			&cli.BoolFlag{
				Name:               "smooth",
				Usage:              "stl, svg, dxf, png, gif: even out the steps between elements, keeping the volume",
				DisableDefaultText: true,
			},
			&cli.IntFlag{Name: "every", Usage: "pvd, gif: take one iteration in `N`", DefaultText: "1"},
			&cli.IntFlag{
				Name:        "width",
				Usage:       "png, gif: the width in `PIXELS`",
				DefaultText: fmt.Sprintf("%d; for gif, %d", export.PNGWidth, export.GIFWidth),
			},
			&cli.StringFlag{
				Name:        "field",
				Usage:       "png: `NAME` of what to show: " + strings.Join(export.Fields, ", "),
				DefaultText: export.Fields[0],
			},
			&cli.StringFlag{
				Name:        "case",
				Usage:       "png: `NAME` of the load case of a stress or displacement",
				DefaultText: "the first",
			},
		},
		Action: exportRun,
	}
}

func exportRun(c *cli.Context) error {
	options := export.Options{
		Path: c.String("out"), Format: c.String("format"), Smooth: c.Bool("smooth"),
		Every: c.Int("every"), Width: c.Int("width"), Field: c.String("field"), Case: c.String("case"),
	}
	if c.IsSet("iter") {
		options.Iteration = new(c.Int("iter"))
	}
	if c.IsSet("every") && options.Every < 1 {
		return usageError(c.Command, "--every must be at least 1")
	}
	if c.IsSet("width") && (options.Width < leastWidth || options.Width > mostWidth) {
		return usageError(c.Command, "--width must be from %d to %d", leastWidth, mostWidth)
	}
	dir, err := rundir.Open(c.Args().First())
	if err != nil {
		return err
	}
	outcome, err := export.Run(c.Context, dir, options)
	if err != nil {
		return err
	}
	for _, note := range outcome.Notes {
		fmt.Fprintln(c.App.ErrWriter, "note:", note)
	}
	for _, warning := range outcome.Warnings {
		fmt.Fprintln(c.App.ErrWriter, "warning:", warning)
	}
	// Not on stdout, which may be the file.
	_, err = fmt.Fprintf(c.App.ErrWriter, "wrote %s (iteration %d)\n", options.Path, outcome.Iteration)
	return err
}
