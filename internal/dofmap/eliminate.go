package dofmap

import (
	"math"
	"slices"

	"fvsa/internal/meshdata"
)

type (
	constraint = meshdata.Constraint
	term       = meshdata.Term
)

// Row gives a dependent dof: the sum of its terms, plus its value.
type Row struct {
	Terms []term
	Value float64
}

// cancelled is the share of its largest part under which a sum is only rounding.
const cancelled = 1e-10

// Elimination is Gauss-Jordan elimination on sparse constraints. No row ever
// has a term on a dependent dof.
type Elimination struct {
	Dependents []int32 // in the order of elimination

	supports []int32 // ascending; they are zero, and drop out
	rows     map[int32]*Row
	users    map[int32][]int32 // the dependents whose rows have had each dof
}

func newElimination(supports []int32) *Elimination {
	return &Elimination{supports: supports, rows: map[int32]*Row{}, users: map[int32][]int32{}}
}

// Row is nil unless the dof is dependent.
func (e *Elimination) Row(dof int32) *Row { return e.rows[dof] }

// substitute rewrites a sum of terms and a value in independent dofs.
func (e *Elimination) substitute(r Row) Row {
	out, valueSize := Row{Value: r.Value}, math.Abs(r.Value)
	var sizes []float64
	place := make(map[int32]int, len(r.Terms))
	add := func(dof int32, coefficient float64) {
		i, known := place[dof]
		if !known {
			i, place[dof] = len(sizes), len(sizes)
			out.Terms, sizes = append(out.Terms, term{Dof: dof}), append(sizes, 0)
		}
		out.Terms[i].Coefficient += coefficient
		sizes[i] = max(sizes[i], math.Abs(coefficient))
	}
	for _, t := range r.Terms {
		if row := e.rows[t.Dof]; row != nil {
			for _, inner := range row.Terms {
				add(inner.Dof, t.Coefficient*inner.Coefficient)
			}
			out.Value, valueSize = out.Value+t.Coefficient*row.Value, max(valueSize, math.Abs(t.Coefficient*row.Value))
		} else if _, zero := slices.BinarySearch(e.supports, t.Dof); !zero {
			add(t.Dof, t.Coefficient)
		}
	}
	// A term may be rounding alone, handed on from an earlier row.
	var largest float64
	for _, size := range sizes {
		largest = max(largest, size)
	}
	out.Terms = slices.DeleteFunc(out.Terms, func(t term) bool {
		return math.Abs(t.Coefficient) <= max(cancelled*sizes[place[t.Dof]], 1e-14*largest)
	})
	if math.Abs(out.Value) <= cancelled*valueSize {
		out.Value = 0
	}
	return out
}

// residual is a constraint's left side less its right, in independent dofs.
func (e *Elimination) residual(c constraint) Row { return e.substitute(Row{c.Terms, -c.Value}) }

// pivot solves "r is zero" for the dof of one of its terms.
func (e *Elimination) pivot(r Row, i int) {
	dof, scale := r.Terms[i].Dof, -1/r.Terms[i].Coefficient
	row := &Row{slices.Delete(r.Terms, i, i+1), scale * r.Value}
	for j := range row.Terms {
		row.Terms[j].Coefficient *= scale
	}
	e.rows[dof], e.Dependents = row, append(e.Dependents, dof)
	users := append(slices.Compact(slices.Sorted(slices.Values(e.users[dof]))), dof)
	delete(e.users, dof)
	for _, user := range users {
		if user != dof {
			*e.rows[user] = e.substitute(*e.rows[user])
		}
		for _, t := range row.Terms {
			e.users[t.Dof] = append(e.users[t.Dof], user)
		}
	}
}

// choose finds the term to eliminate among those that qualify, or −1: the
// constraint's first if that is still there and not much smaller, and else the largest.
func choose(c constraint, r Row, qualifies func(dof int32) bool) int {
	best, most := -1, 0.0
	for i, t := range r.Terms {
		size := math.Abs(t.Coefficient)
		switch {
		case !qualifies(t.Dof):
		case t.Dof == c.Terms[0].Dof && size >= math.Abs(c.Terms[0].Coefficient)/2:
			return i
		case size > most:
			best, most = i, size
		}
	}
	return best
}

// add eliminates one more dof. It is false for a contradiction.
func (e *Elimination) add(c constraint) (consistent bool) {
	r := e.residual(c)
	if i := choose(c, r, func(int32) bool { return true }); i >= 0 {
		e.pivot(r, i)
		return true
	}
	return r.Value == 0
}

// Without lets the dofs that are gone take whatever values suit, and returns
// what the constraints then still ask of the others. The elimination has a row
// for each gone dof that the others determine.
func Without(supports []int32, constraints []constraint, gone func(dof int32) bool) ([]constraint, *Elimination) {
	var rest []constraint
	e := newElimination(supports)
	for _, c := range constraints {
		r := e.residual(c)
		if i := choose(c, r, gone); i >= 0 {
			e.pivot(r, i)
		} else if len(r.Terms) > 0 {
			rest = append(rest, constraint{Terms: r.Terms, Value: 0 - r.Value})
		}
	}
	return rest, e
}

// Restrict moves the forces on dependent dofs to those that they depend on: f becomes Tᵀf.
func (e *Elimination) Restrict(f []float64) {
	for _, dof := range e.Dependents {
		for _, t := range e.rows[dof].Terms {
			f[t.Dof] += t.Coefficient * f[dof]
		}
		f[dof] = 0
	}
}
