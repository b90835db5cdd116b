package main

import (
	"github.com/urfave/cli/v2"

	"fvsa/pipeline/internal/engine"
)

// The headings under which help lists the commands.
const (
	categoryOptimise = "Optimise"
	categoryStages   = "Stages"
	categoryStudy    = "Study a run"
	categoryUpkeep   = "Upkeep"
)

// commands lists every command, in the order of the manual.
//
// ArgsUsage fixes how many positional arguments a command takes: "DIR" is
// one, "[NAME]" is none or one, "FILE..." is one or more. Every command gets
// --threads. An action writes results to c.App.Writer and all else to
// c.App.ErrWriter, and watches c.Context for Ctrl-C.
func commands() []*cli.Command {
	return []*cli.Command{
		initCommand(),
		checkCommand(),
		runCommand(),
		resumeCommand(),
		sweepCommand(),
		sweepTaskCommand(),

		meshCommand(),
		stageCommand(engine.Assemble),
		stageCommand(engine.Solve),
		stageCommand(engine.Selinv),
		stageCommand(engine.Sensitivity),
		stageCommand(engine.Filter),
		stageCommand(engine.Update),
		rulesCommand(),
		driveCommand(),

		reportCommand(),
		exportCommand(),
		showCommand(),
		compareCommand(),
		whatifCommand(),

		statusCommand(),
		verifyCommand(),
		pruneCommand(),
		completionCommand(),
		completeCommand(),
		versionCommand(),
	}
}
