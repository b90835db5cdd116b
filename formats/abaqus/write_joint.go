package abaqus

import (
	"fmt"
	"slices"
	"strings"

	"fvsa/formats/table"
	"fvsa/internal/dofmap"
)

// equations are the constraints as a deck can state them. Each reference, and
// each slanted support, is a dof of a node of its own.
type equations struct {
	solved  *dofmap.Elimination // no dependent dof is held in any case
	absent  *dofmap.Elimination // of the dofs that no written element has
	slanted map[string]int32    // the dof that measures each slanted direction
	extra   []table.Reference   // by dof after the nodes', with the tags and axes that are written
	used    map[int32]bool      // the dofs in the equations
}

// planEquations keeps what the constraints ask of the elements that are written.
func (w *writer) planEquations() {
	mesh, held := w.mesh, map[int32]bool{}
	w.slanted, w.used, w.extra = map[string]int32{}, map[int32]bool{}, slices.Clone(mesh.References)
	all := slices.Clone(mesh.Constraints)
	for c := range mesh.Cases {
		for _, own := range mesh.Cases[c].Constraints {
			if key := fmt.Sprint(own.Terms); len(own.Terms) > 1 && w.slanted[key] == 0 {
				w.slanted[key], w.extra = int32(mesh.Dofs()+len(w.extra)), append(w.extra, table.Reference{})
				measure := table.Term{Dof: w.slanted[key], Coefficient: -1}
				all = append(all, table.Constraint{Terms: append(slices.Clip(own.Terms), measure)})
			}
			held[w.heldDof(own)] = true
		}
	}
	all, w.absent = dofmap.Without(mesh.Supports, all, func(dof int32) bool { return !held[dof] && w.isAbsent(dof) })
	all, w.solved = dofmap.Without(nil, all, func(dof int32) bool { return !held[dof] })
	if len(all) > 0 && len(dofmap.Systems(mesh)) > 1 {
		w.note("constraints left out, as every dof in them has a support in some case: %d", len(all))
	}
	for _, dof := range w.solved.Dependents {
		w.used[dof] = true
		for _, t := range w.solved.Row(dof).Terms {
			w.used[t.Dof] = true
		}
	}
	w.numberExtraNodes()
}

func (w *writer) heldDof(c table.Constraint) int32 {
	if len(c.Terms) == 1 {
		return c.Terms[0].Dof
	}
	return w.slanted[fmt.Sprint(c.Terms)]
}

func (w *writer) isAbsent(dof int32) bool {
	return int(dof) < w.mesh.Dofs() && !w.present[int(dof)/w.mesh.DofsPerNode()]
}

// isWritten reports whether an element or an equation of the deck has a dof.
func (w *writer) isWritten(dof int32) bool {
	return w.used[dof] || int(dof) < w.mesh.Dofs() && !w.isAbsent(dof)
}

// numberExtraNodes keeps the tag of a reference's translations if it is free.
// Its rotations become the translations of one more node, as CalculiX has them.
func (w *writer) numberExtraNodes() {
	if len(w.extra) == 0 {
		return
	}
	taken, last := map[int64]bool{0: true}, slices.Max(w.nodeTags)
	for _, tag := range w.nodeTags {
		taken[tag] = true
	}
	for _, r := range w.extra {
		if r.Tag <= largestTag/2 {
			last = max(last, r.Tag)
		}
	}
	tags := map[table.Reference]int64{}
	for i, r := range w.extra {
		triple := table.Reference{Node: r.Node, Axis: r.Axis / 3}
		if tags[triple] == 0 || i >= len(w.mesh.References) {
			if tags[triple] = r.Tag; taken[r.Tag] || r.Tag < 0 || r.Tag > last {
				last++
				tags[triple] = last
			}
			taken[tags[triple]] = true
		}
		w.extra[i].Tag, w.extra[i].Axis = tags[triple], r.Axis%3
	}
}

// name gives a dof as a deck does: its node, and its number there.
func (w *writer) name(dof int32) (tag int64, number int) {
	width := w.mesh.DofsPerNode()
	if i := int(dof) - w.mesh.Dofs(); i >= 0 {
		tag, number = w.extra[i].Tag, w.extra[i].Axis+1
	} else {
		tag, number = w.nodeTags[int(dof)/width], int(dof)%width+1
	}
	if w.conducts() {
		number = temperatureDof
	}
	return tag, number
}

func (w *writer) writeEquations() {
	const termsPerLine = 3 // four of them can pass CalculiX's longest line
	for i, dof := range w.solved.Dependents {
		if i == 0 {
			w.line("*EQUATION")
		}
		var terms []string
		for _, t := range append([]table.Term{{Dof: dof, Coefficient: -1}}, w.solved.Row(dof).Terms...) {
			tag, number := w.name(t.Dof)
			terms = append(terms, fmt.Sprintf("%d, %d, %s", tag, number, numbers(-t.Coefficient)))
		}
		w.line("%d", len(terms))
		for line := range slices.Chunk(terms, termsPerLine) {
			w.line("%s", strings.Join(line, ", "))
		}
	}
}
