package main

import (
	"cmp"
	"context"

	"github.com/urfave/cli/v2"

	"fvsa/pipeline"
)

func runCommand() *cli.Command {
	return &cli.Command{
		Name:      "run",
		Category:  categoryOptimise,
		Usage:     "optimise a problem, keeping every iteration's tables",
		ArgsUsage: "PROBLEM",
		Description: "PROBLEM is a problem file, or an Abaqus or CalculiX deck. The run ends with best.png, best.parquet\n" +
			"and result.json in DIR. After an interruption, fvsa resume takes it up.",
		Flags: []cli.Flag{runDirectoryFlag(), setFlag(), quietFlag(), strictFlag()},
		Action: func(c *cli.Context) error {
			return optimise(c, c.String("out"), func(ctx context.Context, options pipeline.Options) (*pipeline.Result, error) {
				return pipeline.Run(ctx, c.Args().First(), c.String("out"), options)
			})
		},
	}
}

func resumeCommand() *cli.Command {
	return &cli.Command{
		Name:      "resume",
		Category:  categoryOptimise,
		Usage:     "continue a run, computing again whatever is missing or damaged",
		ArgsUsage: "DIR",
		Description: "The run ends byte for byte as if it had never stopped. --set can change update.max_iterations,\n" +
			"update.patience, update.polish and output.keep, unless that would have altered an earlier iteration.",
		Flags: []cli.Flag{setFlag(), quietFlag(), strictFlag()},
		Action: func(c *cli.Context) error {
			return optimise(c, c.Args().First(), func(ctx context.Context, options pipeline.Options) (*pipeline.Result, error) {
				return pipeline.Resume(ctx, c.Args().First(), options)
			})
		},
	}
}

func runDirectoryFlag() cli.Flag {
	return &cli.StringFlag{Name: "out", Usage: "make the run in `DIR`, which must be new or empty", Required: true}
}

func quietFlag() cli.Flag {
	return &cli.BoolFlag{Name: "quiet", Usage: "show no progress", DisableDefaultText: true}
}

// optimise shows the progress of a run, and then its result.
func optimise(c *cli.Context, dir string, run func(context.Context, pipeline.Options) (*pipeline.Result, error)) error {
	display := newProgress(c.App.ErrWriter)
	options := pipeline.Options{Overrides: c.StringSlice("set"), Log: display.log}
	if !c.Bool("quiet") {
		options.Progress = display.iteration
	}
	result, err := run(c.Context, options)
	display.close()
	if err != nil {
		return err
	}
	return cmp.Or(printResult(c.App.Writer, dir, result), checkStrictly(c, dir, result))
}
