package table

import (
	"fmt"
	"slices"

	"fvsa/internal/frame"
)

// reader takes columns from a file, in id order. After its first error it
// returns nothing, so that a decoder can check once.
type reader struct {
	file *frame.File
	rows []int32 // the file's row for each id; nil if they are in order
	err  error
}

// newReader refuses a table that we wrote under another name than those given.
// The name in a file that we did not write may be a stale copy.
func newReader(f *File, tables ...string) *reader {
	r := &reader{file: f.frame}
	if f.Sealed && f.Table != "" && !slices.Contains(tables, f.Table) {
		r.fail("holds the table %s: give it the table %s", f.Table, tables[0])
	}
	return r
}

// reader also refuses a table of another mesh.
func (c *Codec) reader(f *File, tables ...string) *reader {
	r := newReader(f, tables...)
	if r.err == nil && f.Mesh != "" && f.Mesh != c.fingerprint() {
		r.err = anotherMesh(f.Name)
	}
	return r
}

func (r *reader) fail(format string, args ...any) {
	if r.err == nil {
		r.err = r.file.Errorf(format, args...)
	}
}

// result returns what was read, or nothing after an error.
func result[T any](r *reader, value T) (none T, err error) {
	if r.err != nil {
		return none, r.err
	}
	return value, nil
}

func (r *reader) floats(name string) []float64 { return read(r, name, (*frame.File).Floats) }
func (r *reader) bools(name string) []bool     { return read(r, name, (*frame.File).Bools) }
func (r *reader) strings(name string) []string { return read(r, name, (*frame.File).Strings) }
func (r *reader) ints(name string) []int32     { return read(r, name, frame.Ints[int32]) }

// unbounded reads numbers that may be infinite, as a bound may.
func (r *reader) unbounded(name string) []float64 { return read(r, name, (*frame.File).Numbers) }

func read[T any](r *reader, name string, decode func(*frame.File, string) ([]T, error)) (values []T) {
	if r.err != nil {
		return nil
	}
	if values, r.err = decode(r.file, name); r.err != nil {
		return nil
	}
	return arrange(values, r.rows)
}

// optional gives zero values for a column that the file lacks.
func optional[T any](r *reader, read func(string) []T, name string) []T {
	if r.err == nil && !r.file.Has(name) {
		return make([]T, r.file.Rows)
	}
	return read(name)
}

func arrange[T any](values []T, rows []int32) []T {
	if rows == nil {
		return values
	}
	sorted := make([]T, len(rows))
	for id, row := range rows {
		sorted[id] = values[row]
	}
	return sorted
}

// sortBy orders the rows by a column that must hold each of n ids once.
func (r *reader) sortBy(name string, n int) {
	r.sort(r.ids(name, n), n, func(id int) string { return fmt.Sprint(name, " ", id) })
}

// ids reads a column whose values must be from 0 to n − 1.
func (r *reader) ids(name string, n int) []int32 {
	ids := r.ints(name)
	if i := slices.IndexFunc(ids, func(id int32) bool { return id < 0 || int(id) >= n }); i >= 0 {
		r.fail("has %s %d, but the ids run from 0 to %d: count from 0, and use a table of this mesh", name, ids[i], n-1)
		return nil
	}
	return ids
}

// sort orders the rows by their ids, which are from 0 to n − 1.
func (r *reader) sort(ids []int32, n int, describe func(id int) string) {
	if r.err != nil {
		return
	}
	var err error
	if r.rows, err = rowsByID(ids, n, describe); err != nil {
		r.fail("%w", err)
	}
}

// rowsByID finds the row of each id. It returns nil if they are in order.
func rowsByID(ids []int32, n int, describe func(id int) string) ([]int32, error) {
	rows := slices.Repeat([]int32{-1}, n)
	for row, id := range ids {
		if rows[id] >= 0 {
			return nil, fmt.Errorf("repeats %s: keep one row for it", describe(int(id)))
		}
		rows[id] = int32(row)
	}
	if id := slices.Index(rows, -1); id >= 0 {
		return nil, fmt.Errorf("has %d rows where %d are needed, and %s is missing: add it, or use a table of this mesh",
			len(ids), n, describe(id))
	}
	if slices.IsSorted(ids) {
		return nil, nil
	}
	return rows, nil
}

// iteration reads the one value of the iteration column, or 0 if there is none.
func (r *reader) iteration() int {
	values := optional(r, r.ints, "iteration")
	if len(values) == 0 {
		return 0
	}
	if lo, hi := slices.Min(values), slices.Max(values); lo != hi {
		r.fail("mixes iterations %d to %d: keep the rows of one", lo, hi)
	}
	return int(values[0])
}
