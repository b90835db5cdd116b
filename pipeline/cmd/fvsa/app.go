package main

import (
	"context"
	"errors"
	"io"
	"runtime"

	"github.com/urfave/cli/v2"

	"fvsa/internal/fault"
	"fvsa/stages"
)

func newApp(commands []*cli.Command, stdout, stderr io.Writer) *cli.App {
	for _, command := range commands {
		command.Flags = append(command.Flags, &cli.IntFlag{
			Name: "threads", Usage: "use at most `N` cores; results do not depend on it", DefaultText: "all",
		})
		command.UsageText = synopsis(command)
		command.Before = prepare
		command.OnUsageError = func(_ *cli.Context, err error, _ bool) error { return usageError(command, "%v", err) }
		command.HideHelpCommand = true // or a directory could not be named "help" or "h"
	}
	return &cli.App{
		Name:                      "fvsa",
		Usage:                     "find the stiffest shape for a given amount of material",
		UsageText:                 "fvsa COMMAND [arguments and flags, in any order]",
		Commands:                  commands,
		Writer:                    stdout,
		ErrWriter:                 stderr,
		DisableSliceFlagSeparator: true,                         // --set mesh.elements=[60,20] is one value
		ExitErrHandler:            func(*cli.Context, error) {}, // only main exits
	}
}

// dispatch checks a command line and runs it.
func dispatch(ctx context.Context, app *cli.App, args []string) error {
	args, err := normalise(app, args)
	if err != nil {
		return err
	}
	err = app.RunContext(ctx, append([]string{app.Name}, args...))
	if errors.As(err, new(cli.ExitCoder)) && args[0] == "help" {
		return fault.Input("%v; 'fvsa help' lists the commands", err)
	}
	return err
}

// prepare applies what all commands share.
func prepare(c *cli.Context) error {
	if _, err := stages.Kernel(); err != nil {
		return fault.Input("%w", err)
	}
	if c.IsSet("threads") {
		if c.Int("threads") < 1 {
			return usageError(c.Command, "--threads must be at least 1")
		}
		runtime.GOMAXPROCS(min(c.Int("threads"), mostThreads))
	}
	return nil
}

// mostThreads keeps a slip of the keyboard from exhausting the process's threads.
const mostThreads = 1024
