package abaqus

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/internal/groups"
	"fvsa/formats/part"
	"fvsa/formats/table"
)

// joints are what the constraints have made of the nodes.
type joints struct {
	transforms map[int32]table.Orientation
	joined     map[int32]bool  // it is in a constraint, and so can move without an element
	rotations  map[int32]int32 // of a reference node: the node that has its rotations
	rotNodes   map[int32]bool  // its dofs 1 to 3 are rotations
	roles      map[int32]role  // of a reference node
	coupling   *block          // the one that awaits its type
}

type role int

const (
	rigidReference role = iota + 1
	kinematicReference
	distributingReference
)

func newJoints() joints {
	return joints{
		transforms: map[int32]table.Orientation{}, joined: map[int32]bool{},
		rotations: map[int32]int32{}, rotNodes: map[int32]bool{}, roles: map[int32]role{},
	}
}

// dofOf finds the motion that a node's dof from 1 to 6 stands for. It is false
// for a rotation that the node lacks, as do all those of elements.
func (d *deck) dofOf(node int32, number int64) (dof, bool) {
	axis := int(number - 1)
	if d.rotNodes[node] {
		return dof{node, 3 + axis}, axis < 3
	} else if axis < 3 {
		return dof{node, axis}, true
	}
	owner, turns := d.rotations[node]
	return dof{owner, axis}, turns
}

// single is the one node that a parameter names.
func (d *deck) single(b *block, parameter string) int32 {
	nodes := d.nodes.resolve(d, d.require(b, parameter))
	if len(nodes) != 1 {
		d.fail("%s must name one node, not %d", parameter, len(nodes))
		return 0
	}
	return nodes[0]
}

func (d *deck) readRigidBody(b *block) {
	var link part.Link
	for _, parameter := range []string{"NSET", "PINNSET", "TIENSET"} {
		if b.has(parameter) {
			link.Nodes = append(link.Nodes, d.nodes.resolve(d, b.parameters[parameter])...)
		}
	}
	if b.has("ELSET") {
		for _, c := range d.elements.resolve(d, b.parameters["ELSET"]) {
			link.Nodes = append(link.Nodes, d.cells[c].nodes...)
		}
	}
	if link.Nodes = groups.Unique(link.Nodes); b.has("REFNODE") {
		link.Reference = d.single(b, "REFNODE")
	} else { // CalculiX makes one at the origin
		link.Reference = d.nodes.add(d, slices.Max(d.nodes.tags)+1)
		d.part.Nodes, d.used = append(d.part.Nodes, table.Node{Tag: d.nodes.tags[link.Reference]}), append(d.used, false)
	}
	if link.Rotation = link.Reference; b.has("ROTNODE") {
		link.Rotation = d.single(b, "ROTNODE")
		if d.rotNodes[link.Rotation] = true; d.used[link.Rotation] || link.Rotation == link.Reference {
			d.fail("the ROT NODE stands for rotations, so it cannot be the REF NODE or belong to an element; add a node for it")
		}
	}
	d.addLink(b, link, rigidReference)
}

func (d *deck) addLink(b *block, link part.Link, r role) {
	switch {
	case len(link.Nodes) == 0:
		d.fail("%s has no nodes; name a set or surface that has some", b)
	case d.conduction: // it carries no heat
	default:
		for _, node := range slices.Concat(link.Nodes, []int32{link.Reference, link.Rotation}) {
			d.joined[node] = true
		}
		d.rotations[link.Reference], d.roles[link.Reference] = link.Rotation, r
		d.part.Links = append(d.part.Links, link)
	}
}

func (d *deck) readCoupling(b *block) {
	d.completeCoupling()
	d.coupling = b
}

// completeCoupling refuses a *COUPLING that has been given no type.
func (d *deck) completeCoupling() {
	if d.coupling != nil {
		d.at = d.coupling.line
		d.fail("%s needs *KINEMATIC or *DISTRIBUTING after it; add one", d.coupling)
	}
}

func (d *deck) readCouplingType(b *block) {
	coupling := d.coupling
	if d.coupling = nil; coupling == nil {
		d.fail("%s belongs to no coupling; put a *COUPLING line before it", b)
		return
	}
	d.at = coupling.line
	link := part.Link{Distributing: b.key == "DISTRIBUTING", Reference: d.single(coupling, "REFNODE")}
	link.Rotation = link.Reference
	link.Nodes, link.Sides = d.surfaceOf(d.require(coupling, "SURFACE"))
	coupled := d.coupledDofs(b)
	link.Free = [3]bool{!coupled[0], !coupled[1], !coupled[2] && d.dimension() == 3}
	if link.Free != [3]bool{} {
		link.Orientation = d.orientationOf(coupling)
		if link.Distributing || d.plane != deckAxes {
			d.fail("%s on only some of the dofs 1 to 3 is not supported here; list all three", b)
		}
	}
	if !link.Distributing {
		d.addLink(b, link, kinematicReference)
		return
	}
	if d.addLink(b, link, distributingReference); !slices.Contains(coupled[3:], true) {
		delete(d.rotations, link.Reference)
	}
}

// coupledDofs reads ranges of dofs. Without any, all are coupled.
func (d *deck) coupledDofs(b *block) (coupled [6]bool) {
	for r := range d.rows(b, 2) {
		first, last := d.integer(r[0]), d.integer(cmp.Or(r.at(1), r[0]))
		if first < 1 || last < first || last > 6 {
			d.fail("%s needs a first and a last degree of freedom, from 1 to 6", b)
		}
		for i := range coupled {
			coupled[i] = coupled[i] || first <= int64(i+1) && int64(i+1) <= last
		}
	}
	if coupled == [6]bool{} {
		return [6]bool{true, true, true, true, true, true}
	}
	return coupled
}

func (d *deck) readTie(b *block) {
	for r := range d.rows(b, 2) {
		tie := part.Tie{Name: cmp.Or(b.parameters["NAME"], r[0]), Adjust: b.option("ADJUST") != "NO"}
		tie.Nodes, _ = d.surfaceOf(r[0])
		if _, tie.Sides = d.surfaceOf(r.at(1)); len(tie.Sides) == 0 {
			d.fail("the second surface of %s must be of elements' sides; exchange the two, or define it so", b)
			return
		}
		// The solvers' own tolerances are about these shares of an edge.
		tie.Margin = d.meanEdge(tie.Sides) / 120
		if tie.Gap = tie.Margin; !d.followsCalculiX() {
			tie.Gap = d.meanEdge(tie.Sides) / 14
			d.note("*TIE binds nodes to the faces opposite them, which is slightly stiffer or softer at the joint " +
				"than Abaqus's surface-to-surface tie")
		}
		if stated := d.number(b.option("POSITIONTOLERANCE")); stated >= 1e-10 {
			tie.Gap = stated
		}
		d.part.Ties = append(d.part.Ties, tie)
	}
}

func (d *deck) meanEdge(sides []part.Side) float64 {
	var sum, count float64
	for _, s := range sides {
		for i, corner := range s.Corners {
			next := s.Corners[(i+1)%len(s.Corners)]
			sum += r3.Norm(r3.Sub(toVector(d.part.Nodes[corner].Position), toVector(d.part.Nodes[next].Position)))
			count++
		}
	}
	return sum / count
}
