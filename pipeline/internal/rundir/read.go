package rundir

import (
	"errors"
	"io/fs"

	"fvsa/formats/table"
)

// Topology reads an iteration's design.
func (d *Dir) Topology(iteration int) (*table.Topology, error) {
	return decode(d, Topology.At(iteration), (*table.Codec).DecodeTopology)
}

// Displacement reads an iteration's solution.
func (d *Dir) Displacement(iteration int) (*table.Displacement, error) {
	return decode(d, Displacement.At(iteration), (*table.Codec).DecodeDisplacement)
}

// Sensitivity reads an iteration's α.
func (d *Dir) Sensitivity(iteration int) (*table.Sensitivity, error) {
	return decode(d, Sensitivity.At(iteration), (*table.Codec).DecodeSensitivity)
}

// Filtered reads an iteration's α after the filter and momentum.
func (d *Dir) Filtered(iteration int) (*table.Filtered, error) {
	return decode(d, Filtered.At(iteration), (*table.Codec).DecodeFiltered)
}

// Step reads an iteration's row of the history.
func (d *Dir) Step(iteration int) (table.Step, error) {
	return decode(d, Step.At(iteration), (*table.Codec).DecodeStep)
}

// StoredHistory reads the history's own file, which lags behind a running run.
func (d *Dir) StoredHistory() ([]table.Step, error) {
	return decode(d, File{Table: History}, func(c *table.Codec, f *table.File, _ int) ([]table.Step, error) {
		return c.DecodeHistory(f)
	})
}

// Best reads the design that a finished run returned.
func (d *Dir) Best() (*table.Topology, error) {
	return decode(d, File{Table: Best}, func(c *table.Codec, f *table.File, _ int) (*table.Topology, error) {
		return c.DecodeBest(f)
	})
}

// History has a row for every finished iteration, and may be empty.
func (d *Dir) History() ([]table.Step, error) {
	if _, err := d.Mesh(); err != nil {
		return nil, err
	}
	rows, _ := d.StoredHistory() // a short cut: the steps hold the same rows
	for {
		step, err := d.Step(len(rows))
		if errors.Is(err, fs.ErrNotExist) {
			return rows, nil
		} else if err != nil {
			return nil, err
		}
		rows = append(rows, step)
	}
}

// Design is the iteration whose design stands for a history that is not empty:
// the best at the target volume or, while there is none, the last.
func Design(history []table.Step) int {
	if best := history[len(history)-1].Best; best >= 0 {
		return best
	}
	return len(history) - 1
}

func decode[T any](d *Dir, f File, as func(*table.Codec, *table.File, int) (T, error)) (none T, err error) {
	codec, err := d.Codec()
	if err != nil {
		return none, err
	}
	file, err := d.Read(f)
	if errors.Is(err, fs.ErrNotExist) {
		return none, d.Missing(f)
	} else if err != nil {
		return none, err
	}
	return as(codec, file, f.Iteration)
}

// Missing is the error for a table that is not there.
func (d *Dir) Missing(f File) error {
	if last := d.Last(Topology); last >= 0 && (f.Iteration < 0 || f.Iteration > last) {
		return absent("%s has no iteration %d; it has 0 to %d", d.Path, f.Iteration, last)
	}
	return absent("%s does not exist; to compute what is missing: fvsa resume %s", d.PathOf(f), Quote(d.Path))
}
