package engine

import (
	"io"
	"maps"
	"math"

	"fvsa/formats/table"
	"fvsa/pipeline/internal/final"
	"fvsa/pipeline/internal/rundir"
	"fvsa/stages/mesh"
	"fvsa/stages/solve"
	"fvsa/stages/update"
)

// restate finds what the mesh tables leave out, for an engine that has not run the mesh stage.
func (e *engine) restate() mesh.Stated {
	stated, err := final.Restate(e.dir, e.mesh)
	if err != nil {
		e.logf("note: the reactions leave out any loads that lie on supports, and the mass may be unknown: %v", err)
	}
	return stated
}

// analyse gives the result its figures, and makes the tables under final/.
func (e *engine) analyse(design *table.Topology, result *rundir.Result) ([]finalFile, error) {
	a := &final.Analyst{Dir: e.dir, Mesh: e.mesh, Model: e.model(), Stated: e.stated()}
	u, err := a.Solution(design)
	if err != nil {
		return nil, err
	}
	stress, reaction := solve.Stresses(a.Model, design, u), solve.Reactions(a.Model, design, u, a.Stated.Loads)
	if err := a.Describe(result, design, u, stress); err != nil {
		e.logf("note: %v", err) // the design's own figures stand
	}
	notes := e.finalNotes(design, u)
	path := func(t rundir.Table) string { return e.dir.PathOf(rundir.File{Table: t}) }
	return []finalFile{
		{path(rundir.FinalDisplacement), func(w io.Writer) error { return e.codec.EncodeDisplacement(w, u, notes) }},
		{path(rundir.FinalStress), func(w io.Writer) error { return e.codec.EncodeStress(w, stress, notes) }},
		{path(rundir.FinalReaction), func(w io.Writer) error { return e.codec.EncodeReaction(w, reaction, notes) }},
	}, nil
}

func (e *engine) finalNotes(design *table.Topology, u *table.Displacement) table.Notes {
	return table.Notes{
		meshNote:                        e.meshDigest(),
		inputPrefix + topology.Name:     digest(feedTopology, design),
		inputPrefix + displacement.Name: digest(feedCases, u),
	}
}

func (e *engine) hasFinalTables() bool {
	for _, t := range rundir.FinalTables {
		if !e.dir.Has(rundir.File{Table: t}) {
			return false
		}
	}
	return true
}

// auditFinal checks that the tables under final/, and the result's peaks, follow
// from the design. A result of the first release has neither.
func (e *engine) auditFinal(a *Audit, design *table.Topology) error {
	result, unreadable := e.dir.Result()
	if unreadable != nil || result.Version == "" {
		return nil //nolint:nilerr // auditEnd reports that
	}
	analyst := &final.Analyst{Dir: e.dir, Mesh: e.mesh, Model: e.model()}
	u, err := analyst.Solution(design)
	if err != nil {
		return err
	}
	notes := e.finalNotes(design, u)
	for _, t := range rundir.FinalTables {
		file, finding, err := open(e.dir, rundir.File{Table: t})
		if err != nil {
			return err
		}
		if finding.usable() && (!file.Sealed || "final/"+file.Table != string(t) || !maps.Equal(file.Notes, notes)) {
			finding.condition, finding.cause = damaged, "it does not belong to the design that the run returns"
		}
		a.add(finding)
	}
	peaks := analyst.Figures(design, u, solve.Stresses(analyst.Model, design, u))
	if !near(result.MaxDisplacement, peaks.MaxDisplacement) || !near(result.MaxVonMises, peaks.MaxVonMises) ||
		!near(result.MaxTemperature, peaks.MaxTemperature) || !near(result.MaxFlux, peaks.MaxFlux) {
		a.damaged(e.dir.Join(rundir.ResultFile), "its figures are not those of the design")
	}
	return nil
}

// near allows for the rounding of another machine.
func near(a, b *float64) bool {
	return a == b || a != nil && b != nil && math.Abs(*a-*b) <= 1e-6*math.Abs(*b)
}

// restoreFinalTables adds them to a finished run that has lost them, or is of the first release.
func (d *driver) restoreFinalTables() error {
	if d.DryRun || d.hasFinalTables() {
		return nil
	}
	result, err := d.dir.Result()
	if err == nil {
		_, err = d.finish(update.Stop(result.Stop), writeIfChanged)
	}
	return err
}
