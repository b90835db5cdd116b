package engine

import (
	"errors"
	"io/fs"
	"strings"

	"fvsa/formats/table"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/settings"
)

// condition is the state of a table's file.
type condition int

const (
	sound   condition = iota
	foreign           // the user's, and taken as it is
	missing
	damaged         // cut short, or with a wrong checksum
	outdated        // made from inputs that have changed since
	settingsChanged // made with other settings
)

// Finding is what is known of one file.
type Finding struct {
	Path string

	file      rundir.File
	condition condition
	cause     string
	changes   settings.Changes // when made with other settings
}

func (f Finding) usable() bool { return f.condition == sound || f.condition == foreign }

func (f Finding) String() string {
	switch f.condition {
	case foreign:
		return f.Path + " was not written by fvsa"
	case missing:
		return f.Path + " is missing"
	case damaged:
		return f.Path + ": " + f.cause
	case outdated:
		return f.Path + " is out of date: its input, " + f.cause + ", has changed"
	case settingsChanged:
		return f.Path + " was made with other settings: the problem changes " + f.changes.String()
	}
	return f.Path + " is sound"
}

// open reads a table's file. The file is nil if it is missing or damaged.
func open(dir *rundir.Dir, f rundir.File) (*table.File, Finding, error) {
	path, _ := dir.Find(f)
	finding := Finding{Path: path, file: f}
	file, err := rundir.ReadTable(path)
	if err == nil && isForeign(file, f) {
		finding.condition = foreign
	}
	err = finding.absorb(err)
	return file, finding, err
}

// absorb turns an error that recomputing would cure into the condition.
func (f *Finding) absorb(err error) error {
	switch {
	case errors.Is(err, fs.ErrNotExist):
		f.condition = missing
	case errors.Is(err, table.ErrDamaged):
		f.condition, f.cause = damaged, strings.TrimPrefix(err.Error(), f.Path+": ")
	default:
		return err
	}
	return nil
}

// inspect judges one of an iteration's tables against those in memory, and
// adds it to them if it can be used. Our own matrices stay on disk.
func (e *engine) inspect(f rundir.File) (Finding, error) {
	delete(e.tables, f)
	file, finding, err := open(e.dir, f)
	if err != nil || !finding.usable() {
		return finding, err
	}
	if stage, n := maker(f); finding.condition == sound && n >= 0 {
		finding.changes = e.settings.Within(stage.settings...).ChangesFrom(settings.Recorded(file.Notes))
		if finding.changes != nil {
			finding.condition = settingsChanged
		} else if finding.cause = e.changedInput(stage, n, file.Notes); finding.cause != "" {
			finding.condition = outdated
		}
	}
	if !finding.usable() || f.Table.IsMatrix() && finding.condition == sound {
		return finding, nil
	}
	found, err := decoders[f.Table](e, file, f.Iteration)
	if err != nil {
		err = finding.absorb(err)
		return finding, err
	}
	e.tables[f], found.foreign = found, finding.condition == foreign
	return finding, nil
}

// report tells the user of the first few findings.
func report(findings []Finding, log Log) {
	const most = 10
	for _, finding := range findings[:min(most, len(findings))] {
		log.printf("%s", finding)
	}
	if len(findings) > most {
		log.printf("and %d more files", len(findings)-most)
	}
}
