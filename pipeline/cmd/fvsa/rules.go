package main

import (
	_ "embed"
	"io"

	"github.com/urfave/cli/v2"

	"fvsa/pipeline/internal/engine"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/verdict"
)

//go:embed rules.mk
var rules string

func rulesCommand() *cli.Command {
	return &cli.Command{
		Name:        "rules",
		Category:    categoryStages,
		Usage:       "print the Make rules that chain the stages",
		Description: "Save them as a file and include it in a Makefile. Its first lines list the variables.",
		Action: func(c *cli.Context) error {
			_, err := io.WriteString(c.App.Writer, rules)
			return err
		},
	}
}

func driveCommand() *cli.Command {
	return &cli.Command{
		Name:        "drive",
		Category:    categoryStages,
		Usage:       "call Make once for each iteration; the Make rules use this",
		ArgsUsage:   "DIR MAKE...",
		Description: "MAKE is the command that runs the rules, given after --. DIR stays locked until the run stops.",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "problem", Usage: "refuse unless DIR is a run of the problem in `FILE`"},
			setFlag(),
			&cli.IntFlag{Name: "until", Usage: "go no further than iteration `N`", Value: -1, DefaultText: "the end"},
			&cli.BoolFlag{Name: "dry-run", Usage: "change nothing, for make -n and make -q", DisableDefaultText: true},
			strictFlag(),
		},
		Action: func(c *cli.Context) error {
			err := engine.Drive{
				Dir: c.Args().First(), Make: c.Args().Tail(),
				Problem: c.String("problem"), Overrides: c.StringSlice("set"),
				Until: c.Int("until"), DryRun: c.Bool("dry-run"),
				Stdout: c.App.Writer, Stderr: c.App.ErrWriter, Log: logTo(c),
			}.Run(c.Context)
			if err != nil || !c.Bool("strict") || c.Bool("dry-run") {
				return err
			}
			return checkDriven(c)
		},
	}
}

// checkDriven applies --strict to the run's result. With --until there may be none yet.
func checkDriven(c *cli.Context) error {
	dir, err := rundir.Open(c.Args().First())
	if err != nil {
		return err
	}
	if c.Int("until") >= 0 && !rundir.Exists(dir.Join(rundir.ResultFile)) {
		return nil
	}
	result, err := verdict.Read(dir)
	if err != nil {
		return err
	}
	return checkStrictly(c, dir.Path, result)
}
