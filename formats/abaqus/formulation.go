package abaqus

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/table"
	"fvsa/internal/meshdata"
	"fvsa/internal/refcell"
)

func isLinearBox(kind table.Kind) bool { return kind == table.Quad4 || kind == table.Hex8 }

func isWedge(kind table.Kind) bool { return kind == table.Wedge6 || kind == table.Wedge15 }

// formulation is that of an element type in this deck's physics.
func (d *deck) formulation(t *elementType) table.Formulation {
	reduced := strings.HasPrefix(t.suffix, "R")
	switch {
	case isWedge(t.kind), reduced && refcell.Of(t.kind).Reduced != nil:
		return meshdata.Reduced
	case d.conduction || !isLinearBox(t.kind):
	case reduced:
		return meshdata.Reduced
	case strings.HasPrefix(t.suffix, "I"), t.name == "S4":
		return meshdata.Incompatible
	}
	return meshdata.Full
}

// chooseFormulations gives each element that of its type, in CalculiX's variant
// where the deck is for CalculiX and the variant makes a difference.
func (d *deck) chooseFormulations() {
	distorted := slices.ContainsFunc(d.cells, func(c meshCell) bool {
		return c.isBody() && d.formulation(c.elementType) == meshdata.Incompatible && d.isDistorted(c)
	})
	var variant string
	for _, c := range d.cells {
		if !c.isBody() {
			continue
		}
		f := d.formulation(c.elementType)
		switch {
		case f == meshdata.Incompatible && distorted && d.followsCalculiX():
			f = meshdata.IncompatibleCalculiX
		case f == meshdata.Reduced && c.kind == table.Quad4 && d.followsCalculiX():
			f = meshdata.ReducedCalculiX
		}
		d.part.Elements[c.element].Formulation = f
		if f == meshdata.IncompatibleCalculiX || f == meshdata.ReducedCalculiX {
			variant = c.name
		}
	}
	if variant != "" {
		d.note(`%s elements are built as CalculiX builds them, %s; for Abaqus's, set mesh.dialect = "abaqus"`,
			variant, d.reason)
	}
}

// isDistorted reports whether a quadrilateral or a brick has a face that is no parallelogram.
func (d *deck) isDistorted(c meshCell) bool {
	at := func(a int) vector { return toVector(d.part.Nodes[c.nodes[a]].Position) }
	faces := [][4]int{{0, 1, 2, 3}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}}
	return slices.ContainsFunc(faces[:len(c.nodes)-c.kind.Dimension()-1], func(f [4]int) bool {
		edge := r3.Sub(at(f[1]), at(f[0]))
		return r3.Norm(r3.Sub(edge, r3.Sub(at(f[2]), at(f[3])))) > flatness*r3.Norm(edge)
	})
}

// noteSubstitution says where a type is solved as another, and how the result will differ.
func (d *deck) noteSubstitution(t *elementType) {
	f := d.formulation(t)
	name := typeName(t.kind, d.law(t), t.ring) + suffixOf(t.kind, f)
	switch rest := strings.TrimPrefix(t.suffix, suffixOf(t.kind, f)); {
	case t.nodes == quad9Nodes:
		d.note("%s elements are treated as %s, without their centre nodes, so the result will be slightly stiffer",
			t.name, name)
	case t.shell:
		d.note("%s shells are flat and loaded in their plane, so they are treated as %s elements", t.name, name)
	case rest == "" || d.conduction && rest != "R":
	case d.conduction:
		d.note("%s elements are fully integrated for heat, so they will conduct slightly better", t.name)
	case strings.Contains(rest, "H"):
		d.note("%s elements are treated as %s, so the result will be stiffer: "+
			"slightly, but far more as Poisson's ratio nears 0.5", t.name, name)
	default:
		d.note("%s elements are treated as %s, so the result will be slightly stiffer", t.name, name)
	}
}

// suffixOf is the letter that asks for a formulation, if a kind needs one.
func suffixOf(kind table.Kind, f table.Formulation) string {
	switch f {
	case meshdata.Reduced, meshdata.ReducedCalculiX:
		if isLinearBox(kind) || kind == table.Quad8 || kind == table.Hex20 {
			return "R"
		}
	case meshdata.Incompatible, meshdata.IncompatibleCalculiX:
		if isLinearBox(kind) {
			return "I"
		}
	}
	return ""
}
