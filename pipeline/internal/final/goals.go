package final

import (
	"fmt"
	"strings"

	"fvsa/internal/meshdata"
	"fvsa/pipeline/internal/rundir"
)

// Bound puts a limit into words.
func Bound(limit rundir.Goal) string {
	if limit.Min != nil {
		return fmt.Sprintf("at least %g", *limit.Min)
	}
	return fmt.Sprintf("at most %g", *limit.Max)
}

// Aim puts a kind of objective into words.
func Aim(kind string) string {
	switch kind {
	case meshdata.KindFrequency:
		return "highest first frequency"
	case meshdata.KindStress:
		return "least peak stress"
	}
	return "least " + kind
}

// goalLines gives the objective, each limit beside what was reached, and the frequencies.
func goalLines(result *rundir.Result) (lines []Line) {
	if goal := result.Objective; goal != nil {
		lines = append(lines, Line{"objective", Aim(goal.Kind), fmt.Sprintf("%.5g", goal.Value), place(*goal)})
	}
	for _, limit := range result.Limits {
		detail := map[bool]string{true: "met: ", false: "NOT met: "}[*limit.Met] + Bound(limit)
		if limit.At != nil {
			detail += "; " + place(limit)
		}
		lines = append(lines, Line{"limit", "limited " + limit.Kind, fmt.Sprintf("%.5g", limit.Value), detail})
	}
	if all := result.Frequencies; len(all) > 0 {
		line := Line{Label: "frequency", Name: "first natural frequency", Value: fmt.Sprintf("%.5g", all[0])}
		if len(all) > 1 {
			line.Detail = "then " + numbers(all[1:min(len(all), 6)])
		}
		lines = append(lines, line)
	}
	return lines
}

func place(goal rundir.Goal) string {
	switch {
	case goal.At == nil:
		return ""
	case goal.Case != "":
		return fmt.Sprintf("highest at [%s] in load case %q", numbers(goal.At), goal.Case)
	}
	return "highest at [" + numbers(goal.At) + "]"
}

func numbers(values []float64) string {
	words := make([]string, len(values))
	for i, value := range values {
		words[i] = fmt.Sprintf("%.5g", value)
	}
	return strings.Join(words, ", ")
}
