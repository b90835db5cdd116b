package main

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"fvsa/formats/table"
	"fvsa/internal/phase"
	"fvsa/pipeline"
	"fvsa/pipeline/internal/final"
	"fvsa/pipeline/internal/rundir"
)

// printResult puts result.json into words.
func printResult(w io.Writer, dir string, result *pipeline.Result) error {
	var text strings.Builder
	fmt.Fprintf(&text, "stopped     %s, after %d iteration(s)\n", result.Stop, result.Iterations)
	fmt.Fprintf(&text, "compliance  %.7g, at iteration %d", result.Compliance, result.BestIteration)
	if before := result.ComplianceBeforePolish; before != nil {
		fmt.Fprintf(&text, " (%.7g before the finishing pass)", *before)
	}
	fmt.Fprintf(&text, "\nvolume      %.4g\n", result.Volume)
	for _, line := range final.Lines(result) {
		fmt.Fprintf(&text, "%-11s %s\n", line.Label, line)
	}
	if result.Mass == nil && result.Version != "" {
		text.WriteString("mass        not known without material.density\n")
	}
	fmt.Fprintf(&text, "verdict     %s, in %d piece(s)\n", result.Verdict, result.Pieces)
	fmt.Fprintf(&text, "picture     %s\n", filepath.Join(dir, rundir.PictureFile))
	if result.Version != "" {
		fmt.Fprintf(&text, "version     fvsa %s\n", result.Version)
	}
	for _, warning := range slices.Concat(result.Diagnosis, result.Warnings) {
		fmt.Fprintf(&text, "warning     %s\n", warning)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func describeStep(step table.Step) string {
	line := fmt.Sprintf("iteration %d: compliance %.7g, volume %.4g, %d added, %d removed",
		step.Iteration, step.Compliance, step.Volume, step.Added, step.Removed)
	if step.Objective != 0 && step.Objective != step.Volume && step.Objective != step.Compliance {
		line += fmt.Sprintf(", objective %.5g", step.Objective)
	}
	if step.Utilisation != 0 {
		line += fmt.Sprintf(", %.4g%% of the limit", 100*step.Utilisation)
	}
	if name := phaseName(step); name != "" {
		line += ", " + name
	}
	if step.Attempt != "" {
		line += " of the " + step.Attempt + " attempt"
	}
	if step.SoftKill != 0 {
		line += fmt.Sprintf(", working soft_kill %.3g", step.SoftKill)
	}
	switch {
	case step.Rejected:
		line += ", step rejected"
	case step.Broken:
		line += ", broken load path"
	}
	return line
}

// phaseName is empty for the search of the paper's rule.
func phaseName(step table.Step) string {
	switch {
	case step.Polish:
		return "finishing pass"
	case step.Phase == phase.Density || step.Phase == phase.Level || step.Phase == phase.Layout:
		return step.Phase + " phase"
	}
	return strings.ReplaceAll(step.Phase, "_", " ")
}

// logTo sends a command's notes to stderr.
func logTo(c *cli.Context) func(string) {
	return func(line string) { fmt.Fprintln(c.App.ErrWriter, line) }
}
