package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"fvsa/pipeline/internal/engine"
	"fvsa/pipeline/internal/rundir"
)

func meshCommand() *cli.Command {
	return &cli.Command{
		Name:        "mesh",
		Category:    categoryStages,
		Usage:       "make a run directory with the mesh and the first design",
		ArgsUsage:   "PROBLEM",
		Description: "Writes problem.toml, input/, mesh/ and iteration 0's topology.",
		Flags: []cli.Flag{runDirectoryFlag(), setFlag(), &cli.BoolFlag{
			Name: "replace", DisableDefaultText: true,
			Usage: "let DIR hold a run, and delete its iterations unless they are also this problem's",
		}},
		Action: func(c *cli.Context) error {
			options := engine.Options{Overrides: c.StringSlice("set"), Log: logTo(c)}
			return engine.Mesh(c.Context, c.Args().First(), c.String("out"), options, c.Bool("replace"))
		},
	}
}

// stageCommand runs one stage of one iteration.
func stageCommand(stage *engine.Stage) *cli.Command {
	command := &cli.Command{
		Name:      stage.Name,
		Category:  categoryStages,
		Usage:     stage.Summary,
		ArgsUsage: "DIR",
		Description: fmt.Sprintf("Writes iteration N's %s table. A FILE that is read may be Parquet or Arrow.",
			stage.Target()),
		Flags:  stageFlags(stage),
		Action: func(c *cli.Context) error { return executeStage(c, stage) },
	}
	if stage == engine.Update {
		command.Description = "Writes iteration N's step, the history, and the topology of iteration N+1. " +
			"If the run stops instead,\n" +
			"it writes the final files and removes any later iterations. With a flag that starts with --out,\n" +
			"it writes only the files named."
	}
	return command
}

func stageFlags(stage *engine.Stage) []cli.Flag {
	flags := []cli.Flag{iterFlag("")}
	path := func(name, usage string) { flags = append(flags, &cli.StringFlag{Name: name, Usage: usage}) }
	if stage == engine.Update {
		path("out", "write the next topology to `FILE`")
		path("out-step", "write the step to `FILE`")
		path("out-history", "write the history to `FILE`")
	} else {
		path("out", "write to `FILE` instead, in the format of its extension")
	}
	if stage == engine.Selinv {
		flags = append(flags, &cli.BoolFlag{
			Name: "update", DisableDefaultText: true,
			Usage: "update the previous iteration's inverse, and invert afresh if that is not accurate",
		})
	}
	for _, input := range stage.Inputs {
		if input.About != "" {
			path(input.Name, "read "+input.About+" from `FILE`")
		}
	}
	if stage.UsesHistory {
		path("history", "read the earlier iterations' rows from `FILE`")
	}
	path("mesh", "read the mesh tables from `FOLDER`")
	path("problem", "read the settings from `FILE`")
	return append(flags, setFlag())
}

func executeStage(c *cli.Context, stage *engine.Stage) error {
	request := engine.Request{
		Dir:           c.Args().First(),
		Iteration:     c.Int("iter"),
		Sources:       rundir.Sources{Problem: c.String("problem"), Overrides: c.StringSlice("set"), Mesh: c.String("mesh")},
		Inputs:        map[string]string{},
		History:       c.String("history"),
		Out:           c.String("out"),
		OutStep:       c.String("out-step"),
		OutHistory:    c.String("out-history"),
		UpdateInverse: c.Bool("update") || c.IsSet("previous-inverse"),
		Log:           logTo(c),
	}
	for _, input := range stage.Inputs {
		request.Inputs[input.Name] = c.String(input.Name)
	}
	outcome, err := stage.Execute(c.Context, request)
	if err == nil && outcome.Step != nil {
		_, err = fmt.Fprintln(c.App.Writer, describeStep(*outcome.Step))
	}
	if err == nil && outcome.Result != nil {
		err = printResult(c.App.Writer, request.Dir, outcome.Result)
	}
	return err
}
