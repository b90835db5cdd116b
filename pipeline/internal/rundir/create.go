package rundir

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fvsa/internal/fault"
)

// pendingFile is problem.toml until the inputs are in place. It marks what a
// killed Create leaves as ours to overwrite.
const pendingFile = ".problem.pending"

// Claim makes the directory of a new run and locks it. It refuses one that
// holds anything of value, save a run when that may be replaced.
func Claim(path string, replaceRun bool) (*Lock, error) {
	if err := checkVacant(path, replaceRun); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(path, 0o777); err != nil {
		return nil, err
	}
	lock, err := LockAlone(path)
	if err != nil {
		return nil, err
	}
	if err := checkVacant(path, replaceRun); err != nil { // a rival may have come and gone
		lock.Release()
		return nil, err
	}
	return lock, nil
}

func checkVacant(path string, replaceRun bool) error {
	d := at(path)
	entries, err := os.ReadDir(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return fault.Input("cannot use %s for a run: %w; choose another --out", path, err)
	}
	isRun := d.isRun()
	switch {
	case isRun && replaceRun:
		return d.checkVersion()
	case isRun && d.Busy():
		return inUse(path)
	case isRun:
		return fault.Input("%s already holds a run; continue it with 'fvsa resume %s', or choose another --out",
			path, Quote(path))
	}
	for _, entry := range entries {
		name := entry.Name()
		if !strings.HasPrefix(name, ".") && (name != "input" && name != "mesh" || !Exists(d.Join(pendingFile))) {
			return fault.Input("%s is not empty, as it holds %s; give --out a new or empty directory", path, name)
		}
	}
	return nil
}

// isRun tells a run from a folder with a problem.toml of the user's own.
func (d *Dir) isRun() bool {
	return slices.ContainsFunc(d.spellings(File{Table: "nodes"}), Exists) && Exists(d.Join("iter")) ||
		Exists(d.Join(lockFile)) && Exists(d.Join(ProblemFile))
}

// IsProblemOfRun reports whether a file is the problem.toml of a run directory.
func IsProblemOfRun(path string) bool {
	return filepath.Base(path) == ProblemFile && at(filepath.Dir(path)).isRun()
}

// Create writes the files that cannot be computed again: the copies of the
// problem's inputs and then, to make the directory a run, problem.toml.
func (d *Dir) Create(inputs map[string][]byte) error {
	if err := WriteBytes(d.Join(pendingFile), d.Problem.TOML()); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(inputs)) {
		if err := WriteBytes(d.Join(name), inputs[name]); err != nil {
			return err
		}
	}
	if err := os.Rename(d.Join(pendingFile), d.Join(ProblemFile)); err != nil {
		return err
	}
	syncDirectory(d.Path)
	syncDirectory(filepath.Dir(filepath.Clean(d.Path)))
	return nil
}
