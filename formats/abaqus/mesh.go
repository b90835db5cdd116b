package abaqus

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/part"
	"fvsa/formats/table"
)

// A meshCell is an element of any dimension.
type meshCell struct {
	*elementType
	nodes   []int32
	element int32   // its index in the part, or −1 if it has no stiffness
	mass    float64 // of a point mass
}

func (d *deck) readNodes(b *block) {
	members := d.nodes.setFor(b, "NSET")
	for r := range d.rows(b, 7) {
		if size := r3.Norm(d.vector(r.from(4))); len(r) > 4 && (len(r) < 7 || size != 0 && math.Abs(size-1) > 0.02) {
			d.fail("the values after a node's coordinates must be a unit normal; is there a decimal comma?")
		}
		node := table.Node{Tag: d.integer(r[0]), Position: toArray(d.vector(r[1:]))}
		members.ids = append(members.ids, d.nodes.add(d, node.Tag))
		d.part.Nodes = append(d.part.Nodes, node)
	}
}

func (d *deck) readElements(b *block) {
	t, ok := parseElementType(normalise(d.require(b, "TYPE")))
	if !ok {
		d.fail("the element type %.40s is not supported; mesh with CPS, CPE, CAX or S elements of 3, 4, 6 or 8 nodes, "+
			"or with C3D elements of 4, 6, 8, 10, 15 or 20", b.option("TYPE"))
		return
	}
	if t.dimension == 2 && d.firstElements.file == nil {
		d.firstElements = b.line
	}
	members := d.elements.setFor(b, "ELSET")
	var record row // an element may take several lines
	for r := range d.rows(b, anyWidth) {
		if record = append(record, r...); len(record) <= t.nodes {
			continue
		}
		if len(record) > 1+t.nodes {
			break
		}
		nodes := make([]int32, t.nodes)
		for i := range nodes {
			nodes[i] = d.nodes.byTag(d, d.integer(record[1+i]))
		}
		if t.dimension > 1 {
			nodes = nodes[:t.kind.Nodes()] // a ninth node, at the centre, is dropped
		}
		members.ids = append(members.ids, d.elements.add(d, d.integer(record[0])))
		d.cells = append(d.cells, meshCell{t, nodes, -1, 0})
		record = record[:0]
	}
	if len(record) > 0 {
		d.fail("element %.20s does not have the %d nodes of a %s; correct its line or the type", record[0], t.nodes, t.name)
	}
}

// completeMesh makes the part from the cells of the highest dimension.
func (d *deck) completeMesh() {
	dimension := 0
	for _, c := range d.cells {
		dimension = max(dimension, c.dimension)
	}
	if dimension < 2 {
		d.refuse("the deck has no plane or solid elements; it needs *NODE and *ELEMENT lines")
		return
	}
	d.separateTags(d.nodes)
	d.separateTags(d.elements)
	for i, tag := range d.nodes.tags {
		d.part.Nodes[i].Tag = tag
	}
	d.used = make([]bool, len(d.part.Nodes))
	var types []*elementType
	for i := range d.cells {
		c := &d.cells[i]
		if c.dimension < dimension {
			continue
		}
		c.element = int32(len(d.part.Elements))
		d.part.Elements = append(d.part.Elements,
			part.Element{Kind: c.kind, Tag: d.elements.tags[i], Nodes: c.nodes, Material: -1})
		for _, node := range c.nodes {
			d.used[node] = true
		}
		if len(types) == 0 || types[len(types)-1] != c.elementType {
			types = append(types, c.elementType)
		}
	}
	conducts := func(t *elementType) bool { return t.law == table.Conduction }
	d.conduction = d.conduction || slices.ContainsFunc(types, conducts)
	if d.conduction && d.elastic != nil {
		d.at = d.elastic.line
		d.fail("%s needs elements that carry stress, but the deck's only conduct heat; change their type", d.elastic)
	}
	for _, t := range types {
		if t.ring != types[0].ring {
			d.refuse("%s and %s elements are mixed; make all of them axisymmetric, or none", types[0].name, t.name)
		}
		d.noteSubstitution(t)
	}
	d.part.Axisymmetric = types[0].ring
	d.chooseFormulations()
	if dimension == 2 {
		d.layFlat()
	}
	if d.part.Axisymmetric && d.plane != deckAxes {
		d.refuse("axisymmetric elements must lie in the xy plane, with x as the radius; turn the mesh")
	}
}

// law is what an element type means in this deck: CalculiX conducts heat
// through the same types that carry stress.
func (d *deck) law(t *elementType) table.Law {
	if d.conduction {
		return table.Conduction
	}
	return t.law
}

func (d *deck) dimension() int { return d.part.Elements[0].Kind.Dimension() }

func (c meshCell) isBody() bool { return c.element >= 0 }
