package mesh

import (
	"cmp"
	"math"
	"path"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/internal/meshdata"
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
	b.Problem.Mesh.Dialect = cmp.Or(b.part.Dialect, b.Problem.Mesh.Dialect)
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
	if err := b.collapseElements(); err != nil {
		return err
	}
	for e := range b.Mesh.Elements {
		if err := b.measure(e); err != nil {
			return err
		}
	}
	b.tolerance = slack * slices.Min(b.widths)
	if b.distorted != nil {
		b.note("%d elements, such as %s, fold at a node but not where they are integrated; "+
			"they are used, as CalculiX uses them, but are inaccurate: look for a re-entrant corner, "+
			"or mid-side nodes on too sharp a curve", len(b.distorted), b.nameElement(b.distorted[0]))
	}
	return nil
}

// collapseElements replaces each element that repeats a node by the kind that it stands for.
func (b *builder) collapseElements() error {
	approximated := 0
	for id := range b.Mesh.Elements {
		e := &b.Mesh.Elements[id]
		if !hasRepeats(e.Nodes) {
			continue
		}
		kind, nodes, ok := collapse(e)
		if !ok {
			return fault.Input("mesh.file: element %d has a node twice, but is no triangle, tetrahedron, wedge or pyramid; "+
				"mesh that area again", e.Tag)
		}
		if e.Kind.Nodes() > e.Kind.Corners() || b.part.Elements[id].Formulation != meshdata.Full {
			approximated++
		}
		e.Kind, e.Nodes = kind, nodes
	}
	if approximated > 0 {
		b.note("%d collapsed elements are treated as the plain triangles, tetrahedra, wedges or pyramids that they form, "+
			"so the result will differ slightly: stiffer if their type is reduced or incompatible", approximated)
	}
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
	b.Mesh.Nodes = make([]table.Node, 0, min(count, 8*len(b.Mesh.Elements)))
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
	folds, formulation := least < -max(noise, 1e-6*greatest), b.part.Elements[id].Formulation
	// A deck must run if its solver runs it. A curved fold in any other mesh is better cured.
	curved, isDeck := folds && foldsByItsMiddles(e.Kind, x), strings.EqualFold(path.Ext(b.Problem.Mesh.File), ".inp")
	switch {
	case folds && (isDeck || !curved) && element.LeastJacobian(e.Kind, x, formulation) > noise:
		b.distorted = append(b.distorted, int32(id))
	case curved:
		return fault.Input("mesh.file: %s is turned inside out by its mid-side nodes, which follow too sharp a curve; "+
			"refine the mesh there, or in Gmsh set Mesh.HighOrderOptimize = 1 or Mesh.SecondOrderLinear = 1",
			b.nameElement(int32(id)))
	case folds:
		return fault.Input("mesh.file: %s is folded over itself, like a bow tie; "+
			"correct the order of its nodes or mesh that area again", b.nameElement(int32(id)))
	case size <= noise:
		return fault.Input("mesh.file: %s has zero volume; remove it or mesh that area again", b.nameElement(int32(id)))
	}
	return nil
}

// foldsByItsMiddles reports whether an element would be sound with straight edges.
func foldsByItsMiddles(kind table.Kind, x []point) bool {
	straight := slices.Clone(x)
	for i, ends := range refcell.Of(kind).Middles {
		straight[kind.Corners()+i] = pointOf(r3.Scale(0.5, r3.Add(vec(x[ends[0]]), vec(x[ends[1]]))))
	}
	_, _, least, greatest := element.Measure(kind, straight)
	return least*greatest > 0
}

// width is the longest edge of a quadrilateral, a brick or a wedge, which is how far
// away the next centroid lies. Other kinds pack closer: theirs is the mean edge.
func width(kind table.Kind, x []point) float64 {
	var sum, longest, count float64
	for _, edge := range refcell.Of(kind).Edges {
		length := distance(x[edge[0]], x[edge[1]])
		sum, longest, count = sum+length, max(longest, length), count+1
	}
	if kind.Corners() < 1<<kind.Dimension() && kind.Corners() != 6 {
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
