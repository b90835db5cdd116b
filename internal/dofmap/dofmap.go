// Package dofmap turns supports and constraints into the map u = Tq + g, from
// the unknowns q of a load case to all its dofs. An unknown keeps the number of
// its dof, so both vectors have one layout and the map works in place.
package dofmap

import (
	"fmt"
	"slices"

	"fvsa/internal/meshdata"
)

// Map is u = Tq + g for one load case.
type Map struct {
	*Elimination
	Fixed []bool // by dof: it is no unknown, being held or dependent
}

// Size counts the dofs of the nodes and of the references.
func Size(mesh *meshdata.Mesh) int { return mesh.Dofs() + len(mesh.References) }

// Unknowns counts those of the first load case.
func Unknowns(mesh *meshdata.Mesh) int {
	if !meshdata.IsConstrained(mesh) {
		return Size(mesh) - len(mesh.Supports)
	}
	m, _ := New(mesh, &mesh.Cases[0])
	return Size(mesh) - len(mesh.Supports) - len(m.Dependents)
}

// Conflict is the error for supports and constraints that contradict each other.
type Conflict struct{ Dof int32 }

func (c *Conflict) Error() string {
	return fmt.Sprintf("dof %d is held at two different values", c.Dof)
}

// New eliminates a load case's own constraints, and then those of every case.
// Even with a *Conflict there is a map, in which the earlier constraint wins.
func New(mesh *meshdata.Mesh, loadCase *meshdata.LoadCase) (m *Map, err error) {
	m = &Map{Elimination: newElimination(mesh.Supports), Fixed: make([]bool, Size(mesh))}
	for _, c := range slices.Concat(loadCase.Constraints, mesh.Constraints) {
		if !m.add(c) && err == nil {
			err = &Conflict{c.Terms[0].Dof}
		}
	}
	m.stillIdleReferences(mesh)
	for _, dof := range slices.Concat(mesh.Supports, m.Dependents) {
		m.Fixed[dof] = true
	}
	return m, err
}

// stillIdleReferences holds the motions of references that move no node, such as
// the spin of a rigid line about itself. They would make the matrix singular.
func (m *Map) stillIdleReferences(mesh *meshdata.Mesh) {
	if len(mesh.References) == 0 {
		return
	}
	g := newGram(mesh)
	for _, dof := range m.Dependents {
		if dof < g.first {
			g.add(m.rows[dof].Terms)
		}
	}
	g.factorise()
	for i, row := range g.rows {
		if dof := g.first + int32(i); row[i] == 0 && m.rows[dof] == nil {
			m.add(constraint{Terms: []term{{Dof: dof, Coefficient: 1}}})
		}
	}
}

// Expand fills in the dependent dofs of u from its unknowns.
func (m *Map) Expand(u []float64) { m.expand(u, 1) }

// ExpandChange is Expand for a difference of two solutions, in which g cancels.
func (m *Map) ExpandChange(u []float64) { m.expand(u, 0) }

func (m *Map) expand(u []float64, shareOfValues float64) {
	for _, dof := range m.Dependents {
		row := m.rows[dof]
		u[dof] = shareOfValues*row.Value + 0 // never −0
		for _, t := range row.Terms {
			u[dof] += t.Coefficient * u[t.Dof]
		}
	}
}

// Systems groups the load cases that share a stiffness matrix: those whose
// constraints and films differ in nothing but values and sinks.
func Systems(mesh *meshdata.Mesh) (systems [][]int) {
	sameTerms := func(a, b constraint) bool { return slices.Equal(a.Terms, b.Terms) }
	sameFilm := func(a, b meshdata.Film) bool { b.Sink = a.Sink; return a == b }
	for c := range mesh.Cases {
		own := &mesh.Cases[c]
		s := slices.IndexFunc(systems, func(cases []int) bool {
			first := &mesh.Cases[cases[0]]
			return slices.EqualFunc(own.Constraints, first.Constraints, sameTerms) &&
				slices.EqualFunc(own.Films, first.Films, sameFilm)
		})
		if s < 0 {
			s, systems = len(systems), append(systems, nil)
		}
		systems[s] = append(systems[s], c)
	}
	return systems
}
