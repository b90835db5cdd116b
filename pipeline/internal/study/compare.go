package study

import (
	"fmt"
	"slices"

	"fvsa/formats/picture"
	"fvsa/internal/frame"
	"fvsa/pipeline/internal/chart"
	"fvsa/pipeline/internal/field"
)

// Comparison says what to measure against the exact values.
type Comparison struct {
	Methods []Method
	Starts  []string // of the conjugate gradients whose steps are counted
	Steps   int      // the most steps to take; 0 counts none
}

// Compare scores the methods and counts the steps.
func (s *Subject) Compare(c Comparison) (*Findings, error) {
	for _, m := range c.Methods {
		if err := s.advise(m.Name, m.Sensitivity); err != nil {
			return nil, err
		}
	}
	if c.Steps == 0 {
		c.Starts = nil
	}
	for _, start := range c.Starts {
		if err := s.advise("--steps", cgm(c.Steps, true, start)); err != nil {
			return nil, err
		}
	}
	s.tasksBegun, s.tasks = 0, 1+len(c.Methods)+len(c.Starts)*len(withAndWithoutJacobi)
	s.begin("exact values")
	exact, _, err := s.Values(Exact)
	if err != nil {
		return nil, err
	}
	solids, voids := s.Yardstick(exact, true), s.Yardstick(exact, false)

	scores := newSheet("scores",
		fmt.Sprintf("Against the exact values of %d solids and %d voids", len(solids.elements), len(voids.elements)),
		"method", "solid_error", "void_error", "rank_agreement", "finds_least_useful", "seconds")
	maps := []frame.Column{{Name: "exact", Values: exact.Alpha}}
	for _, m := range c.Methods {
		s.begin(m.Name)
		values, elapsed, err := s.Values(m.Sensitivity)
		if err != nil {
			return nil, err
		}
		ofSolids := solids.Pick(values.Alpha)
		scores.add(m.Name, solids.RelativeError(ofSolids), voids.RelativeError(voids.Pick(values.Alpha)),
			solids.RankAgreement(ofSolids), solids.FindsLeastUseful(ofSolids), elapsed.Seconds())
		maps = append(maps, frame.Column{Name: m.Name, Values: values.Alpha})
	}

	f := &Findings{tables: []*sheet{scores, s.valueTable(exact.Connective, maps)}}
	f.draw("maps", func() chart.Figure { return s.sideBySide(maps) })
	if c.Steps > 0 {
		all, err := s.Converge(solids, c.Starts, c.Steps)
		if err != nil {
			return nil, err
		}
		f.addSteps(all, c.Steps)
	}
	return f, nil
}

func (s *Subject) valueTable(connective []bool, maps []frame.Column) *sheet {
	ids := make([]int64, len(connective))
	for e := range ids {
		ids[e] = int64(e)
	}
	return &sheet{name: "values", columns: slices.Concat([]frame.Column{
		{Name: "element", Values: ids}, {Name: "solid", Values: s.Topology.Solid}, {Name: "connective", Values: connective},
	}, maps)}
}

// sideBySide draws the solids' values on one scale.
func (s *Subject) sideBySide(maps []frame.Column) chart.Figure {
	const width = 600
	var shown []float64
	for _, m := range maps {
		shown = append(shown, field.OnSolids(s.Topology.Solid, m.Values.([]float64))...)
	}
	scale := picture.LogScale(shown)
	scale.Label = "|α|"
	figure := chart.Pictures{Columns: 2}
	for _, m := range maps {
		image := picture.Field(s.Mesh, s.Topology.Solid, m.Values.([]float64), scale, width)
		figure.Panels = append(figure.Panels, chart.Panel{Label: m.Name, Image: image})
	}
	return figure
}

func (f *Findings) addSteps(all []Convergence, limit int) {
	steps := newSheet("steps",
		fmt.Sprintf("CGM steps to meet each criterion on the solids (- is more than %d; see --steps)", limit),
		"start", "preconditioner", "error_under_50", "error_under_10", "finds_least_useful")
	lines := chart.Lines{
		X: chart.Axis{Label: "CGM steps", Log: true},
		Y: chart.Axis{Label: "relative l² error over solids", Log: true},
	}
	met := func(step int) any {
		if step == 0 {
			return missing{step}
		}
		return step
	}
	for _, c := range all {
		steps.add(c.Start, c.Preconditioner, met(c.Under50), met(c.Under10), met(c.LeastUseful))
		lines.Series = append(lines.Series,
			chart.Series{Name: c.Start + ", " + c.Preconditioner, X: counting(len(c.Errors)), Y: c.Errors})
	}
	if len(all) > 0 {
		f.tables = append(f.tables, steps)
		f.draw("steps", func() chart.Figure { return lines })
	}
}

// counting is 1, 2, …, n.
func counting(n int) []float64 {
	numbers := make([]float64, n)
	for i := range numbers {
		numbers[i] = float64(i + 1)
	}
	return numbers
}
