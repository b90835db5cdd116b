package paper

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"

	"fvsa/pipeline/internal/chart"
	"fvsa/pipeline/internal/sweep"
)

const mbbWidth = 450 // pixels

// degenerated stands for the compliance of a run that the paper calls so.
const degenerated = 0

// published is the paper's results on the MBB beam, by rising ER and then AR.
var published = []struct {
	method    string
	fromSolid [4]float64 // of the first run
	secondRun [4]float64 // where there was one, started on the first's design
	fixed     [2]float64
}{
	{"FOCI", [4]float64{45.12, 45.10, 45.54, 45.08}, [4]float64{45.74, 45.71, 45.62}, [2]float64{45.74, 45.65}},
	{"FOCI-s", [4]float64{45.12, 45.11, 45.59, 45.08}, [4]float64{45.74, 45.74}, [2]float64{45.74, 45.66}},
	{
		"CGM-1", [4]float64{degenerated, degenerated, degenerated, degenerated}, [4]float64{},
		[2]float64{degenerated, degenerated},
	},
	{"CGM-1s", [4]float64{45.29, 45.29, 44.94, 44.92}, [4]float64{45.65, 45.61}, [2]float64{45.60, 45.36}},
	{"CGM-2J", [4]float64{44.78, 44.78, 45.32, degenerated}, [4]float64{}, [2]float64{45.84, 45.85}},
	{"CGM-2Js", [4]float64{44.87, 44.87, 45.76, 44.88}, [4]float64{}, [2]float64{45.66, 45.34}},
}

// rates names a run's column.
func (r *run) rates() string {
	u := r.dir.Problem.Update
	return fmt.Sprintf("ER %g%%, AR %g%%", 100*u.EvolutionRate, 100*u.AdditionRatio)
}

// mbb is the paper's table of runs from all solid.
func (p *page) mbb(ctx context.Context) error {
	all, err := p.sweepFile(ctx, "mbb")
	if err != nil {
		return err
	}
	heading := []string{"Method"}
	for _, r := range all["Exact"] {
		heading = append(heading, r.rates())
	}
	p.row("mbb", heading...)
	for _, row := range published {
		p.compared("mbb", row.method, all[row.method], row.fromSolid[:])
	}
	p.exactRows("mbb", all["Exact"])
	if err := p.secondRuns(ctx, all); err != nil {
		return err
	}

	exact := all["Exact"][0]
	p.parts["mbbSearched"], p.parts["mbbFinished"] = fixed(exact.searched().Compliance, 2), fixed(exact.Compliance, 2)
	figure := chart.Lines{X: chart.Axis{Label: "iteration"}, Y: chart.Axis{Label: "compliance", Min: 44, Max: 48}}
	for _, method := range []string{"FOCI", "CGM-2J", "Exact"} {
		figure.Series = append(figure.Series, all[method][0].curve(method))
	}
	if err := p.draw("mbb-history", figure); err != nil {
		return err
	}
	return p.mbbGallery("mbb", all)
}

// mbbFixed is the paper's table of runs at a fixed volume.
func (p *page) mbbFixed(ctx context.Context) error {
	all, err := p.sweepFile(ctx, "mbb-fixed")
	if err != nil {
		return err
	}
	p.row("mbbFixed", "Method", "AR 2%", "AR 100%")
	for _, row := range published {
		p.compared("mbbFixed", row.method, all[row.method], row.fixed[:])
	}
	p.exactRows("mbbFixed", all["Exact"])
	return p.mbbGallery("mbb-fixed", all, shot{"Start", all["Exact"][0], 0})
}

// compared adds a row that has our results, each with the paper's in brackets.
func (p *page) compared(table, method string, ours []*run, theirs []float64) {
	cells := []string{method}
	for i, r := range ours {
		cell, reference := fixed(r.Compliance, 2), fixed(theirs[i], 2)
		if r.BrokenLoadPath {
			cell = "broken"
		}
		if theirs[i] == degenerated {
			reference = "degenerated"
		}
		cells = append(cells, fmt.Sprintf("%s (%s)", cell, reference))
	}
	p.row(table, cells...)
}

func (p *page) exactRows(table string, exact []*run) {
	searched, finished := []string{"**Exact**"}, []string{"**Exact, finished**"}
	for _, r := range exact {
		searched, finished = append(searched, fixed(r.searched().Compliance, 2)), append(finished, fixed(r.Compliance, 2))
	}
	p.row(table, searched...)
	p.row(table, finished...)
}

// mbbGallery shows each method's design at the lowest rates.
func (p *page) mbbGallery(name string, all runs, shots ...shot) error {
	for _, row := range published {
		shots = append(shots, shot{row.method, all[row.method][0], all[row.method][0].BestIteration})
	}
	exact := all["Exact"][0]
	return p.gallery(name, 2, mbbWidth, append(shots,
		shot{"Exact", exact, exact.searched().Iteration}, shot{"Exact, finished", exact, exact.BestIteration})...)
}

// secondRuns starts again from our first run's design wherever the paper did.
func (p *page) secondRuns(ctx context.Context, first runs) error {
	spec := &sweep.Spec{Dir: p.problems(), Problem: "mbb.toml"}
	var theirs []float64
	for _, row := range published {
		for i, r := range first[row.method] {
			if row.secondRun[i] == 0 {
				continue
			}
			start, err := filepath.Abs(filepath.Join(r.Dir, "best.parquet"))
			if err != nil {
				return err
			}
			set := maps.Clone(r.Set)
			set["initial.file"] = start
			spec.Cases = append(spec.Cases, sweep.Case{Name: row.method + ", " + r.rates(), Set: set})
			theirs = append(theirs, row.secondRun[i])
		}
	}
	second, err := p.sweep(ctx, "mbb-second", spec)
	if err != nil {
		return err
	}
	p.row("secondRuns", "Second run", "Start", "Best", "Last", "Paper")
	for i, c := range spec.Cases {
		r := second[c.Name][0]
		p.row("secondRuns", c.Name, fixed(r.history[0].Compliance, 2), fixed(r.Compliance, 2),
			fixed(r.history[len(r.history)-1].Compliance, 2), fixed(theirs[i], 2))
	}
	return nil
}
