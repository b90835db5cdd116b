package main

import (
	"cmp"
	"fmt"
	"image/png"
	"io"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"fvsa/formats/picture"
	"fvsa/pipeline/internal/loader"
	"fvsa/pipeline/internal/rundir"
	"fvsa/stages"
	"fvsa/stages/sensitivity"
)

func checkCommand() *cli.Command {
	return &cli.Command{
		Name:        "check",
		Category:    categoryOptimise,
		Usage:       "validate a problem, estimate its cost and draw it",
		Description: "Makes every check that a run makes before its first iteration, and solves nothing.",
		ArgsUsage:   "PROBLEM",
		Flags: []cli.Flag{
			&cli.StringFlag{
				Name:        "out",
				Usage:       "draw the mesh, supports and loads in the PNG `FILE`",
				DefaultText: "the problem's name with .setup.png",
			},
			setFlag(),
		},
		Action: check,
	}
}

func check(c *cli.Context) error {
	path := c.Args().First()
	drawing := cmp.Or(c.String("out"), strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))+".setup.png")
	if !strings.EqualFold(filepath.Ext(drawing), ".png") {
		return usageError(c.Command, "--out must name a .png file")
	}
	loaded, err := loader.Load(path, c.StringSlice("set"))
	if err != nil {
		return err
	}
	model := stages.NewModel(loaded.Mesh, loaded.Problem.Material.SoftKill)
	advice, err := sensitivity.Advice(model, loaded.Problem.Sensitivity)
	if err != nil {
		return err
	}
	for _, note := range loaded.Notes {
		fmt.Fprintln(c.App.ErrWriter, "note:", note)
	}
	for _, warning := range append(loaded.Warnings, advice...) {
		fmt.Fprintln(c.App.ErrWriter, "warning:", warning)
	}
	if err := loaded.Describe(c.App.Writer); err != nil {
		return err
	}
	err = rundir.WriteFile(drawing, func(w io.Writer) error {
		return png.Encode(w, picture.Setup(loaded.Mesh, loaded.Topology.Solid, 1200))
	})
	if err == nil {
		_, err = fmt.Fprintln(c.App.Writer, "wrote", drawing)
	}
	return err
}
