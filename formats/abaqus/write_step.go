package abaqus

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/table"
	"fvsa/internal/dofmap"
	"fvsa/internal/meshdata"
)

func (w *writer) anyCase(has func(c *table.LoadCase) int) bool {
	return slices.ContainsFunc(w.mesh.Cases, func(c table.LoadCase) bool { return has(&c) > 0 })
}

func (w *writer) heated() bool {
	return w.anyCase(func(c *table.LoadCase) int { return len(c.Temperatures) })
}

// writeSupports writes those of every case. Shells are also kept in their plane.
func (w *writer) writeSupports(keyword string) {
	var lines []string
	for _, dof := range w.mesh.Supports {
		if tag, number := w.name(dof); w.isWritten(dof) {
			lines = append(lines, fmt.Sprintf("%d, %d, %[2]d", tag, number))
		}
	}
	flat := map[int32]bool{}
	for e, kept := range w.kept {
		for _, node := range w.mesh.Elements[e].Nodes {
			if kept && isShell(w.material(e)) && !flat[node] {
				flat[node], lines = true, append(lines, fmt.Sprintf("%d, 3, 3", w.nodeTags[node]))
			}
		}
	}
	if len(lines) > 0 || keyword != "*BOUNDARY" {
		w.line("%s", keyword)
	}
	for _, line := range lines {
		w.line("%s", line)
	}
}

// A massLoad is one gravity or one spin, on the elements of a set.
type massLoad struct {
	set  string
	load table.BodyLoad
}

// writeMassSets gives each case's distinct body loads their sets.
func (w *writer) writeMassSets() (byCase [][]massLoad) {
	byCase = make([][]massLoad, len(w.mesh.Cases))
	for c := range byCase {
		var members [][]int64
		index := map[table.BodyLoad]int{}
		for _, load := range w.mesh.Cases[c].BodyLoads {
			e := load.Element
			if load.Element = 0; !w.kept[e] {
				continue
			}
			i, known := index[load]
			if !known || members[i][len(members[i])-1] == w.elementTags[e] { // a set counts an element once
				i, index[load], members = len(members), len(members), append(members, nil)
				byCase[c] = append(byCase[c], massLoad{fmt.Sprintf("FVSA_MASS_%d_%d", c+1, i+1), load})
			}
			members[i] = append(members[i], w.elementTags[e])
		}
		for i, tags := range members {
			w.line("*ELSET, ELSET=%s", byCase[c][i].set)
			for _, tag := range tags {
				w.line("%d", tag)
			}
		}
	}
	return byCase
}

func (w *writer) writeSteps() {
	procedure, nodal, inner := "*STATIC", "U", "S"
	if w.conducts() {
		procedure, nodal, inner = "*HEAT TRANSFER, STEADY STATE\n1., 1.", "NT", "HFL"
	}
	massLoads := w.writeMassSets()
	if w.conducts() || w.heated() { // CalculiX insists, even for a steady state
		w.line("*INITIAL CONDITIONS, TYPE=TEMPERATURE\nALL_NODES, 0.")
	}
	w.writeSupports("*BOUNDARY")
	names := safeNames(len(w.mesh.Cases), "Case", func(i int) string { return w.mesh.Cases[i].Name })
	for i := range w.mesh.Cases {
		c := &w.mesh.Cases[i]
		if meshdata.Vibrates(w.mesh) && !meshdata.IsDriven(w.mesh, c) {
			continue
		}
		w.line("** This load case has the weight %s", numbers(c.Weight))
		w.line("*STEP, NAME=%s\n%s", names[i], procedure)
		w.writeOwnSupports(c)
		w.writeNodalLoads(c)
		w.writeMassLoads(massLoads[i])
		w.writeTemperatures(c)
		w.writeFilms(c)
		w.line("*NODE PRINT, NSET=ALL_NODES\n%s\n*NODE FILE\n%[1]s\n*EL FILE\n%s\n*END STEP", nodal, inner)
	}
	if meshdata.Vibrates(w.mesh) {
		w.writeModalStep()
	}
}

func (w *writer) writeOwnSupports(c *table.LoadCase) {
	if !w.anyCase(func(c *table.LoadCase) int { return len(c.Constraints) }) {
		return
	}
	w.writeSupports("*BOUNDARY, OP=NEW")
	for _, own := range c.Constraints {
		if dof := w.heldDof(own); w.isWritten(dof) {
			if len(own.Terms) == 1 {
				own.Value /= own.Terms[0].Coefficient
			}
			tag, number := w.name(dof)
			w.line("%d, %d, %[2]d, %s", tag, number, numbers(own.Value))
		}
	}
}

// writeNodalLoads hands a load on a node that is left out to whatever that node follows.
func (w *writer) writeNodalLoads(c *table.LoadCase) {
	w.line("%s, OP=NEW", map[bool]string{false: "*CLOAD", true: "*CFLUX"}[w.conducts()])
	f := make([]float64, dofmap.Size(w.mesh)+len(w.slanted))
	for _, load := range c.Loads {
		f[load.Dof] = load.Value
	}
	w.absent.Restrict(f)
	lost := 0
	for dof, value := range f {
		if value != 0 && w.isWritten(int32(dof)) {
			tag, number := w.name(int32(dof))
			w.line("%d, %d, %s", tag, number, numbers(value))
		} else if value != 0 {
			lost++
		}
	}
	if lost > 0 {
		w.note("nodal loads left out of the case %q, as no supported solid lies under them: %d of %d",
			c.Name, lost, len(c.Loads))
	}
}

func (w *writer) writeMassLoads(loads []massLoad) {
	if w.anyCase(func(c *table.LoadCase) int { return len(c.BodyLoads) }) {
		w.line("*DLOAD, OP=NEW")
	}
	for _, m := range loads {
		if g := toVector(m.load.Gravity); g != (vector{}) {
			direction := toArray(r3.Unit(g))
			w.line("%s, GRAV, %s, %s", m.set, numbers(r3.Norm(g)), numbers(direction[:]...))
		}
		if l := m.load; l.Spin != 0 {
			w.line("%s, CENTRIF, %s", m.set, numbers(slices.Concat([]float64{l.Spin}, l.Origin[:], l.Axis[:])...))
		}
	}
}

func (w *writer) writeTemperatures(c *table.LoadCase) {
	if w.heated() {
		w.line("*TEMPERATURE, OP=NEW")
	}
	for _, t := range c.Temperatures {
		if w.present[t.Node] {
			w.line("%d, %s", w.nodeTags[t.Node], numbers(t.Rise))
		}
	}
}

func (w *writer) writeFilms(c *table.LoadCase) {
	if w.anyCase(func(c *table.LoadCase) int { return len(c.Films) }) {
		w.line("*FILM, OP=NEW")
	}
	for _, f := range c.Films {
		if w.kept[f.Element] {
			w.line("%d, F%d, %s", w.elementTags[f.Element], w.sideNumber(int(f.Element), f.Side), numbers(f.Sink, f.Coefficient))
		}
	}
}
