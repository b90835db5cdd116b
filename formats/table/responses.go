package table

import (
	"fmt"
	"io"
	"slices"

	"fvsa/internal/meshdata"
)

// Responses holds what one design reaches, for each row of mesh/responses.
type Responses struct {
	Iteration int
	Rows      []ResponseValue
}

// ResponseValue is a row of the responses table.
type ResponseValue struct {
	Value float64 // the true peak, or the first frequency
	// Utilisation is the share of its limit that the value takes up, so that it is
	// met up to 1. It is 0 for a response that has no limit.
	Utilisation float64
	// Smooth is the norm that stands for the peak in the sensitivities, which are those
	// of Σ Weight · log Smooth. For a frequency it is a norm of the periods.
	Smooth, Weight float64
	// Case and Place say where the peak is. Place is an element for a stress, and
	// otherwise a node. Both are −1 if there is no such thing.
	Case, Place int32
}

// Frequencies are the lowest natural ones, ascending, in cycles per unit time.
type Frequencies struct {
	Iteration int
	Value     []float64
}

// Modes holds the shape of each of the Frequencies, scaled so that φᵀMφ = 1.
type Modes struct {
	Iteration int
	Value     [][]float64 // by mode, then by dof
}

// EncodeResponses writes the values of the responses.
func (c *Codec) EncodeResponses(w io.Writer, r *Responses, notes Notes) error {
	return c.encode(w, responseValuesTable, "solve", notes,
		iterationColumn(r.Iteration, len(r.Rows)), column("response", sequence(len(r.Rows))),
		field("kind", c.mesh.Responses, func(r *Response) string { return r.Kind }),
		field("value", r.Rows, func(v *ResponseValue) float64 { return v.Value }),
		field("utilisation", r.Rows, func(v *ResponseValue) float64 { return v.Utilisation }),
		field("smooth", r.Rows, func(v *ResponseValue) float64 { return v.Smooth }),
		field("weight", r.Rows, func(v *ResponseValue) float64 { return v.Weight }),
		field("load_case", r.Rows, func(v *ResponseValue) int32 { return v.Case }),
		field("place", r.Rows, func(v *ResponseValue) int32 { return v.Place }))
}

// DecodeResponses reads them as those of the given iteration.
func (c *Codec) DecodeResponses(f *File, iteration int) (*Responses, error) {
	r, out := c.reader(f, responseValuesTable), &Responses{Iteration: iteration}
	r.sortBy("response", len(c.mesh.Responses))
	values, shares, smooth, weights := r.floats("value"), r.floats("utilisation"), r.floats("smooth"), r.floats("weight")
	cases := r.ints("load_case")
	for i, place := range r.ints("place") {
		if r.err != nil {
			break
		}
		if place >= 0 && (int(place) >= placeCount(c.mesh, i) || cases[i] < 0 || int(cases[i]) >= len(c.mesh.Cases)) {
			r.fail("response %d has its peak at %d in load case %d, and the mesh has no such thing", i, place, cases[i])
		}
		out.Rows = append(out.Rows, ResponseValue{values[i], shares[i], smooth[i], weights[i], cases[i], place})
	}
	return result(r, out)
}

// EncodeAdjoint writes the adjoint solution of every load case, laid out as the displacements are.
func (c *Codec) EncodeAdjoint(w io.Writer, u *Displacement, notes Notes) error {
	return c.encodeByCase(w, adjointTable, u, notes)
}

// DecodeAdjoint reads it as that of the given iteration.
func (c *Codec) DecodeAdjoint(f *File, iteration int) (*Displacement, error) {
	return c.decodeByCase(f, adjointTable, iteration)
}

// modeNumbers count from 1, as engineers do. Each is repeated for so many rows.
func modeNumbers(modes, rows int) []int32 {
	numbers := make([]int32, modes*rows)
	for i := range numbers {
		numbers[i] = int32(i/rows + 1)
	}
	return numbers
}

// modeIDs reads the numbers of so many modes as ids from 0.
func (r *reader) modeIDs(modes int) []int32 {
	ids := slices.Clone(r.ints("mode"))
	for i := range ids {
		if ids[i]--; ids[i] < 0 || int(ids[i]) >= modes {
			r.fail("has mode %d, but its modes run from 1 to %d", ids[i]+1, modes)
			return nil
		}
	}
	return ids
}

// EncodeFrequencies writes the natural frequencies.
func (c *Codec) EncodeFrequencies(w io.Writer, f *Frequencies, notes Notes) error {
	return c.encode(w, frequenciesTable, "solve", notes, iterationColumn(f.Iteration, len(f.Value)),
		column("mode", modeNumbers(len(f.Value), 1)), column("frequency", f.Value))
}

// DecodeFrequencies reads them as those of the given iteration.
func (c *Codec) DecodeFrequencies(f *File, iteration int) (*Frequencies, error) {
	r := c.reader(f, frequenciesTable)
	r.sort(r.modeIDs(f.Rows), f.Rows, func(id int) string { return fmt.Sprint("mode ", id+1) })
	values := r.floats("frequency")
	if len(values) == 0 || values[0] <= 0 || !slices.IsSorted(values) {
		r.fail("needs at least one frequency, and they must be positive and ascending")
	}
	return result(r, &Frequencies{iteration, values})
}

// EncodeModes writes every dof of every mode.
func (c *Codec) EncodeModes(w io.Writer, m *Modes, notes Notes) error {
	values, dofs := slices.Concat(m.Value...), c.mesh.Dofs()
	return c.encode(w, modesTable, "solve", notes, iterationColumn(m.Iteration, len(values)),
		column("mode", modeNumbers(len(m.Value), dofs)), column("dof", slices.Repeat(sequence(dofs), len(m.Value))),
		column("value", values))
}

// DecodeModes reads them as those of the given iteration.
func (c *Codec) DecodeModes(f *File, iteration int) (*Modes, error) {
	r, dofs := c.reader(f, modesTable), c.mesh.Dofs()
	modes := max(1, (f.Rows+dofs-1)/dofs)
	ids := slices.Clone(r.ids("dof", dofs))
	for row, mode := range r.modeIDs(modes) {
		ids[row] += mode * int32(dofs)
	}
	r.sort(ids, modes*dofs, func(id int) string { return fmt.Sprintf("dof %d of mode %d", id%dofs, id/dofs+1) })
	return result(r, &Modes{iteration, slices.Collect(slices.Chunk(r.floats("value"), dofs))})
}

// multiplierColumn names that of a limit by its number among the responses.
func multiplierColumn(limit int) string { return fmt.Sprint("multiplier_", limit+1) }

// steering reads the columns of a topology that the objective and the limits steer.
func (r *reader) steering(t *Topology, m *Mesh) {
	if t.Exponent = r.constant("exponent"); t.Exponent != 0 && (t.Exponent < 2 || t.Exponent > 200) {
		r.fail("has the exponent %g: give one from 2 to 200, or none", t.Exponent)
	}
	t.ComplianceWeight = r.constant("compliance_weight")
	for i := range meshdata.LimitCount(m) {
		t.Multipliers = append(t.Multipliers, r.constant(multiplierColumn(i)))
	}
	if !slices.ContainsFunc(t.Multipliers, func(multiplier float64) bool { return multiplier != 0 }) {
		t.Multipliers = nil
	} else if slices.Min(t.Multipliers) <= 0 {
		r.fail("needs a positive multiplier for each of the %d limits, or none at all", len(t.Multipliers))
	}
}
