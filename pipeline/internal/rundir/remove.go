package rundir

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"fvsa/formats/table"
)

// These remove only files that a run names, so a user's notes and plots inside
// its directory are safe.

// Remove deletes a table, in either format, if it exists.
func (d *Dir) Remove(f File) error { return remove(d.spellings(f)...) }

// RemoveResult takes away the files that say the run has finished.
func (d *Dir) RemoveResult() error {
	err := errors.Join(remove(d.Join(ResultFile), d.Join(PictureFile)), d.Remove(File{Table: Best}))
	for _, t := range FinalTables {
		err = errors.Join(err, d.Remove(File{Table: t}))
	}
	_ = os.Remove(d.Join("final")) // fails if it holds files of the user's
	return err
}

// RemoveAfter deletes the iterations after the given one, last file first, so
// that an interruption leaves a shorter run and not one with gaps.
func (d *Dir) RemoveAfter(iteration int) error {
	for _, n := range slices.Backward(d.Iterations()) {
		if n <= iteration {
			break
		}
		for _, t := range slices.Backward(IterationTables) {
			if err := d.Remove(t.At(n)); err != nil {
				return err
			}
		}
		_ = os.Remove(d.iterationFolder(n)) // fails if it holds files of the user's
	}
	return nil
}

// RemoveComputed deletes all that follows from the problem and its inputs.
func (d *Dir) RemoveComputed() error {
	err := errors.Join(d.RemoveResult(), d.Remove(File{Table: History}), d.RemoveAfter(-1), remove(d.Join(WarningsFile)))
	for _, f := range MeshFiles(slices.Concat(table.MeshTables, table.OptionalMeshTables)...) {
		err = errors.Join(err, d.Remove(f))
	}
	return err
}

// RemoveLeftovers deletes the temporary files of a writer that was killed. The
// caller must hold the lock alone.
func (d *Dir) RemoveLeftovers() error {
	folders := []string{d.Path, d.Join("input"), d.Join("final"), d.meshFolder}
	for _, n := range d.Iterations() {
		folders = append(folders, d.iterationFolder(n))
	}
	return RemoveTemporaries(folders...)
}

// RemoveTemporaries deletes what a killed WriteFile left in the folders.
func RemoveTemporaries(folders ...string) error {
	var leftovers []string
	for _, folder := range folders {
		entries, _ := os.ReadDir(folder) // it need not exist
		for _, entry := range entries {
			if isTemporary(entry.Name()) {
				leftovers = append(leftovers, filepath.Join(folder, entry.Name()))
			}
		}
	}
	return remove(leftovers...)
}

func remove(paths ...string) error {
	for _, path := range paths {
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
