package final

import (
	"fmt"

	"fvsa/pipeline/internal/rundir"
)

// A Line is one figure of a result, in words.
type Line struct {
	Label  string // one word
	Name   string
	Value  string
	Detail string // such as the same figure of the all-solid part; it may be empty
}

// Lines puts into words those figures that a result has.
func Lines(result *rundir.Result) (lines []Line) {
	var whole rundir.Figures
	if result.AllSolid != nil {
		whole = *result.AllSolid
	}
	add := func(label, name string, own, allSolid *float64) {
		if own == nil {
			return
		}
		line := Line{Label: label, Name: name, Value: fmt.Sprintf("%.5g", *own)}
		if allSolid != nil {
			line.Detail = fmt.Sprintf("%.5g when all solid", *allSolid)
		}
		lines = append(lines, line)
	}
	lines = goalLines(result)
	if unloaded := result.Frequencies != nil && result.Compliance == 0; !unloaded {
		add("deflection", "largest displacement", result.MaxDisplacement, whole.MaxDisplacement)
		add("stress", "peak von Mises stress", result.MaxVonMises, whole.MaxVonMises)
	}
	add("temperature", "highest temperature", result.MaxTemperature, whole.MaxTemperature)
	add("flux", "peak heat flux", result.MaxFlux, whole.MaxFlux)
	add("mass", "mass", result.Mass, whole.Mass)
	return lines
}

// String is the figure as the summary gives it, after the label.
func (l Line) String() string {
	text := l.Value
	if l.Name != l.Label {
		text += ", the " + l.Name
	}
	if l.Detail != "" {
		text += " (" + l.Detail + ")"
	}
	return text
}
