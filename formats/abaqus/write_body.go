package abaqus

import (
	"fmt"
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/meshdata"
	"fvsa/internal/refcell"
)

// writeBodies writes the elements of each material, and then the materials.
func (w *writer) writeBodies() {
	members := make([][]int, len(w.mesh.Materials))
	for e := range w.mesh.Elements {
		if m := w.mesh.Elements[e].Material; w.kept[e] {
			members[m] = append(members[m], e)
		}
	}
	names := safeNames(len(members), "Material", func(i int) string { return w.mesh.Materials[i].Name })
	for m, elements := range members {
		w.writeElements(elements, names[m])
	}
	for m, elements := range members {
		if len(elements) > 0 {
			w.writeMaterial(&w.mesh.Materials[m], names[m])
		}
	}
}

func (w *writer) material(e int) *table.Material {
	return &w.mesh.Materials[w.mesh.Elements[e].Material]
}

// isShell is true of the one plane-stress formulation that CalculiX has only as a shell.
func isShell(m *table.Material) bool {
	return m.Law == table.PlaneStress && suffixOf(table.Quad4, m.Formulation) == "I"
}

// typeOf names an element's type, and notes where a solver will differ from the run.
func (w *writer) typeOf(e int, kind table.Kind) string {
	m, own := w.material(e), &w.mesh.Elements[e]
	law, suffix := m.Law, suffixOf(kind, m.Formulation)
	switch {
	case w.conducts() && (kind.Dimension() == 2 || suffix != ""): // no such type conducts heat in both solvers
		law = map[int]table.Law{2: table.PlaneStress, 3: table.Elastic3D}[kind.Dimension()]
		w.note("the elements are of CalculiX's types; for Abaqus, change TYPE=%s to TYPE=%s",
			typeName(kind, law, m.Axisymmetric)+suffix, typeName(kind, m.Law, m.Axisymmetric))
	case isShell(m):
		return "S4"
	case suffix == "I" && kind == table.Quad4:
		w.note("CalculiX has no %sI; remove the I to solve the deck there, which is stiffer in bending",
			typeName(kind, law, m.Axisymmetric))
	case kind != own.Kind && kind == table.Hex20:
		w.note("%s elements are written as collapsed bricks, so the deck's result will differ slightly", own.Kind)
	}
	return typeName(kind, law, m.Axisymmetric) + suffix
}

// written gives an element as a deck has it. Solvers have no pyramids and no
// fully integrated wedges, but make the same of a brick with repeated nodes.
func (w *writer) written(e int) (table.Kind, []int32) {
	own := &w.mesh.Elements[e]
	from, corners := refcell.Of(own.Kind), []int{0, 1, 2, 3, 4, 4, 4, 4}
	if isWedge(own.Kind) && w.material(e).Formulation == meshdata.Full {
		corners = []int{0, 1, 2, 2, 3, 4, 5, 5}
	} else if own.Kind != table.Pyramid5 && own.Kind != table.Pyramid13 {
		return own.Kind, own.Nodes
	}
	kind, places := table.Hex8, corners
	if len(from.Middles) > 0 {
		kind = table.Hex20
	}
	for _, ends := range refcell.Of(kind).Middles {
		a, b := corners[ends[0]], corners[ends[1]]
		if i := slices.IndexFunc(from.Middles, func(m []int) bool { return m[0] == min(a, b) && m[1] == max(a, b) }); i >= 0 {
			a = from.Corners + i
		}
		places = append(places, a)
	}
	nodes := make([]int32, len(places))
	for i, place := range places {
		nodes[i] = own.Nodes[place]
	}
	return kind, nodes
}

// sideNumber is that, from 1, of an element's side as it is written.
func (w *writer) sideNumber(e int, side int32) int {
	own := &w.mesh.Elements[e]
	kind, nodes := w.written(e)
	return 1 + slices.IndexFunc(refcell.Of(kind).Facets, func(f refcell.Facet) bool {
		return !slices.ContainsFunc(refcell.Of(own.Kind).Facets[side].Corners(), func(corner int) bool {
			return !slices.ContainsFunc(f.Nodes, func(place int) bool { return nodes[place] == own.Nodes[corner] })
		})
	})
}

// entriesPerLine is the most that Abaqus and CalculiX read from a data line.
const entriesPerLine = 16

func (w *writer) writeElements(elements []int, set string) {
	kindOf := func(e int) table.Kind { return w.mesh.Elements[e].Kind }
	slices.SortStableFunc(elements, func(a, b int) int { return int(kindOf(a)) - int(kindOf(b)) })
	thick := false
	for i, e := range elements {
		kind, nodes := w.written(e)
		if i == 0 || kindOf(e) != kindOf(elements[i-1]) {
			w.line("*ELEMENT, TYPE=%s, ELSET=%s", w.typeOf(e, kind), set)
		}
		fmt.Fprint(w, w.elementTags[e])
		for a, node := range nodes {
			separator := ", "
			if (1+a)%entriesPerLine == 0 {
				separator = ",\n"
			}
			fmt.Fprint(w, separator, w.nodeTags[node])
		}
		w.line("")
		thick = thick || isThickSheet(w.material(e), w.mesh.Nodes, nodes)
	}
	if thick {
		w.note("CalculiX solves plane stress as a layer of bricks; these are thick for their width, " +
			"so it will find the part stiffer than the run did, by up to several percent")
	}
}

func (w *writer) writeMaterial(m *table.Material, name string) {
	w.line("*MATERIAL, NAME=%s", name)
	switch {
	case m.Conductivities != [3]float64{}:
		w.line("*CONDUCTIVITY, TYPE=ORTHO\n%s", numbers(m.Conductivities[:]...))
	case w.conducts():
		w.line("*CONDUCTIVITY\n%s", numbers(m.Conductivity))
	case m.Moduli != [21]float64{}:
		w.writeModuli(m.Moduli)
	default:
		w.line("*ELASTIC\n%s", numbers(m.Young, m.Poisson))
	}
	if m.Density != 0 {
		w.line("*DENSITY\n%s", numbers(m.Density))
	}
	if !isUniform(m.Expansion) {
		w.line("*EXPANSION, TYPE=ORTHO\n%s", numbers(m.Expansion[:]...))
	} else if m.Expansion[0] != 0 {
		w.line("*EXPANSION\n%s", numbers(m.Expansion[0]))
	}
	section, oriented := "SOLID", ""
	if o := m.Orientation; o != (table.Orientation{}) {
		system := map[bool]string{false: "RECTANGULAR", true: "CYLINDRICAL"}[o.Cylindrical]
		w.line("*ORIENTATION, NAME=%s, SYSTEM=%s\n%s", name, system, numbers(slices.Concat(o.A[:], o.B[:])...))
		oriented = ", ORIENTATION=" + name
	}
	if isShell(m) {
		section = "SHELL"
	}
	w.line("*%s SECTION, ELSET=%s, MATERIAL=%[2]s%s", section, name, oriented)
	if w.mesh.Dimension() == 2 && !m.Axisymmetric {
		w.line("%s", numbers(m.Thickness))
	}
}

func (w *writer) writeModuli(moduli [21]float64) {
	kind, values := "ANISO", moduli[:]
	if shear := []float64{moduli[9], moduli[14], moduli[20]}; moduli == orthotropic(moduli[:6], shear) {
		kind, values = "ORTHO", slices.Concat(moduli[:6], shear)
	}
	w.line("*ELASTIC, TYPE=%s", kind)
	for line := range slices.Chunk(values, 8) {
		w.line("%s", numbers(line...))
	}
}
