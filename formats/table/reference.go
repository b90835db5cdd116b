package table

import (
	"fmt"
	"io"
	"slices"
)

func nameDof(dof int) string { return fmt.Sprint("dof ", dof) }

// EncodeReference writes the motions of the references in every load case.
func (c *Codec) EncodeReference(w io.Writer, u *Displacement, notes Notes) error {
	values, dofs := slices.Concat(u.Reference...), referenceDofs(c.mesh)
	cases := make([]int32, len(values))
	for i := range cases {
		cases[i] = int32(i / len(dofs))
	}
	return c.encode(w, referenceTable, "solve", notes, iterationColumn(u.Iteration, len(values)),
		column("load_case", cases), column("dof", slices.Repeat(dofs, len(u.Reference))), column("value", values))
}

// DecodeReference reads them into a Displacement that has no other values.
func (c *Codec) DecodeReference(f *File, iteration int) (*Displacement, error) {
	r, count := c.reader(f, referenceTable), len(c.mesh.References)
	if count == 0 {
		r.fail("is of no use, as this mesh has no references: remove it")
		return nil, r.err
	}
	ids := r.referenceIDs(c.mesh, count)
	for row, loadCase := range r.ids("load_case", len(c.mesh.Cases)) {
		ids[row] += loadCase * int32(count)
	}
	r.sort(ids, count*len(c.mesh.Cases), func(id int) string {
		return fmt.Sprintf("%s of load case %d", nameDof(c.mesh.Dofs()+id%count), id/count)
	})
	values := slices.Collect(slices.Chunk(r.floats("value"), count))
	return result(r, &Displacement{Iteration: iteration, Reference: values})
}
