package abaqus

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/fault"
)

// Write saves the solid part of a design as a deck that Abaqus and CalculiX can
// solve, with one step for each load case. The notes tell the user what it had
// to leave out or change.
func Write(w io.Writer, mesh *table.Mesh, solid []bool) (notes []string, err error) {
	out := &writer{Writer: bufio.NewWriter(w), mesh: mesh}
	out.keepSupported(solid)
	if !slices.Contains(out.kept, true) {
		return nil, fault.Input("no solid element of this design reaches a support, so there is nothing to solve; " +
			"export another iteration")
	}
	out.nodeTags = out.number("node", len(mesh.Nodes), func(i int) int64 { return mesh.Nodes[i].Tag })
	out.elementTags = out.number("element", len(mesh.Elements), func(i int) int64 { return mesh.Elements[i].Tag })

	out.line("*HEADING")
	out.line("The solid part of a design by fvsa")
	out.writeNodes()
	out.writeBodies()
	out.writeSupports()
	out.writeSteps()
	return out.notes, out.Flush()
}

type writer struct {
	*bufio.Writer // keeps its first error for Flush
	mesh          *table.Mesh
	kept          []bool // by element
	present       []bool // by node

	nodeTags, elementTags []int64
	notes                 []string
}

func (w *writer) line(format string, args ...any) { fmt.Fprintf(w, format+"\n", args...) }

func (w *writer) note(format string, args ...any) {
	w.notes = append(w.notes, fmt.Sprintf(format, args...))
}

func (w *writer) conducts() bool { return w.mesh.DofsPerNode() == 1 }

// number keeps the mesh's own tags if a deck can hold them. A grid's count from
// 0, so they move up by one.
func (w *writer) number(noun string, count int, tagOf func(int) int64) []int64 {
	const largest = 999_999_999
	tags, ids := make([]int64, count), true
	for i := range tags {
		tags[i] = tagOf(i)
		ids = ids && tags[i] == int64(i)
	}
	if slices.Min(tags) >= 1 && slices.Max(tags) <= largest {
		return tags
	}
	if !ids {
		w.note("each %s is numbered by its id plus 1, as a deck's numbers must lie between 1 and %d", noun, largest)
	}
	for i := range tags {
		tags[i] = int64(i + 1)
	}
	return tags
}

func (w *writer) writeNodes() {
	w.line("*NODE, NSET=ALL_NODES")
	for i, node := range w.mesh.Nodes {
		if w.present[i] {
			w.line("%d, %s", w.nodeTags[i], numbers(node.Position[:w.mesh.Dimension()]...))
		}
	}
}

// writeBodies writes the elements of each material, and then the materials.
func (w *writer) writeBodies() {
	members := make([][]int, len(w.mesh.Materials))
	for e := range w.mesh.Elements {
		if m := w.mesh.Elements[e].Material; w.kept[e] {
			members[m] = append(members[m], e)
		}
	}
	names := safeNames(len(members), "Material", func(i int) string { return w.mesh.Materials[i].Name })
	// No plane type conducts heat in both solvers.
	planeHeat := w.conducts() && w.mesh.Dimension() == 2
	if planeHeat {
		w.note("the elements are of CalculiX's types; for Abaqus, change TYPE=CPS to TYPE=DC2D")
	}
	for m, elements := range members {
		law := w.mesh.Materials[m].Law
		if planeHeat {
			law = table.PlaneStress
		}
		w.writeElements(elements, law, names[m])
	}
	for m, elements := range members {
		if len(elements) > 0 {
			w.writeMaterial(w.mesh.Materials[m], names[m])
		}
	}
}

// entriesPerLine is the most that Abaqus and CalculiX read from a data line.
const entriesPerLine = 16

func (w *writer) writeElements(elements []int, law table.Law, set string) {
	kindOf := func(e int) table.Kind { return w.mesh.Elements[e].Kind }
	slices.SortStableFunc(elements, func(a, b int) int { return int(kindOf(a)) - int(kindOf(b)) })
	for i, e := range elements {
		if i == 0 || kindOf(e) != kindOf(elements[i-1]) {
			w.line("*ELEMENT, TYPE=%s, ELSET=%s", typeName(kindOf(e), law), set)
		}
		fmt.Fprint(w, w.elementTags[e])
		for a, node := range w.mesh.Elements[e].Nodes {
			separator := ", "
			if (1+a)%entriesPerLine == 0 {
				separator = ",\n"
			}
			fmt.Fprint(w, separator, w.nodeTags[node])
		}
		w.line("")
	}
}

func (w *writer) writeMaterial(m table.Material, name string) {
	w.line("*MATERIAL, NAME=%s", name)
	if w.conducts() {
		w.line("*CONDUCTIVITY\n%s", numbers(m.Conductivity))
	} else {
		w.line("*ELASTIC\n%s", numbers(m.Young, m.Poisson))
	}
	w.line("*SOLID SECTION, ELSET=%s, MATERIAL=%[1]s", name)
	if w.mesh.Dimension() == 2 {
		w.line("%s", numbers(m.Thickness))
	}
}

// dof gives a dof's node, and its number there in a deck.
func (w *writer) dof(id int32) (node, number int) {
	if w.conducts() {
		return int(id), temperatureDof
	}
	return int(id) / w.mesh.Dimension(), int(id)%w.mesh.Dimension() + 1
}

func (w *writer) writeSupports() {
	if w.conducts() { // CalculiX insists, even for a steady state
		w.line("*INITIAL CONDITIONS, TYPE=TEMPERATURE\nALL_NODES, 0.")
	}
	w.line("*BOUNDARY")
	for _, id := range w.mesh.Supports {
		if node, number := w.dof(id); w.present[node] {
			w.line("%d, %d, %[2]d", w.nodeTags[node], number)
		}
	}
}

func (w *writer) writeSteps() {
	procedure, loads, nodal, inner := "*STATIC", "*CLOAD", "U", "S"
	if w.conducts() {
		procedure, loads, nodal, inner = "*HEAT TRANSFER, STEADY STATE\n1., 1.", "*CFLUX", "NT", "HFL"
	}
	names := safeNames(len(w.mesh.Cases), "Case", func(i int) string { return w.mesh.Cases[i].Name })
	for i, c := range w.mesh.Cases {
		w.line("** This load case has the weight %s", numbers(c.Weight))
		w.line("*STEP, NAME=%s\n%s\n%s, OP=NEW", names[i], procedure, loads)
		lost := 0
		for _, load := range c.Loads {
			if node, number := w.dof(load.Dof); w.present[node] {
				w.line("%d, %d, %s", w.nodeTags[node], number, numbers(load.Value))
			} else {
				lost++
			}
		}
		if lost > 0 {
			w.note("nodal loads left out of the case %q, as no supported solid lies under them: %d of %d",
				c.Name, lost, len(c.Loads))
		}
		w.line("*NODE PRINT, NSET=ALL_NODES\n%s\n*NODE FILE\n%[1]s\n*EL FILE\n%s\n*END STEP", nodal, inner)
	}
}
