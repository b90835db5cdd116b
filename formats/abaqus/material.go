package abaqus

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/part"
	"fvsa/formats/table"
	"fvsa/internal/meshdata"
)

// properties are what a *MATERIAL says. With a section's thickness and axes, and
// an element type's law, they make a table.Material.
type properties struct {
	table.Material
	at line
}

func (d *deck) readMaterial(b *block) {
	name := d.require(b, "NAME")
	if d.properties[normalise(name)] != nil {
		d.fail("the material %q is defined twice; rename one", name)
	}
	d.material = &properties{table.Material{Name: name}, b.line}
	d.properties[normalise(name)] = d.material
}

// constants reads so many values of a material property, which one temperature may follow.
func (d *deck) constants(b *block, count int) []float64 {
	if d.material == nil {
		d.fail("%s belongs to no material; put a *MATERIAL line before it", b)
		d.material = &properties{}
	}
	if lines := count/8 + 1; len(b.data) != lines {
		d.fail("%s needs exactly %d data line(s), as properties cannot depend on temperature", b, lines)
	}
	values := d.values(b)
	if len(values) > count+1 {
		d.fail("%d values, where %s has at most %d; is there a decimal comma?", len(values), b, count+1)
	}
	return append(values, make([]float64, count)...)[:count]
}

func (d *deck) readElastic(b *block) {
	if kind := b.option("TYPE"); kind != "" && !strings.HasPrefix(kind, "ISO") {
		d.readModuli(b, kind)
		return
	}
	values := d.constants(b, 2)
	young, poisson := values[0], values[1]
	if d.material.Young, d.material.Poisson = young, poisson; young <= 0 || poisson <= -1 || poisson > 0.5 {
		d.fail("Young's modulus must be positive and Poisson's ratio between -1 and 0.5, not %g and %g", young, poisson)
	}
}

func (d *deck) readConductivity(b *block) {
	values := d.alongAxes(b)
	if least := slices.Min(values[:]); least <= 0 {
		d.fail("the conductivity must be positive, not %g", least)
	}
	if d.material.Conductivity = values[0]; !isUniform(values) {
		d.material.Conductivities = values
	}
}

// alongAxes reads a property that has one value, or with TYPE=ORTHO one for each axis.
func (d *deck) alongAxes(b *block) [3]float64 {
	if b.option("TYPE") == "ORTHO" {
		return [3]float64(d.constants(b, 3))
	}
	value := d.constants(b, 1)[0]
	return [3]float64{value, value, value}
}

func isUniform(values [3]float64) bool { return values[0] == values[1] && values[0] == values[2] }

// readDensity leaves the density at 0 unless it is one positive number. That is
// an error only under a load that needs it.
func (d *deck) readDensity(b *block) {
	var lenient cursor
	if values := lenient.values(b); d.material != nil && lenient.err == nil && len(b.data) == 1 && len(values) > 0 {
		d.material.Density = max(values[0], 0)
	}
}

// readExpansion passes over ZERO=, which cancels if the coefficient is constant.
func (d *deck) readExpansion(b *block) {
	if d.heated {
		d.checkParameters(b, []string{"ZERO", "TYPE=ISO|ISOTROPIC|ORTHO"})
		values := d.alongAxes(b)
		d.material.Expansion = values
	}
}

func (d *deck) readSection(b *block) {
	material := d.properties[normalise(d.require(b, "MATERIAL"))]
	if d.ignores(materialsSubject) { // loads on the edges of shells still need the thickness
		material = &properties{Material: table.Material{Name: b.parameters["MATERIAL"], Young: 1, Conductivity: 1}}
	} else if material == nil {
		d.fail("the material %q is not defined; add a *MATERIAL of that name", b.parameters["MATERIAL"])
		return
	}
	if offset := b.option("OFFSET"); offset == "SPOS" || offset == "SNEG" || d.number(offset) != 0 {
		d.fail("%s with an OFFSET is not supported, as the shell would bend; remove it", b)
	}
	members := d.elements.resolve(d, d.require(b, "ELSET"))
	thickness, orientation := d.thickness(b), d.materialAxes(b, material)
	for _, id := range members {
		if d.cells[id].name == pointType { // it has no stiffness to take
			continue
		}
		if d.at = b.line; d.cells[id].element < 0 {
			d.fail("%s gives stiffness to element %d, a %s, but bars and skins on a body are not supported; "+
				"take it out of the set", b, d.elements.tags[id], d.cells[id].name)
		}
		if d.err != nil {
			return
		}
		d.assign(d.cells[id], material, thickness, orientation)
	}
}

