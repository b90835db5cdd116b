package mesh

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/problem"
	"fvsa/internal/cell"
	"fvsa/internal/fault"
	"fvsa/internal/solid"
)

// A filling is a grid over a solid's bounds, of which the mesh has the cells that are at least half inside.
type filling struct {
	grid
	body *solid.Solid
}

// mostGridCells bounds the memory for a slender part that lies askew, and keeps ids within an int32.
const mostGridCells = 300e6

// fill meshes a solid with bricks.
func (b *builder) fill(body *solid.Solid) error {
	side := cellSide(b.Problem, body)
	if b.Problem.Mesh.Cell == nil {
		b.Problem.Mesh.Cell = &side
		b.note("mesh.cell is not given: using %g; a larger one runs faster, and a smaller one shows more detail", side)
	}
	if err := CostOf(Input{Problem: b.Problem, Solids: b.solids}).Check(0); err != nil {
		return err
	}
	if size := body.Bounds().Size(); (size.X/side+2)*(size.Y/side+2)*(size.Z/side+2) > mostGridCells {
		return fault.Input("mesh.cell = %g makes a grid of over %g cells round the part; "+
			"give a larger one, or turn the part to lie along the axes", side, mostGridCells)
	}
	f := &filling{gridOver(body.Bounds(), side), body}
	state := f.cover()
	pieces := f.dropSpecks(state)
	var cells []int
	for id := range state {
		if state[id] == full {
			cells = append(cells, id)
		}
	}
	if cells == nil {
		return fault.Input("mesh.cell = %g leaves no cell that is half inside the part, whose walls are about %.2g thick; "+
			"give a smaller one", side, body.Thickness())
	}
	b.filled = f
	b.useGrid(f.grid)
	b.placeCells(f.grid, cells)
	b.judgeFilling(state, pieces)
	return nil
}

// gridOver stretches the cells a little, so that a whole number of them spans each side of the bounds.
func gridOver(bounds r3.Box, side float64) grid {
	g := grid{origin: pointOf(bounds.Min), size: pointOf(bounds.Size())}
	for axis, length := range g.size {
		g.cells[axis] = max(1, int(math.Round(length/side)))
		g.nodes[axis] = g.cells[axis] + 1
	}
	return g
}

// A coverage tells how much of a cell is inside the solid.
type coverage uint8

const (
	empty   coverage = iota
	partial          // some, but it is left out
	full             // at least half
)

// cover measures each cell along 16 vertical lines. They lie symmetrically in
// the cell, but off the round fractions at which a wall is likely to stand.
func (f *filling) cover() []coverage {
	offsets := []float64{-0.3771, -0.1237, 0.1237, 0.3771}
	state, sides := make([]coverage, f.cells.count()), f.sides()
	shares := make([]float64, f.cells[2])
	for column := 0; column < len(state); column += len(shares) {
		clear(shares)
		centre := f.position(f.cells.at(column), 0.5)
		for line := range 16 {
			for _, span := range f.body.Spans(centre[0]+offsets[line/4]*sides[0], centre[1]+offsets[line%4]*sides[1]) {
				low, high := (span[0]-f.origin[2])/sides[2], (span[1]-f.origin[2])/sides[2]
				for k := int(low); k < len(shares) && float64(k) < high; k++ {
					shares[k] += (min(high, float64(k+1)) - max(low, float64(k))) / 16
				}
			}
		}
		for k, share := range shares {
			if share >= 0.5-slack {
				state[column+k] = full
			} else if share > 0.1 {
				state[column+k] = partial
			}
		}
	}
	return state
}

// neighbours lists the cells that share a face with one.
func (l lattice) neighbours(id int) []int {
	found := make([]int, 0, 6)
	at := l.at(id)
	for axis, stride := range [3]int{l[1] * l[2], l[2], 1} {
		if at[axis] > 0 {
			found = append(found, id-stride)
		}
		if at[axis] < l[axis]-1 {
			found = append(found, id+stride)
		}
	}
	return found
}

// dropSpecks leaves out the tiny pieces into which a thin edge crumbles, as
// nothing would hold them. It returns a cell of each piece that stays.
func (f *filling) dropSpecks(state []coverage) (seeds []int) {
	var pieces [][]int
	seen, largest := make([]bool, len(state)), 0
	for seed := range state {
		if state[seed] != full || seen[seed] {
			continue
		}
		piece := []int{seed}
		seen[seed] = true
		for i := 0; i < len(piece); i++ {
			for _, id := range f.cells.neighbours(piece[i]) {
				if state[id] == full && !seen[id] {
					piece, seen[id] = append(piece, id), true
				}
			}
		}
		pieces, largest = append(pieces, piece), max(largest, len(piece))
	}
	for _, piece := range pieces {
		if 100*len(piece) >= largest {
			seeds = append(seeds, piece[0])
			continue
		}
		for _, id := range piece {
			state[id] = partial
		}
	}
	return seeds
}

