package engine

import (
	"bytes"
	"encoding/json"
	"image/png"
	"io"
	"os"

	"fvsa/formats/picture"
	"fvsa/formats/table"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/verdict"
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
	result, err := verdict.Summarise(e.dir, e.mesh, e.history, design.Solid, stop)
	if err != nil {
		return nil, err
	}
	if !e.unswapped {
		result.Warnings = append(result.Warnings, e.swapWarnings()...)
	}
	tables, err := e.analyse(design, result)
	if err != nil {
		return nil, err
	}
	for _, file := range append(tables, e.finalFiles(design, result)...) {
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

// warnIfBroken speaks up when the latest row is the first with a broken load path.
func (e *engine) warnIfBroken(step table.Step) {
	if step.Broken && verdict.FirstBreak(e.history) == step.Iteration {
		e.logf("warning: the load path is broken at iteration %d, where the compliance is %.6g",
			step.Iteration, step.Compliance)
	}
}
