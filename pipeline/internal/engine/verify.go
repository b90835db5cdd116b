package engine

import (
	"bytes"
	"context"
	"image/png"
	"os"
	"reflect"
	"slices"

	"fvsa/formats/table"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/settings"
	"fvsa/pipeline/internal/verdict"
	"fvsa/stages/update"
)

// Verify checks every file of a run: that it is there, whole, and follows from
// the files and settings before it.
func Verify(ctx context.Context, dir *rundir.Dir) (*Audit, error) {
	lost, changes, err := auditStart(dir, storedSettings(dir))
	if err != nil {
		return nil, err
	}
	if changes != nil {
		lost = append(lost, Finding{Path: dir.Join("mesh"), condition: settingsChanged, changes: changes})
	}
	if len(lost) > 0 {
		return &Audit{Faults: lost}, nil
	}
	e, err := newEngine(dir, nil)
	if err != nil {
		return nil, err
	}
	a, err := e.audit(ctx)
	if err == nil && a.diverges != none {
		a.damaged(dir.Join(rundir.ProblemFile), e.divergence(a))
	}
	for _, file := range settings.Files(dir.Problem) {
		if err == nil && !rundir.Exists(dir.Join(*file.Path)) {
			a.damaged(dir.Join(*file.Path), "it is missing, and only a copy of the original can replace it")
		}
	}
	return a, err
}

func (a *Audit) damaged(path, cause string) {
	a.Faults = append(a.Faults, Finding{Path: path, condition: damaged, cause: cause})
}

// auditEnd checks the history and, in a finished run, the final files.
func (e *engine) auditEnd(a *Audit) error {
	whole := !slices.ContainsFunc(a.Faults, func(f Finding) bool { return !f.file.Table.IsMatrix() })
	check := func(path string, agrees func() bool) {
		if !rundir.Exists(path) {
			if a.Finished {
				a.Faults = append(a.Faults, Finding{Path: path, condition: missing})
			}
		} else if whole && !agrees() {
			a.damaged(path, "it is damaged, or does not match the iterations")
		}
	}
	path, _ := e.dir.Find(historyFile)
	check(path, func() bool {
		rows, err := e.dir.StoredHistory()
		common := min(len(rows), len(e.history))
		return err == nil && slices.Equal(rows[:common], e.history[:common]) &&
			(!a.Finished || len(rows) == len(e.history))
	})
	if !a.Finished || !whole {
		return nil
	}
	design, err := e.dir.Topology(rundir.Design(e.history))
	if err != nil {
		return err
	}
	path, _ = e.dir.Find(bestFile)
	check(path, func() bool { return e.bestIs(design) })
	check(e.dir.Join(rundir.PictureFile), e.pictureDecodes)
	check(e.dir.Join(rundir.ResultFile), func() bool { return e.resultDescribes(design) })
	return e.auditFinal(a, design)
}

func (e *engine) bestIs(design *table.Topology) bool {
	best, err := e.dir.Best()
	return err == nil && slices.Equal(best.Solid, design.Solid)
}

// pictureDecodes leans on PNG's checksums: another version may draw differently.
func (e *engine) pictureDecodes() bool {
	data, err := os.ReadFile(e.dir.Join(rundir.PictureFile))
	if err == nil {
		_, err = png.Decode(bytes.NewReader(data))
	}
	return err == nil
}

func (e *engine) resultDescribes(design *table.Topology) bool {
	stored, err := e.dir.Result()
	if err != nil {
		return false
	}
	expected, err := verdict.Summarise(e.dir, e.mesh, e.history, design.Solid, update.Stop(stored.Stop))
	if err != nil {
		return false
	}
	expected.Warnings, expected.Diagnosis = stored.Warnings, stored.Diagnosis // their wording may change
	expected.Figures, expected.AllSolid, expected.Version = stored.Figures, stored.AllSolid, stored.Version
	if stored.Verdict == "" { // as the first release wrote it
		expected.Verdict, expected.Pieces = "", 0
	}
	return reflect.DeepEqual(stored, expected)
}
