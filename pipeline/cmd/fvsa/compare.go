package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"fvsa/pipeline/internal/study"
)

func compareCommand() *cli.Command {
	return &cli.Command{
		Name:      "compare",
		Category:  categoryStudy,
		Usage:     "measure sensitivity methods against the exact values on one design",
		ArgsUsage: "DIR",
		Flags: studyFlags("foci,hoci-5,cgm-1,cgm-2j,woodbury",
			&cli.IntFlag{Name: "steps", Usage: "count up to `N` CGM steps; 0 counts none", DefaultText: "what takes seconds"},
			&cli.StringSliceFlag{
				Name:  "start",
				Usage: "count steps from these `STARTS` only: " + strings.Join(study.Starts, ", "),
			},
			quietFlag(),
		),
		Action: compare,
	}
}

func compare(c *cli.Context) error {
	if c.Int("steps") < 0 {
		return usageError(c.Command, "--steps must be 0 or more")
	}
	starts, asked := slices.Clone(study.Starts), commaList(c, "start")
	for _, start := range asked {
		if !slices.Contains(starts, start) {
			return usageError(c.Command, "--start is %q: use %s", start, strings.Join(starts, ", "))
		}
	}
	if asked != nil {
		starts = slices.DeleteFunc(starts, func(start string) bool { return !slices.Contains(asked, start) })
	}
	return runStudy(c, func(subject *study.Subject, methods []study.Method) (*study.Findings, error) {
		steps := subject.AffordableSteps()
		if !subject.AllowsCGM() {
			steps = 0
			if !c.IsSet("method") {
				methods = slices.DeleteFunc(methods, func(m study.Method) bool { return m.Method == "cgm" })
				fmt.Fprintln(c.App.ErrWriter, "note: the cgm methods are left out, as they need plain loads and supports")
			}
		}
		if c.IsSet("steps") {
			steps = c.Int("steps")
		}
		if !c.Bool("quiet") {
			shown := newProgress(c.App.ErrWriter)
			defer shown.close()
			subject.Progress = shown.task
		}
		return subject.Compare(study.Comparison{Methods: methods, Starts: starts, Steps: steps})
	})
}
