package study

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"fvsa/formats/picture"
	"fvsa/internal/frame"
	"fvsa/pipeline/internal/chart"
)

// curve follows C as one element goes from void to solid, with the straight
// line that each estimate of the whole change implies.
func (s *Subject) curve(f *Findings, element int, estimates []estimate) error {
	const intervals, printed = 100, 10
	x := make([]float64, intervals+1)
	for i := range x {
		x[i] = float64(i) / intervals
	}
	c, err := s.design.Curve(element, x)
	if err != nil {
		return err
	}
	now := 0.0
	if s.Topology.Solid[element] {
		now = 1
	}
	curve := &sheet{
		name:    "curve",
		title:   fmt.Sprintf("C from void (0) to solid (1) at element %d, and each method's straight line", element),
		columns: []frame.Column{{Name: "density", Values: x}, {Name: "compliance", Values: c}}, skip: intervals/printed - 1,
	}
	for _, e := range estimates {
		line := make([]float64, len(x))
		for i := range x {
			line[i] = s.Compliance() + e.change*math.Abs(x[i]-now)
		}
		curve.columns = append(curve.columns, frame.Column{Name: e.name, Values: line})
	}
	f.tables = append(f.tables, curve)

	figure := s.straightLines(estimates, now, fmt.Sprintf("density of element %d", element))
	figure.Series = slices.Insert(figure.Series, 0, chart.Series{Name: "C", X: x, Y: c})
	f.draw("curve", func() chart.Figure { return figure })
	return nil
}

// straightLines draws each estimate from the present C, at x = now, to its end
// at 1 − now. The first is exact, and one that diverges may leave the chart.
func (s *Subject) straightLines(estimates []estimate, now float64, label string) chart.Lines {
	figure := chart.Lines{X: chart.Axis{Label: label}, Y: chart.Axis{Label: "compliance"}}
	c := s.Compliance()
	shown := []float64{c}
	for _, e := range estimates {
		figure.Series = append(figure.Series, chart.Series{
			Name: e.name, X: []float64{now, 1 - now}, Y: []float64{c, c + e.change}, Style: chart.Dashed,
		})
		if math.Abs(e.change) <= 5*math.Abs(estimates[0].change) {
			shown = append(shown, c+e.change)
		}
	}
	figure.Y.Min, figure.Y.Max = floats.Min(shown), floats.Max(shown)
	return figure
}

func (s *Subject) beforeAndAfter(set []int) chart.Figure {
	const width = 600
	after := slices.Clone(s.Topology.Solid)
	for _, e := range set {
		after[e] = !after[e]
	}
	return chart.Pictures{Panels: []chart.Panel{
		{Label: "before", Image: picture.Design(s.Mesh, s.Topology.Solid, width)},
		{Label: "after", Image: picture.Design(s.Mesh, after, width)},
	}}
}
