package main

import (
	"errors"
	"fmt"

	"github.com/urfave/cli/v2"

	"fvsa/pipeline"
	"fvsa/pipeline/internal/verdict"
)

// errUnsound is wrapped by the error that --strict makes of a poor result.
var errUnsound = errors.New("not sound")

func strictFlag() cli.Flag {
	return &cli.BoolFlag{Name: "strict", Usage: "exit with 3 unless every result is sound", DisableDefaultText: true}
}

// checkStrictly is an error if --strict is given and the result in dir is not sound.
func checkStrictly(c *cli.Context, dir string, result *pipeline.Result) error {
	if c.Bool("strict") && result.Verdict != verdict.Sound {
		return fmt.Errorf("the result in %s is %w: its verdict is %s", dir, errUnsound, result.Verdict)
	}
	return nil
}
