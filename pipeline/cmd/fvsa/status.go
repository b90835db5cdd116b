package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/urfave/cli/v2"

	"fvsa/formats/table"
	"fvsa/internal/meshdata"
	"fvsa/internal/phase"
	"fvsa/pipeline/internal/engine"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/verdict"
)

func statusCommand() *cli.Command {
	return &cli.Command{
		Name:        "status",
		Category:    categoryUpkeep,
		Usage:       "say where a run stands, also while it runs",
		ArgsUsage:   "DIR",
		Description: "The state is running, interrupted or finished.",
		Action: func(c *cli.Context) error {
			dir, err := rundir.Open(c.Args().First())
			if err != nil {
				return err
			}
			return printStatus(c.App.Writer, dir)
		},
	}
}

func printStatus(w io.Writer, dir *rundir.Dir) error {
	var text strings.Builder
	line := func(label, format string, args ...any) {
		fmt.Fprintf(&text, "%-11s %s\n", label, fmt.Sprintf(format, args...))
	}
	busy := dir.Busy() // before the result, or a run that ends in between would seem interrupted
	result, unreadable := verdict.Read(dir)
	_, unfinished := dir.Result()
	switch {
	case busy:
		line("state", "running")
	case unfinished == nil:
		line("state", "finished")
	default:
		line("state", "interrupted; %s", howToContinue(dir))
	}
	p := dir.Problem
	target := fmt.Sprintf("volume %.4g", p.Update.Volume)
	if p.Objective.Kind == meshdata.KindVolume {
		target = "the least volume"
	}
	line("problem", "%s, to %s, in at most %d iterations, by the rule %s",
		p.Sensitivity.Method, target, p.Update.MaxIterations, cmp.Or(p.Update.Rule, phase.BESO))
	line("disk", "%s, keeping %s", humanize.Bytes(dir.Size()), p.Output.Keep)
	if result != nil {
		_ = printResult(&text, dir.Path, result) // a Builder cannot fail
	} else if unfinished == nil && !busy {
		line("verdict", "unknown: %v", unreadable)
	} else if history, err := dir.History(); err != nil && !busy {
		line("history", "%v", err)
	} else if len(history) == 0 {
		line("latest", "no iteration has ended")
	} else {
		line("latest", "%s", describeStep(history[len(history)-1]))
		line("best", "%s", describeBest(history, p.Update.Patience))
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// howToContinue does not advise a resume that would drop a user's stage.
func howToContinue(dir *rundir.Dir) string {
	var names, variables []string
	for _, stage := range engine.SwappedStages(dir) {
		names, variables = append(names, stage.Name), append(variables, stage.Variable())
	}
	if names == nil {
		return "to continue: fvsa resume " + rundir.Quote(dir.Path)
	}
	return fmt.Sprintf("another program stood in for the %s stage. To continue with it, run make again with the same %s",
		strings.Join(names, " and "), strings.Join(variables, " and "))
}

func describeBest(history []table.Step, patience int) string {
	last := history[len(history)-1]
	if last.Best < 0 || last.Best > last.Iteration {
		return "none at the target volume yet"
	}
	best := fmt.Sprintf("iteration %d: compliance %.7g", last.Best, history[last.Best].Compliance)
	if last.NextPolish || last.Phase != "" { // only the paper's rule counts patience from its best
		return best
	}
	return fmt.Sprintf("%s; patience used: %d of %d", best, last.Iteration-last.Best, patience)
}
