package paper

import (
	"context"
	"fmt"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"gonum.org/v1/gonum/stat"

	"fvsa/formats/picture"
	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/pipeline/internal/chart"
	"fvsa/pipeline/internal/study"
)

// refinement follows the norms and the errors on ever finer solid tie-beams.
func (p *page) refinement(context.Context) error {
	methods, err := study.ParseMethods("foci", "cgm-1", "cgm-2j", "hoci-5")
	if err != nil {
		return err
	}
	published := map[int]string{1: "mean ‖A‖ 0.83", 16: "mean ‖A‖ 0.64; FOCI over 0.5; CGM-1 about 0.3"}
	norms := chart.Pictures{Columns: 2}
	errors := chart.Lines{X: chart.Axis{Label: "elements", Log: true}, Y: chart.Axis{Label: "relative l² error", Max: 1}}
	for _, m := range methods {
		errors.Series = append(errors.Series, chart.Series{Name: strings.ToUpper(m.Name), Style: chart.Marked})
	}

	p.row("refinement", "Elements", "Mean ‖A‖", "FOCI", "CGM-1", "CGM-2J", "HOCI-5", "Paper")
	for _, split := range []int{1, 2, 4, 8, 16} {
		subject, exact, err := p.analyse("tie-beam", fmt.Sprintf("mesh.elements=[%d,%d]", 32*split, 7*split))
		if err != nil {
			return err
		}
		n, norm, solids := len(exact.Alpha), exact.Diagnostics.NormA, subject.Yardstick(exact, true)
		cells := []string{humanize.Comma(int64(n)), fixed(stat.Mean(norm, nil), 4)}
		for i, m := range methods {
			values, _, err := subject.Values(m.Sensitivity)
			if err != nil {
				return err
			}
			relative, line := solids.RelativeError(solids.Pick(values.Alpha)), &errors.Series[i]
			cells, line.X, line.Y = append(cells, fixed(relative, 3)), append(line.X, float64(n)), append(line.Y, relative)
		}
		p.row("refinement", append(cells, published[split])...)
		if split != 8 {
			scale := picture.Scale{Min: 0.5, Max: 1, Label: "norm of A"}
			norms.Panels = append(norms.Panels, chart.Panel{
				Label: cells[0] + " elements", Image: picture.Field(subject.Mesh, nil, norm, scale, tieBeamWidth),
			})
		}
	}
	if err := p.draw("norms", norms); err != nil {
		return err
	}
	return p.draw("errors", errors)
}

// tieOrder finds the order at which the series has the coarse tie's values.
func (p *page) tieOrder(context.Context) error {
	subject, exact, err := p.analyse("tie-beam")
	if err != nil {
		return err
	}
	top := slices.IndexFunc(subject.Mesh.Elements, func(e table.Element) bool { return e.Centroid[1] > 6 })
	for _, percent := range []int{50, 10, 1} {
		const highest = 1 << 30
		order := 1 + sort.Search(highest, func(i int) bool {
			if err != nil {
				return true
			}
			var values *table.Sensitivity
			values, _, err = subject.Values(problem.Sensitivity{Method: "hoci", Order: i + 1})
			return err != nil || 1-values.Alpha[top]/exact.Alpha[top] < float64(percent)/100
		})
		p.parts["order"+strconv.Itoa(percent)] = humanize.Comma(int64(order))
	}
	return err
}
