package abaqus

import (
	"cmp"
	"math"
	"slices"

	"fvsa/formats/part"
)

// readEquations reads each as a count of terms, and then their nodes, dofs and coefficients.
func (d *deck) readEquations(b *block) {
	var count int64
	var terms row
	for r := range d.rows(b, anyWidth) {
		if count == 0 {
			if count = d.integer(r[0]); len(r) > 1 || count == 0 {
				d.fail("an equation must begin with its number of terms, alone on a line")
			}
			continue
		}
		if terms = append(terms, r...); len(terms)%3 != 0 || int64(len(terms)/3) > count {
			break
		}
		if int64(len(terms)/3) == count {
			d.addEquations(terms)
			count, terms = 0, nil
		}
	}
	if count > 0 {
		d.fail("the equation does not have %d terms, each a node, a degree of freedom and a coefficient", count)
	}
}

// addEquations makes one equation for each node of the first term's set. The
// other terms name one node, or as many, which are paired in order.
func (d *deck) addEquations(terms row) {
	var equations []part.Equation
	for term := range slices.Chunk(terms, 3) {
		members, number, coefficient := d.nodes.members(d, term[0]), d.integer(term[1]), d.number(term[2])
		if equations == nil {
			equations = make([]part.Equation, len(members.ids))
		}
		nodes := slices.SortedFunc(slices.Values(members.ids), func(a, b int32) int {
			return cmp.Compare(d.nodes.tags[a], d.nodes.tags[b])
		})
		if len(nodes) != 1 && (len(nodes) != len(equations) || members.unsorted) {
			d.fail("the set %.80q must have one node, or as many as the first term's and no UNSORTED; "+
				"write an equation for each node", term[0])
		}
		if !d.afford(len(equations)) || (number == temperatureDof || number == 0) != d.conduction {
			return // it is for the other physics
		}
		for i := range equations {
			equations[i] = d.appendTerms(equations[i], nodes[i%len(nodes)], number, coefficient)
		}
	}
	for _, equation := range equations {
		if len(equation) > 0 {
			d.part.Equations = append(d.part.Equations, equation)
		}
	}
}

// appendTerms appends a multiple of one of a node's own dofs, in the part's axes, largest first.
func (d *deck) appendTerms(equation part.Equation, node int32, number int64, coefficient float64) part.Equation {
	d.joined[node] = true
	if d.conduction {
		return append(equation, part.Term{Node: node, Coefficient: coefficient})
	}
	at, exists := d.dofOf(node, number)
	if !exists || number > 6 {
		d.fail("node %d has no degree of freedom %d; only the reference node of a coupling or a rigid body rotates",
			d.nodes.tags[node], number)
		return equation
	}
	first := len(equation)
	for axis, share := range d.partDirection(at) {
		if axis += at.axis / 3 * 3; share*coefficient != 0 && d.moves(axis) {
			equation = append(equation, part.Term{Node: at.node, Axis: axis, Coefficient: share * coefficient})
		}
	}
	slices.SortStableFunc(equation[first:], func(a, b part.Term) int {
		return cmp.Compare(math.Abs(b.Coefficient), math.Abs(a.Coefficient))
	})
	return equation
}

// partDirection is that of a dof in the part's axes.
func (d *deck) partDirection(at dof) [3]float64 {
	if at.axis >= 3 {
		return toArray(d.plane.turnedAxis(d.direction(at)))
	}
	return toArray(d.plane.project(d.direction(at)))
}

// moves reports whether the model has a motion from 0 to 5: in 2D, those in its plane.
func (d *deck) moves(axis int) bool { return d.dimension() == 3 || axis < 2 || axis == 5 }

// readMeanMotion makes the node of a DCOUP3D element move as the weighted mean of others.
func (d *deck) readMeanMotion(b *block) {
	cells := d.elements.resolve(d, d.require(b, "ELSET"))
	if len(cells) != 1 || d.cells[cells[0]].name != pointType {
		d.fail("the set of %s must hold one element, of the type %s", b, pointType)
		return
	}
	if !d.calculix {
		d.fail("%s is supported only as CalculiX reads it; use *COUPLING with *DISTRIBUTING", b)
	}
	d.followsCalculiX()
	for axis := 0; axis < d.dimension() && !d.conduction; axis++ {
		equation := part.Equation{{Node: d.cells[cells[0]].nodes[0], Axis: axis}}
		for r := range d.rows(b, 2) {
			members := d.nodes.members(d, r[0])
			for _, node := range members.ids {
				weight := d.number(r.at(1)) * (1 + members.repeats[node])
				equation = append(equation, part.Term{Node: node, Axis: axis, Coefficient: weight})
				equation[0].Coefficient -= weight
			}
		}
		if d.joined[equation[0].Node] = true; equation[0].Coefficient == 0 {
			d.fail("the weights of %s add up to 0; give each node a positive one", b)
		}
		d.part.Equations = append(d.part.Equations, equation)
	}
}
