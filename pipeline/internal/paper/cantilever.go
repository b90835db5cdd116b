package paper

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"fvsa/pipeline/internal/chart"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/study"
)

const (
	mostSteps  = 1000 // where the count of CGM steps gives up
	pathStride = 3    // iterations between the designs that are counted
)

// cantilever shows the runs at a fixed volume, and the data set's default case.
func (p *page) cantilever(context.Context) error {
	plain, filtered, dataset := p.small["cantilever"][0], p.small["cantilever, r = 3"][0], p.small["dataset cantilever"][0]
	p.parts["datasetSearched"] = fixed(dataset.searched().Compliance, 2)
	p.parts["datasetFinished"] = fixed(dataset.Compliance, 2)
	if err := p.gallery("dataset-cantilever", 2, 384,
		shot{"Search", dataset, dataset.searched().Iteration}, shot{"Finished", dataset, dataset.BestIteration}); err != nil {
		return err
	}
	return p.gallery("cantilever", 3, 288,
		shot{"Start", plain, 0}, shot{"No filter", plain, plain.BestIteration},
		shot{"r = 3", filtered, filtered.BestIteration})
}

// stepCounts counts CGM steps on designs from the cantilever's start to its best.
func (p *page) stepCounts(ctx context.Context) error {
	r := p.small["cantilever"][0]
	var path [][]study.Convergence
	for iteration := 0; iteration <= r.BestIteration && ctx.Err() == nil; iteration += pathStride {
		counts, err := p.countSteps(r, iteration)
		if err != nil {
			return err
		}
		path = append(path, counts)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	p.parts["pathDesigns"] = strconv.Itoa(len(path))
	p.row("steps", "Start", "Preconditioner", "Error under 50%", "Error under 10%", "Least useful solid found")
	figure := chart.Lines{
		X: chart.Axis{Label: "iteration"},
		Y: chart.Axis{Label: "steps to an error under 10%", Log: true},
	}
	for i, variant := range path[0] {
		var under50, under10, leastUseful []int
		series := chart.Series{Name: variant.Start + ", " + variant.Preconditioner}
		for k, counts := range path {
			c := counts[i]
			under50, under10 = append(under50, c.Under50), append(under10, c.Under10)
			leastUseful = append(leastUseful, c.LeastUseful)
			series.X, series.Y = append(series.X, float64(k*pathStride)), append(series.Y, float64(c.Under10))
		}
		p.row("steps", "`"+variant.Start+"`", "`"+variant.Preconditioner+"`",
			spread(under50), spread(under10), spread(leastUseful))
		figure.Series = append(figure.Series, series)
	}
	return p.draw("steps", figure)
}

// countSteps keeps its answer beside the runs, as all of them take minutes.
func (p *page) countSteps(r *run, iteration int) (counts []study.Convergence, err error) {
	path := filepath.Join(p.Runs, "steps", fmt.Sprintf("%04d.json", iteration))
	if kept, err := os.ReadFile(path); err == nil && json.Unmarshal(kept, &counts) == nil {
		return counts, nil
	}
	fmt.Fprintf(p.log, "counting CGM steps on iteration %d of %d\n", iteration, r.BestIteration)
	subject, err := study.Open(r.dir, iteration)
	if err != nil {
		return nil, err
	}
	exact, _, err := subject.Values(study.Exact)
	if err != nil {
		return nil, err
	}
	if counts, err = subject.Converge(subject.Yardstick(exact, true), study.Starts, mostSteps); err != nil {
		return nil, err
	}
	return counts, rundir.WriteFile(path, func(w io.Writer) error { return json.NewEncoder(w).Encode(counts) })
}

// spread is the median with the least and the most, where 0 is over mostSteps.
func spread(counts []int) string {
	for i, count := range counts {
		if count == 0 {
			counts[i] = mostSteps + 1
		}
	}
	slices.Sort(counts)
	text := func(i int) string {
		if counts[i] > mostSteps {
			return fmt.Sprint("over ", mostSteps)
		}
		return strconv.Itoa(counts[i])
	}
	return fmt.Sprintf("%s (%s to %s)", text(len(counts)/2), text(0), text(len(counts)-1))
}
