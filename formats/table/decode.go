package table

import (
	"fmt"
	"slices"
)

// elementReader starts on a table that has a row for each element.
func (c *Codec) elementReader(f *File, tables ...string) *reader {
	r := c.reader(f, tables...)
	if !f.Sealed {
		r.iteration()
	}
	if !f.frame.Holds("element", c.elements()) {
		r.sortBy("element", len(c.mesh.Elements))
	}
	return r
}

// hasAddedColumns reports whether the columns that came with version 2 count. In
// a user's table for a run of version 1, such names are the user's own.
func (c *Codec) hasAddedColumns(f *File) bool { return f.Sealed || c.version > Version }

// DecodeSensitivity reads sensitivities as those of the given iteration.
func (c *Codec) DecodeSensitivity(f *File, iteration int) (*Sensitivity, error) {
	r := c.elementReader(f, sensitivityTable)
	s := &Sensitivity{Iteration: iteration, Alpha: r.floats("alpha"), Connective: optional(r, r.bools, "connective")}
	if has := f.frame.Has; has("energy") && has("norm_a") && has("norm_b") && has("error_bound") {
		s.Diagnostics = &Diagnostics{r.unbounded("energy"), r.unbounded("norm_a"), r.unbounded("norm_b"),
			r.unbounded("error_bound")}
	}
	return result(r, s)
}

// DecodeFiltered reads filtered sensitivities as those of the given iteration.
func (c *Codec) DecodeFiltered(f *File, iteration int) (*Filtered, error) {
	r := c.elementReader(f, filteredTable)
	return result(r, &Filtered{Iteration: iteration, Filtered: r.floats("filtered"), Alpha: r.floats("alpha")})
}

// DecodeDisplacement reads displacements as those of the given iteration.
func (c *Codec) DecodeDisplacement(f *File, iteration int) (*Displacement, error) {
	return c.decodeByCase(f, displacementTable, iteration)
}

func (c *Codec) decodeByCase(f *File, table string, iteration int) (*Displacement, error) {
	r := c.reader(f, table)
	dofs, cases := c.mesh.Dofs(), len(c.mesh.Cases)
	if !f.Sealed {
		r.iteration()
	}
	if ours := c.dofs(); !f.frame.Holds("load_case", ours[0]) || !f.frame.Holds("dof", ours[1]) {
		ids := slices.Clone(r.ids("dof", dofs))
		if cases > 1 || f.frame.Has("load_case") {
			for row, loadCase := range r.ids("load_case", cases) {
				ids[row] += loadCase * int32(dofs)
			}
		}
		r.sort(ids, cases*dofs, func(id int) string { return fmt.Sprintf("dof %d of load case %d", id%dofs, id/dofs) })
	}
	return result(r, &Displacement{Iteration: iteration, Value: slices.Collect(slices.Chunk(r.floats("value"), dofs))})
}

// DecodeStiffness reads a stiffness matrix, which must have exactly the entries of p.
func (c *Codec) DecodeStiffness(f *File, p *Pattern) (*Matrix, error) {
	return c.matrix(c.reader(f, stiffnessTable), p)
}

// DecodeInverse reads a selective inverse, which must have exactly the entries of p.
func (c *Codec) DecodeInverse(f *File, p *Pattern) (*Matrix, error) {
	return c.matrix(c.reader(f, inverseTable), p)
}

func (c *Codec) matrix(r *reader, p *Pattern) (*Matrix, error) {
	if ours := c.entriesOf(p); !r.file.Holds("row", ours[0]) || !r.file.Holds("col", ours[1]) {
		if rows, cols := r.ints("row"), r.ints("col"); !slices.Equal(rows, p.Row) || !slices.Equal(cols, p.Col) {
			describe := func(id int) string { return fmt.Sprintf("entry (%d, %d)", p.Row[id], p.Col[id]) }
			r.sort(r.entries(p, rows, cols), len(p.Row), describe)
		}
	}
	return result(r, &Matrix{Pattern: p, Value: r.floats("value")})
}

// entries finds the place in p of each of the file's entries.
func (r *reader) entries(p *Pattern, rows, cols []int32) []int32 {
	ids := make([]int32, len(cols))
	for i, col := range cols {
		lo, _ := slices.BinarySearch(p.Row, rows[i])
		for lo < len(p.Row) && p.Row[lo] == rows[i] && p.Col[lo] < col {
			lo++
		}
		if lo == len(p.Row) || p.Row[lo] != rows[i] || p.Col[lo] != col {
			r.fail("has the entry (%d, %d), which this mesh's matrix lacks: "+
				"give the lower triangle (row ≥ col) on the free dofs of this mesh", rows[i], col)
			return nil
		}
		ids[i] = int32(lo)
	}
	return ids
}
