package paper

import (
	"context"
	"fmt"
	"slices"

	"fvsa/formats/table"
)

const tieBeamWidth = 448 // pixels

// tieBeam sets FOCI beside exact values on the coarse and the refined mesh.
func (p *page) tieBeam(context.Context) error {
	classic, exact := p.small["tie-beam, FOCI"][0], p.small["tie-beam, exact"][0]
	fineClassic, fineExact := p.small["refined tie-beam, FOCI"][0], p.small["refined tie-beam, exact"][0]
	fineCalm := p.small["refined tie-beam, exact, AR 0.2%"][0]

	p.row("tieBeam", "Quantity", "Paper", "fvsa")
	p.row("tieBeam", "C, all solid", "194.4", fixed(exact.history[0].Compliance, 4))
	for _, c := range []struct {
		method, published string
		run               *run
	}{{"FOCI", "in the tie", classic}, {"exact values", "not in the tie", exact}} {
		at, err := c.run.firstRemoved()
		if err != nil {
			return err
		}
		p.row("tieBeam", "First element removed by "+c.method, c.published,
			fmt.Sprintf("(%g, %g), giving C = %.1f", at[0], at[1], c.run.history[1].Compliance))
	}
	// The lower chord's break is the first step that doubles C.
	doubles := func(s table.Step) bool { return s.Compliance > 2*exact.history[s.Iteration-1].Compliance }
	leap := slices.IndexFunc(exact.history[1:], doubles) + 1
	p.row("tieBeam", "Exact values, down to 40%", "the tie stays; the lower chord breaks",
		fmt.Sprintf("C = %.1f, after a leap at iteration %d", exact.Compliance, leap))
	p.row("tieBeam", "25,600 elements, FOCI, at 40%", "under 562.9", fixed(fineClassic.Compliance, 1))
	p.row("tieBeam", "The same with exact values", "", fixed(fineExact.Compliance, 1))
	p.row("tieBeam", "The same with exact values and AR 0.2%", "", fixed(fineCalm.Compliance, 1))

	return p.gallery("tie-beam", 2, tieBeamWidth,
		shot{"FOCI, iteration 1", classic, 1}, shot{"Exact, iteration 1", exact, 1},
		shot{fmt.Sprint("Exact, iteration ", leap-1), exact, leap - 1}, shot{"Exact, 40%", exact, exact.BestIteration},
		shot{"Refined, FOCI", fineClassic, fineClassic.BestIteration},
		shot{"Refined, exact", fineExact, fineExact.BestIteration},
		shot{"Refined, exact, AR 0.2%", fineCalm, fineCalm.BestIteration})
}

func (r *run) firstRemoved() (centroid [3]float64, err error) {
	mesh, err := r.dir.Mesh()
	if err != nil {
		return centroid, err
	}
	design, err := r.dir.Topology(1)
	if err != nil {
		return centroid, err
	}
	return mesh.Elements[slices.Index(design.Solid, false)].Centroid, nil
}
