package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"

	"github.com/urfave/cli/v2"

	"fvsa/internal/fault"
	"fvsa/pipeline/internal/sweep"
	"fvsa/pipeline/internal/verdict"
)

func sweepCommand() *cli.Command {
	return &cli.Command{
		Name:      "sweep",
		Category:  categoryOptimise,
		Usage:     "optimise many variants of a problem, or do those that are left",
		ArgsUsage: "SWEEP",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "out", Required: true, Usage: "keep the cases and cases.parquet in `DIR`"},
			&cli.StringFlag{Name: "executor", Value: "local", Usage: "run the cases on `WHERE`: local or slurm"},
			&cli.IntFlag{Name: "jobs", Usage: "run `N` local cases at a time", DefaultText: "one a core"},
			&cli.BoolFlag{Name: "plan", Usage: "write cases.parquet as things stand, and run nothing"},
			strictFlag(),
		},
		Action: runSweep,
	}
}

func runSweep(c *cli.Context) error {
	spec, err := sweep.Load(c.Args().First())
	if err != nil {
		return err
	}
	progress := newProgress(c.App.ErrWriter)
	options := sweep.Options{PlanOnly: c.Bool("plan"), Progress: progress.cases}
	switch executor := c.String("executor"); {
	case c.IsSet("jobs") && (executor != "local" || c.Int("jobs") < 1):
		return usageError(c.Command, "--jobs must be at least 1, and is for the local executor")
	case executor == "local":
		options.Executor = sweep.Local{Jobs: c.Int("jobs")}
	case executor == "slurm":
		spec.Slurm.Note = progress.log
		options.Executor = spec.Slurm
	default:
		return usageError(c.Command, "unknown executor %q; use local or slurm", executor)
	}
	outcomes, err := sweep.Run(c.Context, spec, c.String("out"), options)
	progress.close()
	if err != nil && c.Err() != nil {
		return fmt.Errorf("interrupted (%w); the same command does what is left", err)
	} else if err != nil {
		return err
	}
	return summariseSweep(c, outcomes)
}

func (p *progress) cases(finished, total int) {
	if finished == total || p.due(lineInterval) {
		fmt.Fprintf(p.out, "%d of %d cases\n", finished, total)
	}
}

func summariseSweep(c *cli.Context, outcomes []sweep.Outcome) error {
	const mostShown = 5
	count, unsound := map[sweep.Status]int{}, 0
	for _, o := range outcomes {
		if count[o.Status]++; o.Status == sweep.Failed && count[o.Status] <= mostShown {
			fmt.Fprintf(c.App.ErrWriter, "case %d failed: %s\n", o.ID, o.Error)
		}
		if o.Status == sweep.Done && o.Verdict != verdict.Sound {
			if unsound++; unsound <= mostShown {
				fmt.Fprintf(c.App.ErrWriter, "case %d is not sound: %s\n", o.ID, cmp.Or(o.Verdict, "not judged"))
			}
		}
	}
	table := filepath.Join(c.String("out"), sweep.CasesFile)
	fmt.Fprintf(c.App.Writer, "%d done, %d failed, %d pending: %s\n",
		count[sweep.Done], count[sweep.Failed], count[sweep.Pending], table)
	if left := len(outcomes) - count[sweep.Done]; left > 0 && !c.Bool("plan") {
		return fmt.Errorf("%d of %d cases did not finish; the same command tries them again", left, len(outcomes))
	}
	if unsound == 0 {
		return nil
	}
	err := fmt.Errorf("%d of %d results are %w; fvsa status on a case's directory says why",
		unsound, count[sweep.Done], errUnsound)
	if c.Bool("strict") {
		return err
	}
	fmt.Fprintln(c.App.ErrWriter, "warning:", err)
	return nil
}

// sweepTaskCommand is what a task of a Slurm array runs.
func sweepTaskCommand() *cli.Command {
	return &cli.Command{
		Name:      sweep.TaskCommand,
		Hidden:    true,
		ArgsUsage: "ARRAY",
		Action: func(c *cli.Context) error {
			task, err := strconv.Atoi(os.Getenv("SLURM_ARRAY_TASK_ID"))
			if err != nil {
				return fault.Input("only Slurm runs this command; use 'fvsa sweep --executor slurm'")
			}
			// Not every cluster confines a task to the cores that it was given.
			if cores, _ := strconv.Atoi(os.Getenv("SLURM_CPUS_ON_NODE")); cores > 0 {
				runtime.GOMAXPROCS(cores)
			}
			return sweep.RunTask(c.Context, c.Args().First(), task)
		},
	}
}
