package mesh

import (
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/internal/refcell"
)

// A lattice numbers the points of a block with x slowest and z fastest.
type lattice [3]int

func (l lattice) count() int { return l[0] * l[1] * l[2] }

func (l lattice) id(at [3]int) int { return (at[0]*l[1]+at[1])*l[2] + at[2] }

func (l lattice) at(id int) [3]int { return [3]int{id / (l[1] * l[2]), id / l[2] % l[1], id % l[2]} }

// A grid is a block of equal cells. In 2D it is one flat layer.
type grid struct {
	cells, nodes lattice
	origin, size point
}

// position is the place of a node, or with a shift of ½ of a cell's centre. It
// rounds once, so no error builds up along an axis whatever the unit of length.
func (g grid) position(at [3]int, shift float64) (p point) {
	for axis := range p {
		p[axis] = g.size[axis] * (float64(at[axis]) + shift) / float64(g.cells[axis])
		if at[axis] == g.cells[axis] {
			p[axis] = g.size[axis]
		}
		p[axis] += g.origin[axis]
	}
	return p
}

func (b *builder) buildGrid() error {
	settings := b.Problem.Mesh
	if err := CostOf(Input{Problem: b.Problem}).Check(0); err != nil {
		return err
	}
	g := grid{cells: lattice{1, 1, 1}, nodes: lattice{1, 1, 1}}
	for axis, count := range settings.Elements {
		g.cells[axis], g.nodes[axis], g.size[axis] = count, count+1, settings.Size[axis]
	}
	b.useGrid(g)
	cells, err := b.uncutCells(g)
	if err == nil {
		b.placeCells(g, cells)
	}
	return err
}

// sides are the lengths of a cell: two, or three in 3D.
func (g grid) sides() (sides []float64) {
	for axis, count := range g.cells {
		if g.nodes[axis] > 1 {
			sides = append(sides, g.size[axis]/float64(count))
		}
	}
	return sides
}

func (b *builder) useGrid(g grid) {
	b.dimension, b.tolerance = len(g.sides()), slack*slices.Min(g.sides())
	b.bounds = box{g.origin, g.position(g.cells, 0)}
}

// placeCells makes an element of each of some cells.
func (b *builder) placeCells(g grid, cells []int) {
	measure := 1.0
	for _, side := range g.sides() {
		measure *= side
	}
	kind := table.Quad4
	if b.dimension == 3 {
		kind = table.Hex8
	}
	n := kind.Nodes()
	connectivity := make([]int32, n*len(cells))
	b.Mesh.Elements = make([]table.Element, len(cells))
	for e, id := range cells {
		at, nodes := g.cells.at(id), connectivity[n*e:n*(e+1):n*(e+1)]
		for a := range nodes {
			nodes[a] = int32(g.nodes.id(at) + g.nodes.id(refcell.CubeCorners[a]))
		}
		b.Mesh.Elements[e] = table.Element{
			Kind: kind, Nodes: nodes, Centroid: g.position(at, 0.5), Volume: measure, Tag: int64(e),
		}
	}
	b.keepUsedNodes(g.nodes.count(), func(id int) table.Node {
		return table.Node{Position: g.position(g.nodes.at(id), 0), Tag: int64(len(b.Mesh.Nodes))}
	})
	b.widths = slices.Repeat([]float64{slices.Max(g.sides())}, len(cells))
}

// uncutCells lists the cells whose centres lie in no shape of mesh.cut.
func (b *builder) uncutCells(g grid) ([]int, error) {
	cut := make([]bool, g.cells.count())
	for i, selector := range b.Problem.Mesh.Cut {
		distance, err := b.distanceFrom(entry("mesh.cut", i), selector)
		if err != nil {
			return nil, err
		}
		matched := false
		for id := range cut {
			if distance(g.position(g.cells.at(id), 0.5)) <= 0 {
				cut[id], matched = true, true
			}
		}
		if !matched {
			return nil, fault.Input("mesh.cut.%d holds the centre of no cell; "+
				"enlarge it or move it into the grid, from %s to %s",
				i, b.format(b.bounds.low), b.format(b.bounds.high))
		}
	}
	cells := make([]int, 0, len(cut))
	for id := range cut {
		if !cut[id] {
			cells = append(cells, id)
		}
	}
	if len(cells) == 0 {
		return nil, fault.Input("mesh.cut removes every cell; make its shapes smaller")
	}
	return cells, nil
}
