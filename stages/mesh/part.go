package mesh

import (
	"math"
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/internal/refcell"
	"fvsa/stages/internal/element"
)

// unused is the id of a node that belongs to no element.
const unused = -1

// importPart takes the part's elements and used nodes, in the file's order.
func (b *builder) importPart() error {
	if len(b.part.Elements) == 0 {
		return fault.Input("mesh.file has no surface or solid elements; mesh the part in 2D or 3D and export it again")
	}
	b.Notes = append(b.Notes, b.part.Notes...)
	b.Mesh.Elements = make([]table.Element, len(b.part.Elements))
	for e, from := range b.part.Elements {
		b.Mesh.Elements[e] = table.Element{Kind: from.Kind, Nodes: slices.Clone(from.Nodes), Tag: from.Tag}
	}
	b.nodeID = b.keepUsedNodes(len(b.part.Nodes), func(id int) table.Node { return b.part.Nodes[id] })
	b.dimension = b.Mesh.Dimension()
	if err := b.placeNodes(); err != nil {
		return err
	}
	b.widths = make([]float64, len(b.Mesh.Elements))
	for e := range b.Mesh.Elements {
		if err := b.measure(e); err != nil {
			return err
		}
	}
	b.tolerance = slack * slices.Min(b.widths)
	return nil
}

// keepUsedNodes fills the node table with those of count candidates that some
// element has, and renumbers the elements' nodes. It returns the new ids.
func (b *builder) keepUsedNodes(count int, candidate func(id int) table.Node) []int32 {
	newID := slices.Repeat([]int32{unused}, count)
	for _, e := range b.Mesh.Elements {
		for _, node := range e.Nodes {
			newID[node] = 0
		}
	}
	b.Mesh.Nodes = make([]table.Node, 0, count)
	for id := range newID {
		if newID[id] != unused {
			newID[id] = int32(len(b.Mesh.Nodes))
			b.Mesh.Nodes = append(b.Mesh.Nodes, candidate(id))
		}
	}
	for _, e := range b.Mesh.Elements {
		for a, node := range e.Nodes {
			e.Nodes[a] = newID[node]
		}
	}
	return newID
}

// placeNodes checks the coordinates, and lays a flat part in the plane z = 0.
func (b *builder) placeNodes() error {
	for _, node := range b.Mesh.Nodes {
		if !(distance(node.Position, point{}) <= 1e30) {
			return fault.Input("mesh.file: node %d is at %v; give it finite coordinates", node.Tag, node.Position)
		}
	}
	b.bounds = boundsOf(b.Mesh.Nodes)
	if b.dimension == 3 {
		return nil
	}
	if b.bounds.side(2) > 1e-6*max(b.bounds.side(0), b.bounds.side(1)) {
		return fault.Input("mesh.file has only surface elements, and they run from z = %g to %g; "+
			"turn a flat part into a plane of constant z, or mesh the volume of a solid one", b.bounds.low[2], b.bounds.high[2])
	}
	for node := range b.Mesh.Nodes {
		b.Mesh.Nodes[node].Position[2] = 0
	}
	b.bounds.low[2], b.bounds.high[2] = 0, 0
	return nil
}

// measure turns an element right side out and finds its size, centroid and width.
func (b *builder) measure(id int) error {
	e := &b.Mesh.Elements[id]
	for a, node := range e.Nodes {
		if slices.Index(e.Nodes, node) != a {
			return fault.Input("mesh.file: element %d has node %d twice; mesh again without collapsed elements",
				e.Tag, b.Mesh.Nodes[node].Tag)
		}
	}
	x := b.positions(e.Nodes)
	size, centroid, least, greatest := element.Measure(e.Kind, x)
	if size < 0 {
		e.Nodes = pick(e.Nodes, refcell.Of(e.Kind).Reversed)
		x = b.positions(e.Nodes)
		size, centroid, least, greatest = element.Measure(e.Kind, x)
	}
	e.Volume, e.Centroid, b.widths[id] = size, centroid, width(e.Kind, x)
	// The Jacobian may touch zero at a corner, as where three are in line.
	noise := 1e-12 * math.Pow(b.widths[id], float64(b.dimension))
	switch {
	case least < -max(noise, 1e-6*greatest):
		return fault.Input("mesh.file: %s is folded over itself, like a bow tie; "+
			"correct the order of its nodes or mesh that area again", b.nameElement(int32(id)))
	case size <= noise:
		return fault.Input("mesh.file: %s has zero volume; remove it or mesh that area again", b.nameElement(int32(id)))
	}
	return nil
}

// width is the longest edge of a quadrilateral or a brick, which is how far
// away the next centroid lies. Simplices pack closer: theirs is the mean edge.
func width(kind table.Kind, x []point) float64 {
	var sum, longest, count float64
	for _, edge := range refcell.Of(kind).Edges {
		length := distance(x[edge[0]], x[edge[1]])
		sum, longest, count = sum+length, max(longest, length), count+1
	}
	if kind.Corners() == kind.Dimension()+1 {
		return sum / count
	}
	return longest
}

// pick gives the nodes at some local places.
func pick(nodes []int32, places []int) []int32 {
	picked := make([]int32, len(places))
	for i, place := range places {
		picked[i] = nodes[place]
	}
	return picked
}

// uses reports whether the part's materials, supports or loads apply.
func (b *builder) uses(what string) bool { return !slices.Contains(b.Problem.Mesh.Ignore, what) }
