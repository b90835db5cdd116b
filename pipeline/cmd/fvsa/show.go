package main

import (
	"github.com/urfave/cli/v2"

	"fvsa/internal/fault"
	"fvsa/pipeline/internal/memory"
	"fvsa/pipeline/internal/show"
)

func showCommand() *cli.Command {
	return &cli.Command{
		Name:      "show",
		Category:  categoryStudy,
		Usage:     "print a table's origin, schema and rows",
		ArgsUsage: "FILE",
		Flags: []cli.Flag{
			&cli.IntFlag{Name: "rows", Value: 10, Usage: "print the first `N` rows", DefaultText: "10, or all with --csv"},
			&cli.BoolFlag{Name: "csv", Usage: "print only the rows, as CSV with a header"},
		},
		Action: func(c *cli.Context) error {
			rows := c.Int("rows")
			if rows < 0 {
				return usageError(c.Command, "--rows cannot be negative")
			}
			data, err := memory.ReadFile(c.Args().First())
			if fault.IsInput(err) {
				return err
			} else if err != nil {
				return fault.Input("%w; name a Parquet or Arrow file", err)
			}
			table, err := show.Open(c.Args().First(), data)
			if err != nil {
				return err
			}
			if !c.Bool("csv") {
				return table.Describe(c.App.Writer, rows)
			}
			if !c.IsSet("rows") {
				rows = table.Rows()
			}
			return table.CSV(c.App.Writer, rows)
		},
	}
}
