package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"
	"text/tabwriter"

	"github.com/urfave/cli/v2"

	"fvsa/pipeline/internal/example"
	"fvsa/pipeline/internal/loader"
	"fvsa/pipeline/internal/rundir"
)

func initCommand() *cli.Command {
	return &cli.Command{
		Name:     "init",
		Category: categoryOptimise,
		Usage:    "write a commented problem file to start from",
		Description: "Writes an example, mbb by default, with any mesh that it needs. Given an STL or STEP file instead, " +
			"it writes a problem for that part, with the supports and loads to fill in. It never overwrites a file.",
		ArgsUsage: "[EXAMPLE|PART]",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "out", Usage: "write the problem to `FILE`", DefaultText: "that name with .toml"},
			&cli.BoolFlag{Name: "list", Usage: "list the examples instead"},
		},
		Action: func(c *cli.Context) error {
			if c.Bool("list") {
				return listExamples(c)
			}
			if loader.IsCAD(c.Args().First()) {
				return initPart(c, c.Args().First())
			}
			name := strings.TrimSuffix(cmp.Or(c.Args().First(), "mbb"), ".toml")
			written, err := example.Write(name, cmp.Or(c.String("out"), name+".toml"))
			for _, path := range written {
				fmt.Fprintln(c.App.Writer, "wrote", path)
			}
			return err
		},
	}
}

func initPart(c *cli.Context, part string) error {
	path := cmp.Or(c.String("out"), strings.TrimSuffix(filepath.Base(part), filepath.Ext(part))+".toml")
	if err := example.WriteFor(part, path); err != nil {
		return err
	}
	_, err := fmt.Fprintf(c.App.Writer, "wrote %s\nfill in its support and load, then see them with: fvsa check %s\n",
		path, rundir.Quote(path))
	return err
}

func listExamples(c *cli.Context) error {
	w := tabwriter.NewWriter(c.App.Writer, 0, 0, 2, ' ', 0)
	for _, name := range example.Names() {
		fmt.Fprintf(w, "%s\t%s\n", name, example.Summary(name))
	}
	return w.Flush()
}