func (d *deck) thickness(b *block) float64 {
	if d.dimension() == 3 || d.part.Axisymmetric {
		return 1
	}
	for r := range d.rows(b, 2) {
		if r[0] == "" {
			break
		}
		thickness := d.number(r[0])
		if thickness <= 0 {
			d.fail("the thickness must be positive, not %g", thickness)
		}
		return thickness
	}
	if b.key == "SHELLSECTION" {
		d.fail("%s needs a thickness; add it on the next line", b)
	}
	return 1
}

func (d *deck) assign(c meshCell, p *properties, thickness float64, orientation table.Orientation) {
	m := table.Material{Name: p.Name, Law: d.law(c.elementType), Thickness: thickness, Orientation: orientation}
	m.Density = p.Density
	if d.conduction {
		m.Conductivity, m.Conductivities = p.Conductivity, p.Conductivities
	} else {
		m.Young, m.Poisson, m.Moduli, m.Expansion = p.Young, p.Poisson, p.Moduli, p.Expansion
	}
	index, known := d.variants[m]
	if !known {
		d.checkMaterial(m, p.at)
		index = int32(len(d.part.Materials))
		d.variants[m], d.part.Materials = index, append(d.part.Materials, m)
	}
	d.part.Elements[c.element].Material = index
}

func (d *deck) checkMaterial(m table.Material, at line) {
	switch d.at = at; {
	case m.Law == table.Conduction && m.Conductivity == 0:
		d.fail("the material %q has no *CONDUCTIVITY; add it", m.Name)
	case m.Law != table.Conduction && m.Young == 0:
		d.fail("the material %q has no *ELASTIC; add it", m.Name)
	case m.Poisson == 0.5 && m.Law != table.PlaneStress:
		d.fail("the material %q is incompressible; give it a Poisson's ratio under 0.5", m.Name)
	}
}

// completeMaterials sees that every element has a material, or that none has.
func (d *deck) completeMaterials() {
	body := slices.DeleteFunc(slices.Clone(d.cells), func(c meshCell) bool { return c.element < 0 })
	switch {
	case d.ignores(materialsSubject):
		d.part.Law = d.law(body[0].elementType)
		return
	case len(d.properties) == 0:
		d.impliedLaw(body)
		return
	case len(d.properties) == 1 && len(d.part.Materials) == 0:
		d.note("there are no sections, so every element is of the material %q, with a thickness of 1 in 2D", d.material.Name)
		for _, c := range body {
			d.assign(c, d.material, 1, table.Orientation{})
		}
	}
	for _, e := range d.part.Elements {
		if e.Material < 0 {
			d.refuse("element %d has no material; put it in the set of a *SOLID SECTION or *SHELL SECTION", e.Tag)
		}
	}
	if d.err == nil && d.calculix && d.dimension() == 2 && d.hasThickSheets() {
		d.note("CalculiX solves plane stress as a layer of bricks; these are thick for their width, " +
			"so the result will be softer than its own, by up to several percent")
	}
}

// impliedLaw passes on what the element types say, in a deck without materials.
func (d *deck) impliedLaw(body []meshCell) {
	law := d.law(body[0].elementType)
	if slices.ContainsFunc(body, func(c meshCell) bool { return d.law(c.elementType) != law }) {
		d.refuse("plane stress and plane strain elements are mixed; give each a section with a material")
	}
	if law == table.PlaneStrain || law == table.Conduction {
		d.part.Law = law
	}
}

func (d *deck) hasThickSheets() bool {
	return slices.ContainsFunc(d.part.Elements, func(e part.Element) bool {
		return isThickSheet(&d.part.Materials[e.Material], d.part.Nodes, e.Nodes)
	})
}

// isThickSheet reports whether an element in plane stress is over half as thick as
// its first edge is long, and would change its thickness under load.
func isThickSheet(m *table.Material, all []table.Node, nodes []int32) bool {
	edge := r3.Sub(toVector(all[nodes[1]].Position), toVector(all[nodes[0]].Position))
	return m.Law == table.PlaneStress && (m.Poisson != 0 || meshdata.IsAnisotropic(m)) && m.Thickness > 0.5*r3.Norm(edge)
}
