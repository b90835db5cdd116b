package engine

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image/png"
	"io"
	"os"
	"slices"

	"fvsa/formats/picture"
	"fvsa/formats/table"
	"fvsa/internal/cell"
	"fvsa/pipeline/internal/rundir"
	"fvsa/stages/update"
)

const pictureWidth = 1200

// finish writes the final files of a run whose history is complete.
// result.json comes last, so it vouches for the others.
func (e *engine) finish(stop update.Stop, write func(path string, data []byte) error) (*rundir.Result, error) {
	best, err := e.table(rundir.Topology.At(rundir.Design(e.history)))
	if err != nil {
		return nil, err
	}
	design := topologies.in(best)
	result := e.summarise(stop, design)
	for _, file := range e.finalFiles(design, result) {
		var data bytes.Buffer
		if err := file.encode(&data); err != nil {
			return nil, err
		}
		if err := write(file.path, data.Bytes()); err != nil {
			return nil, err
		}
	}
	return result, nil
}

// finalFile is one of the files that end a run.
type finalFile struct {
	path   string
	encode func(io.Writer) error
}

func (e *engine) finalFiles(design *table.Topology, result *rundir.Result) []finalFile {
	return []finalFile{
		{e.dir.PathOf(historyFile), historyWriter(e.codec, e.history)},
		{e.dir.PathOf(bestFile), func(w io.Writer) error { return e.codec.EncodeBest(w, design, nil) }},
		{e.dir.Join(rundir.PictureFile), func(w io.Writer) error {
			encoder := png.Encoder{CompressionLevel: png.BestSpeed}
			return encoder.Encode(w, picture.Design(e.mesh, design.Solid, pictureWidth))
		}},
		{e.dir.Join(rundir.ResultFile), func(w io.Writer) error {
			encoder := json.NewEncoder(w)
			encoder.SetIndent("", "  ")
			encoder.SetEscapeHTML(false)
			return encoder.Encode(result)
		}},
	}
}

var (
	historyFile = rundir.File{Table: rundir.History}
	bestFile    = rundir.File{Table: rundir.Best}
)

// writeIfChanged lets a resume of a finished run touch nothing.
func writeIfChanged(path string, data []byte) error {
	if old, err := os.ReadFile(path); err == nil && bytes.Equal(old, data) {
		return nil
	}
	return rundir.WriteBytes(path, data)
}

// writeHistory writes the history of a run that goes on.
func (e *engine) writeHistory(rows []table.Step) error {
	if len(rows) == 0 {
		return e.dir.Remove(historyFile)
	}
	return rundir.WriteUnsynced(e.dir.PathOf(historyFile), historyWriter(e.codec, rows))
}

func historyWriter(c *codec, rows []table.Step) func(io.Writer) error {
	return func(w io.Writer) error { return c.EncodeHistory(w, rows, nil) }
}

func (e *engine) summarise(stop update.Stop, design *table.Topology) *rundir.Result {
	step := e.history[design.Iteration]
	result := &rundir.Result{
		FormatVersion:  e.dir.Version(),
		Stop:           string(stop),
		Iterations:     len(e.history),
		BestIteration:  step.Iteration,
		Compliance:     step.Compliance,
		Volume:         step.Volume,
		BrokenLoadPath: step.Broken,
		FloatingPieces: []rundir.FloatingPiece{},
		Warnings:       e.dir.Warnings(),
	}
	// The finishing pass opens with the search's best design.
	if first := slices.IndexFunc(e.history, func(s table.Step) bool { return s.Polish }); first >= 0 {
		result.ComplianceBeforePolish = &e.history[first].Compliance
	}
	floating := 0
	for _, piece := range cell.Floating(e.mesh, design.Solid) {
		result.FloatingPieces = append(result.FloatingPieces, rundir.FloatingPiece{Elements: len(piece), FirstElement: slices.Min(piece)})
		floating += len(piece)
	}
	if floating > 0 {
		result.Warnings = append(result.Warnings, fmt.Sprintf(
			"%d solid element(s) in %d piece(s) float, with no path to a support", floating, len(result.FloatingPieces)))
	}
	if first := slices.IndexFunc(e.history, func(s table.Step) bool { return s.Broken }); first >= 0 {
		outcome := "the result is an intact design"
		if step.Broken {
			outcome = "the result does not carry its loads"
		}
		result.Warnings = append(result.Warnings, fmt.Sprintf("the load path first broke at iteration %d; %s", first, outcome))
	}
	if stop != update.Converged && stop != stoppedByProgram {
		result.Warnings = append(result.Warnings, stop.Explain())
	}
	return result
}

// warnIfBroken speaks up when the latest row is the first with a broken load path.
func (e *engine) warnIfBroken(step table.Step) {
	if step.Broken && slices.IndexFunc(e.history, func(s table.Step) bool { return s.Broken }) == step.Iteration {
		e.logf("warning: the load path is broken at iteration %d, where the compliance is %.6g", step.Iteration, step.Compliance)
	}
}
