package rundir

import (
	"encoding/json"
	"errors"
	"io/fs"
	"slices"
	"strings"

	"fvsa/internal/fault"
)

// Result is result.json. It describes the design in best.parquet.
type Result struct {
	FormatVersion int     `json:"format_version"`
	Stop          string  `json:"stop"` // why the run ended
	Iterations    int     `json:"iterations"`
	BestIteration int     `json:"best_iteration"` // the last one, if none reached the target volume
	Compliance    float64 `json:"compliance"`
	Volume        float64 `json:"volume"` // a fraction of the whole mesh

	Figures
	// AllSolid has the same figures for the part before any material is taken away.
	AllSolid *Figures `json:"all_solid"`

	// These are absent where the problem asks only for the stiffest design.
	Objective   *Goal     `json:"objective,omitempty"`
	Limits      []Goal    `json:"limits,omitempty"`
	Frequencies []float64 `json:"frequencies,omitempty"` // the lowest, in cycles per unit time

	// Verdict is "sound", or what is wrong: "broken", "unmakeable", "off_volume",
	// "over_limit", "collapsed" or "hinged".
	Verdict string `json:"verdict"`
	// Pieces counts the sets of solids that hang together through whole sides.
	Pieces int `json:"pieces"`
	// Diagnosis says what is wrong with the design and what to try.
	Diagnosis []string `json:"diagnosis"`

	// ComplianceBeforePolish is nil unless the finishing pass ran.
	ComplianceBeforePolish *float64 `json:"compliance_before_polish"`
	// BrokenLoadPath means that the design does not carry its loads.
	BrokenLoadPath bool            `json:"broken_load_path"`
	FloatingPieces []FloatingPiece `json:"floating_pieces"`
	Warnings       []string        `json:"warnings"`

	// Version is that of the fvsa which worked out this result.
	Version string `json:"version"`
}

// Figures are a design's largest values over all load cases, and its mass. Those
// of the other physics are nil, and so is the mass of a material with no density.
type Figures struct {
	MaxDisplacement *float64 `json:"max_displacement"`
	MaxVonMises     *float64 `json:"max_von_mises"` // at the centres of the solids
	MaxTemperature  *float64 `json:"max_temperature,omitempty"`
	MaxFlux         *float64 `json:"max_flux,omitempty"`
	Mass            *float64 `json:"mass"`
}

// FloatingPiece is a set of solid elements that reaches no support.
type FloatingPiece struct {
	Elements     int   `json:"elements"`      // how many
	FirstElement int32 `json:"first_element"` // the lowest id among them
}

// Result reads result.json, which exists only once the run has stopped. That of
// the first release has no verdict, which verdict.Read supplies.
func (d *Dir) Result() (*Result, error) {
	path := d.Join(ResultFile)
	data, err := readFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, absent("%s has not finished; to continue it: fvsa resume %s", d.Path, Quote(d.Path))
	} else if err != nil {
		return nil, err
	}
	var result Result
	if json.Unmarshal(data, &result) != nil || result.Iterations < 1 {
		return nil, fault.Input("%s is damaged; to write it again: fvsa resume %s", path, Quote(d.Path))
	}
	return &result, nil
}

// HasFinalFiles reports whether there is any of the files that a run writes when it stops.
func (d *Dir) HasFinalFiles() bool {
	return Exists(d.Join(ResultFile)) || Exists(d.Join(PictureFile)) || d.Has(File{Table: Best}) ||
		slices.ContainsFunc(FinalTables, func(t Table) bool { return d.Has(File{Table: t}) })
}

// Warnings are the mesh stage's, which an unfinished run has too.
func (d *Dir) Warnings() []string {
	text, _ := readFile(d.Join(WarningsFile)) // most runs have none
	return strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' })
}
