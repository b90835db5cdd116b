package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"fvsa/internal/fault"
	"fvsa/pipeline/internal/engine"
	"fvsa/pipeline/internal/rundir"
)

func verifyCommand() *cli.Command {
	return &cli.Command{
		Name:      "verify",
		Category:  categoryUpkeep,
		Usage:     "check that every file of a run is there, whole and up to date",
		ArgsUsage: "DIR",
		Description: "Lists each faulty file, and exits with 2 if there is one. It changes nothing. A table that another\n" +
			"program wrote has no checksum, so it is only checked for being valid.",
		Action: verify,
	}
}

func verify(c *cli.Context) error {
	dir, err := rundir.Open(c.Args().First())
	if err != nil {
		return err
	}
	if dir.Busy() {
		logTo(c)("warning: the run is being written, so its newest files may show as faults")
	}
	audit, err := engine.Verify(c.Context, dir)
	if err != nil {
		return err
	}
	for _, finding := range audit.Faults {
		fmt.Fprintln(c.App.Writer, finding)
	}
	if count := len(audit.Foreign); count > 0 {
		fmt.Fprintf(c.App.Writer, "%d table(s) that fvsa did not write, such as %s, are valid\n",
			count, audit.Foreign[0].Path)
	}
	if count := len(audit.Faults); count > 0 {
		return fault.Input("%s has %d fault(s); 'fvsa resume %s' repairs what it can, and explains the rest",
			dir.Path, count, rundir.Quote(dir.Path))
	}
	state := "not finished"
	if audit.Finished {
		state = "finished"
	}
	_, err = fmt.Fprintf(c.App.Writer, "%s is sound: %d iteration(s), %s\n", dir.Path, audit.Iterations, state)
	return err
}
