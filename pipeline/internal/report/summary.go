package report

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"fvsa/formats/table"
	"fvsa/internal/dofmap"
	"fvsa/internal/meshdata"
	"fvsa/internal/phase"
	"fvsa/pipeline/internal/final"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/verdict"
	"fvsa/stages/update"
)

// summary is the words of a report.
type summary struct {
	Name, Outcome, Settings string
	Figures, Model          []fact
	Warnings                []string

	Objective string // the title of its plot; empty for the compliance and the volume, which always have one
	Limited   bool
	Unloaded  bool // there is no compliance or stress to show

	Verdict string // empty until the run has finished
	Sound   bool
	Pieces  int
}

var objectiveTitles = map[string]string{meshdata.KindStress: "Peak stress", meshdata.KindFrequency: "First frequency"}

type fact struct{ Name, Value, Detail string }

func summarise(dir *rundir.Dir, mesh *table.Mesh, history []table.Step) (summary, error) {
	path, err := filepath.Abs(dir.Path)
	if err != nil {
		return summary{}, err
	}
	s := summary{Name: filepath.Base(path), Settings: string(dir.Problem.TOML()), Model: describe(mesh)}
	s.Objective, s.Limited = objectiveTitles[meshdata.ObjectiveOf(mesh)], meshdata.LimitCount(mesh) > 0
	s.Unloaded = !slices.ContainsFunc(mesh.Cases, func(c table.LoadCase) bool { return meshdata.IsDriven(mesh, &c) })
	design := history[rundir.Design(history)]
	target := "target " + percent(dir.Problem.Update.Volume)
	if meshdata.ObjectiveOf(mesh) == meshdata.KindVolume {
		target = "as little as the limits allow"
	}
	s.Figures = []fact{
		{"Compliance", fmt.Sprintf("%.6g", design.Compliance), fmt.Sprintf("from %.6g", history[0].Compliance)},
		{"Volume", percent(design.Volume), target},
		{"Iteration", fmt.Sprint(design.Iteration), fmt.Sprintf("of 0 to %d", len(history)-1)},
		{"Method", dir.Problem.Sensitivity.Method, "rule " + cmp.Or(dir.Problem.Update.Rule, phase.BESO)},
	}

	result, err := verdict.Read(dir)
	if err != nil && !rundir.Exists(dir.Join(rundir.ResultFile)) {
		s.Outcome = "The run has not finished. This is how it stood when the report was made."
		s.Warnings = dir.Warnings()
		if design.Phase == phase.Density || design.Phase == phase.Layout || design.SoftKill != 0 {
			s.Warnings = append(s.Warnings, "these figures are of a design with densities or stiffer voids")
		} else if design.Broken {
			s.Warnings = append(s.Warnings, "the load path is broken, so this design does not carry the loads")
		}
		return s, nil
	} else if err != nil {
		return s, err
	}
	s.Outcome = fmt.Sprintf("Stopped (%s): %s.", result.Stop, update.Stop(result.Stop).Explain())
	s.Warnings = slices.Concat(result.Diagnosis, result.Warnings)
	s.Verdict, s.Sound = strings.ReplaceAll(result.Verdict, "_", " "), result.Verdict == verdict.Sound
	s.Pieces = result.Pieces
	for i, line := range final.Lines(result) {
		name := strings.ToUpper(line.Name[:1]) + line.Name[1:]
		s.Figures = slices.Insert(s.Figures, 2+i, fact{name, line.Value, line.Detail})
	}
	if before := result.ComplianceBeforePolish; before != nil {
		s.Figures = slices.Insert(s.Figures, 1, fact{Name: "Before the finishing pass", Value: fmt.Sprintf("%.6g", *before)})
	}
	return s, nil
}

func percent(fraction float64) string { return fmt.Sprintf("%.4g%%", 100*fraction) }

func count(n int) string { return humanize.Comma(int64(n)) }

func describe(mesh *table.Mesh) []fact {
	counts := map[table.Kind]int{}
	for _, element := range mesh.Elements {
		counts[element.Kind]++
	}
	var kinds []string
	for _, kind := range slices.Sorted(maps.Keys(counts)) {
		kinds = append(kinds, count(counts[kind])+" "+kind.String())
	}
	free := dofmap.Unknowns(mesh)
	facts := []fact{
		{Name: "Elements", Value: strings.Join(kinds, " and ")},
		{Name: "Nodes", Value: count(len(mesh.Nodes))},
		{
			Name:  "Degrees of freedom",
			Value: count(free) + " free, " + count(dofmap.Size(mesh)-free) + " fixed",
		},
	}
	for _, m := range mesh.Materials {
		value := fmt.Sprintf("%s, E = %g, ν = %g", strings.ReplaceAll(string(m.Law), "_", " "), m.Young, m.Poisson)
		if m.Law == table.Conduction {
			value = fmt.Sprintf("conductivity %g", m.Conductivity)
		}
		if meshdata.IsAnisotropic(&m) {
			value = "anisotropic"
		}
		if m.Axisymmetric {
			value = "axisymmetric, " + strings.TrimPrefix(value, "plane strain, ")
		} else if mesh.Dimension() == 2 {
			value += fmt.Sprintf(", thickness %g", m.Thickness)
		}
		facts = append(facts, fact{Name: "Material", Value: m.Name + ": " + value})
	}
	for i, c := range mesh.Cases {
		weight := fmt.Sprintf("weight %g", c.Weight)
		facts = append(facts, fact{Name: fmt.Sprint("Load case ", i), Value: c.Name, Detail: weight})
	}
	return facts
}
