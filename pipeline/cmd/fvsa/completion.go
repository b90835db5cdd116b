package main

import (
	"embed"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"fvsa/pipeline/internal/example"
	"fvsa/pipeline/internal/export"
	"fvsa/pipeline/internal/settings"
	"fvsa/pipeline/internal/study"
)

//go:embed completion.bash completion.zsh
var completionScripts embed.FS

var shells = []string{"bash", "zsh"}

func completionCommand() *cli.Command {
	return &cli.Command{
		Name:      "completion",
		Category:  categoryUpkeep,
		Usage:     "print the script that lets Tab complete fvsa's commands in bash or zsh",
		ArgsUsage: "SHELL",
		Description: "Add eval \"$(fvsa completion bash)\" to ~/.bashrc, or eval \"$(fvsa completion zsh)\" to ~/.zshrc.\n" +
			"Tab then completes commands, flags, their values, the keys of --set and file names.",
		Action: func(c *cli.Context) error {
			if !slices.Contains(shells, c.Args().First()) {
				return usageError(c.Command, "there is no script for %q: use %s", c.Args().First(), strings.Join(shells, " or "))
			}
			script, err := completionScripts.ReadFile("completion." + c.Args().First())
			if err == nil {
				_, err = c.App.Writer.Write(script)
			}
			return err
		},
	}
}

// completeCommand answers the scripts. The cli library's own completion is of
// no use: after a bare "--", Tab would run the command.
func completeCommand() *cli.Command {
	return &cli.Command{
		Name:      "complete-line",
		Hidden:    true,
		Usage:     "list what may replace the last of a command line's words",
		ArgsUsage: "WORD...",
		Action: func(c *cli.Context) error {
			for _, word := range completions(c.App, c.Args().Slice()) {
				fmt.Fprintln(c.App.Writer, word)
			}
			return nil
		},
	}
}

// completions lists what the last word may become; of "--flag=value", only the
// value. Where there is nothing, the shell offers files.
func completions(app *cli.App, words []string) []string {
	before, typed := words[:len(words)-1], words[len(words)-1]
	if len(before) == 0 || len(before) == 1 && before[0] == "help" {
		return startingWith(typed, commandNames(app))
	}
	command := app.Command(before[0])
	if command == nil || slices.Contains(before, "--") {
		return nil
	}
	line := commandLine{command: command}
	if name, value, joined := strings.Cut(typed, "="); joined && strings.HasPrefix(name, "--") {
		return flagValues(name, value)
	} else if strings.HasPrefix(typed, "-") {
		return startingWith(typed, append(flagNames(command), "--help"))
	}
	previous := before[len(before)-1]
	if flag, err := line.lookUp(strings.TrimPrefix(previous, "--")); err == nil && strings.HasPrefix(previous, "--") {
		if _, isSwitch := flag.(*cli.BoolFlag); !isSwitch {
			return flagValues(previous, typed)
		}
	}
	return startingWith(typed, map[string][]string{"init": example.Names(), "completion": shells}[command.Name])
}

func flagValues(flag, typed string) []string {
	switch flag {
	case "--set":
		return startingWith(typed, affix("", settings.Keys(), "="))
	case "--format":
		return startingWith(typed, export.Formats())
	case "--field":
		return startingWith(typed, export.Fields)
	case "--executor":
		return startingWith(typed, []string{"local", "slurm"})
	case "--method":
		return continueList(typed, study.SampleMethods)
	case "--start":
		return continueList(typed, study.Starts)
	}
	return nil
}

// continueList completes the item after the last comma.
func continueList(typed string, items []string) []string {
	return startingWith(typed, affix(typed[:strings.LastIndexByte(typed, ',')+1], items, ""))
}

func flagNames(command *cli.Command) (names []string) {
	for _, flag := range command.Flags {
		names = append(names, "--"+flag.Names()[0])
	}
	return names
}

func affix(prefix string, words []string, suffix string) (longer []string) {
	for _, word := range words {
		longer = append(longer, prefix+word+suffix)
	}
	return longer
}

func startingWith(typed string, words []string) []string {
	return slices.DeleteFunc(slices.Clone(words), func(word string) bool { return !strings.HasPrefix(word, typed) })
}
