package mesh

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/internal/meshdata"
	"fvsa/internal/refcell"
	"fvsa/stages/internal/element"
)

// A share is a node's part of an even load: the integral of its shape function
// over one loaded cell. A node has a share from each such cell around it.
type share struct {
	node   int32
	weight float64
}

// spread shares a load among the nodes of what it selects. Left to itself, it
// takes the first that there is of facets, lines in 3D, and single nodes.
func (b *builder) spread(key string, load problem.Load) ([]share, error) {
	if load.Spread == "volume" {
		return b.overVolume(key, load.Selector)
	}
	nodes, err := b.selectNodes(key, load.Selector)
	if err != nil {
		return nil, err
	}
	var shares []share
	if load.Spread == "auto" {
		if b.isVolume(load.Selector, nodes) {
			return b.overVolume(key, load.Selector)
		}
		shares = b.overFacets(b.selectFacets(load.Selector, nodes))
		if shares == nil && b.dimension == 3 {
			shares = b.alongLines(nodes)
		}
	}
	if shares == nil {
		for _, node := range nodes {
			shares = append(shares, share{node, 1})
		}
	}
	b.noteUnloaded(key, nodes, shares)
	return shares, nil
}

func (b *builder) overFacets(sides []facet) (shares []share) {
	for _, side := range sides {
		weights, _ := element.FacetWeights(b.dimension, b.positions(side.nodes), b.axisymmetric())
		if slices.Max(weights) > 0 { // an edge on the axis of symmetry has no area
			shares = appendShares(shares, side.nodes, weights, 1)
		}
	}
	return shares
}

func appendShares(shares []share, nodes []int32, weights []float64, scale float64) []share {
	noise := 1e-12 * slices.Max(weights) // the corners of a flat six-node face take nothing
	for a, weight := range weights {
		if math.Abs(weight) < noise {
			weight = 0
		}
		shares = append(shares, share{nodes[a], weight * scale})
	}
	return shares
}

// noteUnloaded tells of selected nodes that the load does not reach.
func (b *builder) noteUnloaded(key string, nodes []int32, shares []share) {
	reached := map[int32]bool{}
	for _, s := range shares {
		reached[s.node] = true
	}
	if len(reached) < len(nodes) {
		b.note("%s acts on the outer edges or faces that it selects, which have %d of its %d nodes; "+
			`spread = "nodes" or "volume" would load the rest too`,
			key, len(reached), len(nodes))
	}
}

// isVolume reports whether a selector, which has these nodes, is a group of whole elements.
func (b *builder) isVolume(s problem.Selector, nodes []int32) bool {
	if s.Group == "" {
		return false
	}
	group, _ := b.group("", s.Group)
	partial := func(e int32) bool { return !allSelected(nodes, b.Mesh.Elements[e].Nodes) }
	return len(group.Facets) == 0 && len(group.Elements) > 0 && !slices.ContainsFunc(group.Elements, partial)
}

// overVolume spreads over the selected elements, or over all.
func (b *builder) overVolume(key string, s problem.Selector) ([]share, error) {
	selected, err := b.selectElementsOrAll(key, s)
	if err != nil {
		return nil, err
	}
	var shares []share
	for _, id := range selected {
		shares = b.appendBodyShares(shares, id)
	}
	if shares == nil {
		return nil, fault.Input("%s lies wholly in a void region; move one of the two", key)
	}
	return shares, nil
}

func (b *builder) selectElementsOrAll(key string, s problem.Selector) ([]int32, error) {
	if s.Empty() {
		s.Box = [][]float64{b.bounds.low[:b.dimension], b.bounds.high[:b.dimension]}
	}
	return b.selectElements(key, s)
}

// appendBodyShares adds an element's shares of a load per unit volume. A void
// region has none, as nothing could ever carry them.
func (b *builder) appendBodyShares(shares []share, id int32) []share {
	e := &b.Mesh.Elements[id]
	if e.Frozen == table.FrozenVoid {
		return shares
	}
	weights := element.BodyWeights(e.Kind, b.positions(e.Nodes), b.axisymmetric())
	return appendShares(shares, e.Nodes, weights, b.material(id).Thickness)
}

func (b *builder) material(e int32) *table.Material {
	return &b.Mesh.Materials[b.Mesh.Elements[e].Material]
}

// alongLines spreads over the edges of 3D elements that run between the nodes.
func (b *builder) alongLines(nodes []int32) []share {
	var shares []share
	seen := map[[2]int32]bool{}
	for _, e := range b.elementsAt(nodes) {
		for _, places := range refcell.Of(b.Mesh.Elements[e].Kind).Edges {
			line := pick(b.Mesh.Elements[e].Nodes, places)
			if ends := [2]int32{min(line[0], line[1]), max(line[0], line[1])}; !seen[ends] && allSelected(nodes, line) {
				seen[ends] = true
				weights, _ := element.FacetWeights(2, flattened(b.positions(line)), false)
				shares = appendShares(shares, line, weights, 1)
			}
		}
	}
	return shares
}

// flattened moves an edge of two or three nodes into the plane z = 0.
func flattened(x []point) []point {
	along := r3.Unit(r3.Sub(vec(x[1]), vec(x[0])))
	flat := make([]point, len(x))
	for a := range x {
		offset := r3.Sub(vec(x[a]), vec(x[0]))
		flat[a] = point{r3.Dot(offset, along), r3.Norm(r3.Cross(offset, along))}
	}
	return flat
}

// pressOn applies a pressure to the boundary facets that a selector picks.
func (b *builder) pressOn(key string, s problem.Selector, pressure float64) ([]table.Load, error) {
	nodes, err := b.selectNodes(key, s)
	if err != nil {
		return nil, err
	}
	sides := b.selectFacets(s, nodes)
	if len(sides) == 0 || slices.ContainsFunc(sides, func(f facet) bool { return f.interior }) {
		return nil, fault.Input("%s is a pressure, "+
			"so it must select whole edges (in 3D, faces) on the mesh's boundary; enlarge it, or give a force", key)
	}
	var loads []table.Load
	for _, side := range sides {
		loads = b.press(loads, side, pressure, point{})
	}
	return loads, nil
}

// press appends the loads of a pressure and a traction on one facet. For heat,
// the pressure is the flux into it.
func (b *builder) press(loads []table.Load, side facet, pressure float64, traction point) []table.Load {
	weights, normals := element.FacetWeights(b.dimension, b.positions(side.nodes), b.axisymmetric())
	if b.Mesh.Elements[side.element].Kind == table.Wedge6 && b.material(side.element).Formulation == meshdata.Reduced {
		shareEqually(weights, normals)
	}
	noise := 1e-12 * slices.Max(weights) * (math.Abs(pressure) + distance(traction, point{}))
	for a, node := range side.nodes {
		for axis := range b.Mesh.DofsPerNode() {
			value := traction[axis]*weights[a] - pressure*normals[a][axis]
			if b.heat() {
				value = pressure * weights[a]
			}
			if math.Abs(value) > noise {
				loads = append(loads, table.Load{Dof: b.dof(node, axis), Value: value * b.material(side.element).Thickness})
			}
		}
	}
	return loads
}

// shareEqually gives what one point at the centre of a side would, which is how
// CalculiX loads a 6-node wedge.
func shareEqually(weights []float64, normals []point) {
	var weight float64
	var normal r3.Vec
	for a := range weights {
		share := 1 / float64(len(weights))
		weight, normal = weight+share*weights[a], r3.Add(normal, r3.Scale(share, vec(normals[a])))
	}
	for a := range weights {
		weights[a], normals[a] = weight, pointOf(normal)
	}
}
