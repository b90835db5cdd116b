package main

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/urfave/cli/v2"

	"fvsa/internal/fault"
	"fvsa/pipeline/internal/loader"
)

// normalise checks a command line and moves its flags to the front, because
// the cli library takes any flag after a positional for another positional.
func normalise(app *cli.App, args []string) ([]string, error) {
	if len(args) == 0 {
		return nil, fault.Input("no command given; 'fvsa help' lists them, and 'fvsa run PROBLEM --out DIR' optimises")
	}
	name := args[0]
	switch name {
	case "help", "--help", "-h":
		return append([]string{"help"}, args[1:min(2, len(args))]...), nil
	case "--version":
		name = "version"
	}
	command := app.Command(name)
	if command == nil {
		return nil, fault.Input("unknown command %q%s; 'fvsa help' lists the commands",
			name, suggestion("", name, commandNames(app)))
	}
	line := commandLine{command: command}
	if err := line.split(args[1:]); err != nil {
		return nil, err
	}
	if line.wantsHelp {
		return []string{"help", name}, nil
	}
	return slices.Concat([]string{name}, line.flags, []string{"--"}, line.positionals), line.checkComplete()
}

func commandNames(app *cli.App) (names []string) {
	for _, command := range app.VisibleCommands() {
		names = append(names, command.Name)
	}
	return names
}

// commandLine is the arguments of one command, sorted by kind.
type commandLine struct {
	command     *cli.Command
	flags       []string
	given       []cli.Flag
	positionals []string
	wantsHelp   bool
}

func (l *commandLine) split(args []string) (err error) {
	for len(args) > 0 && err == nil {
		arg := args[0]
		args = args[1:]
		switch {
		case arg == "--":
			l.positionals, args = append(l.positionals, args...), nil
		case arg == "--help" || arg == "-h":
			l.wantsHelp, args = true, nil
		case len(arg) > 1 && arg[0] == '-':
			args, err = l.takeFlag(arg, args)
		default:
			l.positionals = append(l.positionals, arg)
		}
	}
	return err
}

// leadingZeros would make the library read --iter 0010 as octal.
var leadingZeros = regexp.MustCompile(`^0+(\d)`)

// takeFlag records a flag and returns the arguments that follow its value.
func (l *commandLine) takeFlag(arg string, rest []string) ([]string, error) {
	name, value, hasValue := strings.Cut(strings.TrimLeft(arg, "-"), "=")
	flag, err := l.lookUp(name)
	if err != nil {
		return nil, err
	}
	l.given = append(l.given, flag)
	if _, isSwitch := flag.(*cli.BoolFlag); isSwitch {
		l.flags = append(l.flags, arg)
		return rest, nil
	}
	if !hasValue && len(rest) > 0 && !strings.HasPrefix(rest[0], "--") {
		value, rest = rest[0], rest[1:]
	}
	if value == "" {
		return nil, usageError(l.command, "--%s needs a value", name)
	}
	if _, isInteger := flag.(*cli.IntFlag); isInteger {
		value = leadingZeros.ReplaceAllString(value, "$1")
	}
	l.flags = append(l.flags, "--"+name+"="+value)
	return rest, nil
}

func (l *commandLine) lookUp(name string) (cli.Flag, error) {
	var names []string
	for _, flag := range l.command.Flags {
		if slices.Contains(flag.Names(), name) {
			return flag, nil
		}
		names = append(names, flag.Names()[0])
	}
	return nil, usageError(l.command, "unknown flag --%s%s", name, suggestion("--", name, names))
}

// checkComplete holds the line against the command's ArgsUsage and required flags.
func (l *commandLine) checkComplete() error {
	expected := strings.Fields(l.command.ArgsUsage)
	count := len(l.positionals)
	if count < len(expected) && !strings.HasPrefix(expected[count], "[") {
		return usageError(l.command, "%s is missing", strings.TrimSuffix(expected[count], "..."))
	}
	if count > len(expected) && !strings.Contains(l.command.ArgsUsage, "...") {
		return usageError(l.command, "unexpected argument %q", l.positionals[len(expected)])
	}
	if l.command.ArgsUsage == "PROBLEM" { // no flag would help with the wrong kind of file
		if err := loader.RefuseGeometry(l.positionals[0]); err != nil {
			return err
		}
	}
	for _, flag := range requiredFlags(l.command) {
		if !slices.Contains(l.given, flag) {
			return usageError(l.command, "--%s is missing", flag.Names()[0])
		}
	}
	return nil
}

func requiredFlags(command *cli.Command) []cli.Flag {
	return slices.DeleteFunc(slices.Clone(command.Flags), func(flag cli.Flag) bool {
		required, ok := flag.(cli.RequiredFlag)
		return !ok || !required.IsRequired()
	})
}

// suggestion offers the known name nearest to a mistyped one, if any is near.
func suggestion(prefix, typed string, known []string) string {
	best, least := "", max(2, len(typed)/3)+1
	for _, name := range known {
		if distance := levenshtein.ComputeDistance(typed, name); distance < least {
			best, least = name, distance
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf(" (did you mean %s%s?)", prefix, best)
}

// usageError is a mistake on the command line, followed by the right form.
func usageError(command *cli.Command, format string, args ...any) error {
	return fault.Input("%s\nusage: %s; see 'fvsa help %s'", fmt.Sprintf(format, args...), synopsis(command), command.Name)
}

// synopsis is the shortest complete form of a command.
func synopsis(command *cli.Command) string {
	words := append([]string{"fvsa", command.Name}, strings.Fields(command.ArgsUsage)...)
	for _, flag := range requiredFlags(command) {
		words = append(words, flagForm(flag))
	}
	return strings.Join(append(words, "[flags]"), " ")
}

// flagForm is a flag as it is typed, such as "--out DIR".
func flagForm(flag cli.Flag) string {
	form := "--" + flag.Names()[0]
	described, ok := flag.(cli.DocGenerationFlag)
	if !ok || !described.TakesValue() {
		return form
	}
	if parts := strings.Split(described.GetUsage(), "`"); len(parts) > 2 {
		return form + " " + parts[1]
	}
	return form + " VALUE"
}