// judgeFilling tells how well the cells stand for the part.
func (b *builder) judgeFilling(state []coverage, pieces []int) {
	f, sides := b.filled, b.filled.sides()
	place := func(id int) string { return b.format(f.position(f.cells.at(id), 0.5)) }
	share := float64(len(b.Mesh.Elements)) * b.Mesh.Elements[0].Volume / f.body.Volume
	b.note("the part is filled with %d cells of %.4g × %.4g × %.4g, which have %.1f%% of its volume",
		len(b.Mesh.Elements), sides[0], sides[1], sides[2], 100*share)

	// A partial cell that has no full one round it lies in a wall that is gone.
	var lost, thin []int
	isFull := func(id int) bool { return state[id] == full }
	nearFull := func(id int) bool { return slices.ContainsFunc(f.cells.neighbours(id), isFull) }
	for id := range state {
		if state[id] == partial && !slices.ContainsFunc(append(f.cells.neighbours(id), id), nearFull) {
			lost = append(lost, id)
		}
		if isFull(id) && f.aloneAcross(state, id) {
			thin = append(thin, id)
		}
	}
	cure := fmt.Sprintf("try a mesh.cell below %g", *b.Problem.Mesh.Cell)
	switch {
	case lost != nil:
		b.warn("features that are too thin or small for the cells are left out, such as at %s; %s",
			place(lost[len(lost)/2]), cure)
	case math.Abs(share-1) > 0.05:
		b.warn("the cells have %.0f%% of the part's volume, so its stiffness will be off too; %s", 100*share, cure)
	case 10*len(thin) > len(b.Mesh.Elements):
		b.warn("%d cells form walls that are one cell thick, such as at %s, and so too stiff in bending; %s",
			len(thin), place(thin[len(thin)/2]), cure)
	}
	if len(pieces) > 1 {
		b.warn("the cells form %d separate pieces, such as at %s and %s; if the part is one body, %s",
			len(pieces), place(pieces[0]), place(pieces[1]), cure)
	}
}

// aloneAcross reports whether a cell has no full neighbour along some axis.
func (f *filling) aloneAcross(state []coverage, id int) bool {
	var joined [3]bool
	for _, other := range f.cells.neighbours(id) {
		for axis, place := range f.cells.at(other) {
			joined[axis] = joined[axis] || state[other] == full && place != f.cells.at(id)[axis]
		}
	}
	return joined != [3]bool{true, true, true}
}

// snapped moves a point, or the sides of a box, to the nearest planes of nodes, where the part's own faces went.
func (f *filling) snapped(s problem.Selector) problem.Selector {
	snap := func(x []float64, bias float64) []float64 {
		x = slices.Clone(x)
		for axis, side := range f.sides()[:len(x)] {
			x[axis] = f.origin[axis] + side*math.Round((x[axis]-f.origin[axis])/side+bias)
		}
		return x
	}
	switch {
	case s.Within > 0:
	case s.At != nil:
		s.At = snap(s.At, 0)
	case s.Box != nil:
		// A face midway between two planes may have gone to either.
		bounds := boxAround([]point{padded(s.Box[0]), padded(s.Box[1])}, 0)
		n := len(s.Box[0])
		s.Box = [][]float64{snap(bounds.low[:n], -2*slack), snap(bounds.high[:n], 2*slack)}
	}
	return s
}

// stepsFor lists the nodes of the cells' outer faces that stand for a shape's
// share of the true surface. So the cylinder of a hole takes its whole stepped wall.
func (b *builder) stepsFor(distance distanceFunc) (nodes []int32) {
	width := slices.Max(b.filled.sides())
	for e := range b.Mesh.Elements {
		for f, other := range b.across.At(e) {
			if other != cell.Outside || distance(b.Mesh.Elements[e].Centroid) > 2*width {
				continue
			}
			side := newFacet(int32(e), &b.Mesh.Elements[e], f)
			x := b.positions(side.nodes)
			centre := r3.Scale(0.5, r3.Add(vec(x[0]), vec(x[2])))
			if distance(pointOf(b.filled.body.Nearest(centre))) <= 0.05*width { // flat triangles stray from a curve
				nodes = append(nodes, side.nodes...)
			}
		}
	}
	return nodes
}
