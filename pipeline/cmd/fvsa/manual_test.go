package main

import (
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"

	"fvsa/pipeline/internal/runtest"
)

var rewrite = flag.Bool("rewrite", false, "write docs/commands.md instead of checking it")

func TestCommandReferenceIsCurrent(t *testing.T) {
	path := filepath.Join(repositoryRoot(t), "docs", "commands.md")
	want := commandReference(newApp(commands(), io.Discard, io.Discard))
	if *rewrite {
		runtest.Check(t, os.WriteFile(path, []byte(want), 0o666))
	}
	got, err := os.ReadFile(path)
	runtest.Check(t, err)
	if strings.ReplaceAll(string(got), "\r\n", "\n") != want {
		t.Error("docs/commands.md is stale: run make docs")
	}
}

const referenceHead = `# Commands

<!-- Generated from the command definitions by "make docs". Edit those, not this page. -->

Flags may come before or after the other arguments, and ´--´ ends them. ` +
	`´fvsa help COMMAND´ prints the same as this page.

Results go to stdout; progress, notes and errors go to stderr.

| Exit status | Meaning |
|---|---|
| 0 | Success |
| 1 | A failure of the machine or of fvsa, or an interruption |
| 2 | Bad input or usage, or a refusal; the message names the cure |
| 3 | With ´--strict´: the work is done, but a result is not [sound](results.md#the-verdict) |

Every command takes ´--threads N´, the most cores to use. The default is all of them, and no result depends on it.

| Environment variable | Effect |
|---|---|
| ´FVSA_KERNEL´ | Forces a dense kernel; ´fvsa version´ names the one in use |
| ´FVSA_MEMORY´ | The memory that a problem may need before it is refused, instead of the machine's |
| ´FVSA_DEBUG´ | Adds the stack to the message for an internal error |
| ´GOGC´ | Replaces fvsa's setting of 10, which keeps the heap near its live size |
`

func commandReference(app *cli.App) string {
	var index, sections strings.Builder
	var categories []string
	visible := app.VisibleCommands()
	for _, command := range visible {
		if !slices.Contains(categories, command.Category) {
			categories = append(categories, command.Category)
		}
	}
	for _, category := range categories {
		fmt.Fprintf(&sections, "\n## %s\n", category)
		for _, command := range visible {
			if command.Category == category {
				fmt.Fprintf(&index, "| [´%[1]s´](#fvsa-%[1]s) | %s |\n", command.Name, cell(command.Usage))
				describeCommand(&sections, command)
			}
		}
	}
	page := referenceHead + "\n| Command | Purpose |\n|---|---|\n" + index.String() + sections.String()
	return strings.ReplaceAll(page, "´", "`") // a raw string cannot hold a backquote
}

func describeCommand(w io.Writer, command *cli.Command) {
	fmt.Fprintf(w, "\n### fvsa %s\n\n    %s\n\n%s.\n", command.Name, synopsis(command), cell(command.Usage))
	if command.Description != "" {
		fmt.Fprintf(w, "\n%s\n", command.Description)
	}
	heading := "\n| Flag | Meaning |\n|---|---|\n"
	for _, flag := range command.Flags {
		described := flag.(cli.DocGenerationFlag)
		if flag.Names()[0] == "threads" {
			continue
		}
		meaning := cell(described.GetUsage())
		if fallback := described.GetDefaultText(); described.TakesValue() && fallback != "" && fallback != "0" {
			meaning += " (default: " + fallback + ")"
		}
		fmt.Fprintf(w, "%s| ´%s´ | %s |\n", heading, strings.ReplaceAll(flagForm(flag), "|", `\|`), meaning)
		heading = ""
	}
}

// cell makes a line of help the text of a table's cell.
func cell(text string) string {
	return strings.ReplaceAll(strings.ToUpper(text[:1])+text[1:], "|", `\|`)
}
