// Package rundir knows the layout of a run directory, and reads and writes its
// files.
package rundir

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"fvsa/formats/table"
)

// The files of a run that are not tables, relative to its directory.
const (
	ProblemFile  = "problem.toml"
	ResultFile   = "result.json"
	PictureFile  = "best.png"
	WarningsFile = "mesh/warnings.txt"
)

// Table is the name of a table's file, without folder or extension.
type Table string

// The tables outside mesh/.
const (
	Topology     Table = "topology"
	Stiffness    Table = "stiffness"
	Reference    Table = "reference_motion"
	Displacement Table = "displacement"
	Inverse      Table = "inverse"
	Sensitivity  Table = "sensitivity"
	Filtered     Table = "filtered"
	Step         Table = "step"
	History      Table = "history"
	Best         Table = "best"

	Responses   Table = "response_values"
	Adjoint     Table = "adjoint"
	Frequencies Table = "frequencies"
	Modes       Table = "modes"

	FinalDisplacement Table = "final/displacement"
	FinalStress       Table = "final/stress"
	FinalReaction     Table = "final/reaction"
)

// FinalTables describe the design that a run returns.
var FinalTables = []Table{FinalDisplacement, FinalStress, FinalReaction}

// IterationTables are the tables of one iteration, in the order they are made.
var IterationTables = []Table{
	Topology, Stiffness, Reference, Frequencies, Modes, Responses, Adjoint, Displacement,
	Inverse, Sensitivity, Filtered, Step,
}

// IsMatrix reports whether keep = "vectors" leaves the table out.
func (t Table) IsMatrix() bool { return t == Stiffness || t == Inverse }

// File is one table of a run.
type File struct {
	Table     Table
	Iteration int // 0 for a table that belongs to none
}

// At is the table's file in the given iteration.
func (t Table) At(iteration int) File { return File{t, iteration} }

// MeshFiles lists some tables under mesh/.
func MeshFiles(names ...string) (files []File) {
	for _, name := range names {
		files = append(files, File{Table: Table(name)})
	}
	return files
}

// Number is an iteration as the name of its folder has it.
func Number(iteration int) string { return fmt.Sprintf("%04d", iteration) }

// Join is the path of a file given relative to the directory.
func (d *Dir) Join(name string) string { return filepath.Join(d.Path, filepath.FromSlash(name)) }

func (d *Dir) iterationFolder(iteration int) string { return d.Join("iter/" + Number(iteration)) }

// stem is a table's path without the extension.
func (d *Dir) stem(f File) string {
	switch {
	case f.Table == History || f.Table == Best || slices.Contains(FinalTables, f.Table):
		return d.Join(string(f.Table))
	case slices.Contains(IterationTables, f.Table):
		return filepath.Join(d.iterationFolder(f.Iteration), string(f.Table))
	}
	return filepath.Join(d.meshFolder, string(f.Table))
}

// PathOf is where the run writes a table.
func (d *Dir) PathOf(f File) string { return d.stem(f) + "." + d.Problem.Output.Format }

// spellings lists the paths at which a table is recognised.
func (d *Dir) spellings(f File) []string {
	return []string{d.stem(f) + "." + string(table.Parquet), d.stem(f) + "." + string(table.Arrow)}
}

// Find is PathOf, unless the table exists only under the other format's extension.
func (d *Dir) Find(f File) (path string, exists bool) {
	for _, path := range append([]string{d.PathOf(f)}, d.spellings(f)...) {
		if Exists(path) {
			return path, true
		}
	}
	return d.PathOf(f), false
}

// Has reports whether a table exists.
func (d *Dir) Has(f File) bool {
	_, exists := d.Find(f)
	return exists
}

// Exists reports whether there is a file or folder at path.
func Exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// Iterations lists, in ascending order, the iterations that have a folder.
func (d *Dir) Iterations() (numbers []int) {
	entries, _ := os.ReadDir(d.Join("iter")) // none is as good as empty
	for _, entry := range entries {
		if n, err := strconv.Atoi(entry.Name()); err == nil && n >= 0 && Number(n) == entry.Name() {
			numbers = append(numbers, n)
		}
	}
	slices.Sort(numbers)
	return numbers
}

// Size is the bytes in all the directory's files.
func (d *Dir) Size() (total uint64) {
	_ = fs.WalkDir(os.DirFS(d.Path), ".", func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() {
			if info, err := entry.Info(); err == nil { // a running run renames files
				total += uint64(info.Size())
			}
		}
		return nil
	})
	return total
}

// Last is the highest iteration that has the given table, or −1.
func (d *Dir) Last(t Table) int {
	for _, n := range slices.Backward(d.Iterations()) {
		if d.Has(t.At(n)) {
			return n
		}
	}
	return -1
}
