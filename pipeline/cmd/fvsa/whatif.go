package main

import (
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"fvsa/pipeline/internal/study"
)

func whatifCommand() *cli.Command {
	return &cli.Command{
		Name:      "whatif",
		Category:  categoryStudy,
		Usage:     "find the exact effect of switching some elements of one design",
		ArgsUsage: "DIR",
		Flags: studyFlags("foci,hoci-2,hoci-5,cgm-1,cgm-2j",
			&cli.StringSliceFlag{Name: "switch", Usage: "switch the `ELEMENTS` together, as in 3,17,40"},
			&cli.BoolFlag{Name: "tensors", Usage: "list the variation tensors of more than four elements too"},
			&cli.IntFlag{
				Name:        "minimum",
				Usage:       "test whether any design of the same volume within `D` switches is stiffer",
				DefaultText: "no test",
			},
		),
		Action: whatif,
	}
}

func whatif(c *cli.Context) error {
	q := study.Question{Tensors: c.Bool("tensors"), Minimum: c.Int("minimum")}
	for _, word := range commaList(c, "switch") {
		e, err := strconv.Atoi(strings.TrimSpace(word))
		if err != nil {
			return usageError(c.Command, "--switch has %q: give element ids, as in 3,17,40", word)
		}
		q.Switch = append(q.Switch, e)
	}
	switch {
	case c.IsSet("minimum") && q.Minimum < 2:
		return usageError(c.Command, "--minimum must be at least 2, as it takes two switches to keep the volume")
	case q.Switch == nil && (q.Minimum == 0 || q.Tensors):
		return usageError(c.Command, "name the elements with --switch, or ask for --minimum alone")
	}
	return runStudy(c, func(subject *study.Subject, methods []study.Method) (*study.Findings, error) {
		q.Methods = methods
		return subject.WhatIf(q)
	})
}
