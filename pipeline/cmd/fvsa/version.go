package main

import (
	"fmt"
	"runtime"

	"github.com/urfave/cli/v2"

	"fvsa/formats/table"
	"fvsa/pipeline/internal/version"
	"fvsa/stages"
)

func versionCommand() *cli.Command {
	return &cli.Command{
		Name:     "version",
		Category: categoryUpkeep,
		Usage:    "print the version, the file format's version and the dense kernel in use",
		Action: func(c *cli.Context) error {
			kernel, err := stages.Kernel()
			if err == nil {
				_, err = fmt.Fprintf(c.App.Writer, "fvsa %s (%s, %s/%s)\nformat %d\nkernel %s\n",
					version.String(), runtime.Version(), runtime.GOOS, runtime.GOARCH, table.Version, kernel)
			}
			return err
		},
	}
}
