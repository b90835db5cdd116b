package manufacture

import (
	"slices"

	"fvsa/internal/meshdata"
)

// Fit changes a field as little as it can, in least squares, so that its highest
// elements make an extrusion and leave the mould, at any threshold. For one mould
// those are the elements of greatest sum that do so (isotonic regression).
// Forced elements neither count nor change.
func (r *Rules) Fit(field []float64) []float64 { return r.FitAbout(field, nil, nil) }

// FitAbout is Fit for what drives a design of the given densities. Each element
// counts by its weight, and two halves part in the middle of a column's material.
func (r *Rules) FitAbout(field, weight, density []float64) []float64 {
	f := fitter{r, field, weight, density}
	for _, c := range []*columns{r.extrusion, r.draw} {
		for i := 0; c != nil && i < c.count(); i++ {
			f.fit(c, c.At(i))
		}
	}
	return field
}

type fitter struct {
	*Rules
	field           []float64
	weight, density []float64 // nil for a plain fit
}

func (f fitter) fit(c *columns, column []int32) {
	free, peak := make([]int32, 0, len(column)), -1
	for _, e := range column {
		switch f.Forced[e] {
		case unforced:
			free = append(free, e)
		case forcedSolid:
			peak = len(free)
		}
	}
	if len(free) == 0 {
		return
	}
	switch {
	case c.profile == constant:
		var all block
		for _, e := range free {
			all = all.with(f.blockOf(e))
		}
		for _, e := range free {
			f.field[e] = all.mean()
		}
		return
	case c.profile == falling:
		peak = 0
	case peak >= 0:
	case f.mesh.Elements[column[0]].Leader == f.mesh.Elements[column[len(column)-1]].Leader:
		peak = len(free) / 2
	case f.density != nil:
		peak = f.middle(free)
	default:
		peak = f.bestPeak(free)
	}
	f.descend(reversed(free[:peak]))
	f.descend(free[peak:])
	if c.profile == peaked {
		c.keepToOneSide(free, f.field, f.Forced)
	}
}

// middle is how many of the elements lie before their centre of mass.
func (f fitter) middle(elements []int32) int {
	var moment, mass float64
	for i, e := range elements {
		moment, mass = moment+(float64(i)+0.5)*f.density[e], mass+f.density[e]
	}
	if mass == 0 {
		return len(elements) / 2
	}
	return int(moment/mass + 0.5 + 1e-6) // so that rounding does not part like columns
}

// keepToOneSide lowers whatever a forced void parts from the highest element of a column.
func (c *columns) keepToOneSide(free []int32, field []float64, forced []meshdata.Frozen) {
	top, least := free[0], field[free[0]]
	for _, e := range free {
		if least = min(least, field[e]); field[e] > field[top] {
			top = e
		}
	}
	before, beyond := c.sides(top)
	for _, side := range [][]int32{reversed(before), beyond} {
		parted := false
		for _, e := range side {
			if parted = parted || forced[e] == forcedVoid; parted && forced[e] == unforced {
				field[e] = least
			}
		}
	}
}

func reversed(elements []int32) []int32 {
	elements = slices.Clone(elements)
	slices.Reverse(elements)
	return elements
}

// A block is a run of elements that share their mean value.
type block struct {
	sum, volume float64
	count       int
}

func (f fitter) blockOf(e int32) block {
	volume := f.mesh.Elements[e].Volume
	if f.weight != nil {
		volume *= f.weight[e]
	}
	return block{f.field[e] * volume, volume, 1}
}

func (b block) with(other block) block {
	return block{b.sum + other.sum, b.volume + other.volume, b.count + other.count}
}

func (b block) mean() float64 { return b.sum / b.volume }

// pool parts some elements into blocks whose means fall, by pooling each block
// that would rise with the one before. The fit to the first n explains explained[n]
// of their sum of squares.
func (f fitter) pool(elements []int32, sign float64) (blocks []block, explained []float64) {
	blocks, explained = make([]block, 0, len(elements)), make([]float64, len(elements)+1)
	for i, e := range elements {
		b, total := f.blockOf(e), explained[i]
		for n := len(blocks); n > 0 && sign*blocks[n-1].mean() < sign*b.mean(); n-- {
			total -= blocks[n-1].sum * blocks[n-1].mean()
			b, blocks = b.with(blocks[n-1]), blocks[:n-1]
		}
		blocks, explained[i+1] = append(blocks, b), total+b.sum*b.mean()
	}
	return blocks, explained
}

// descend fits values that never rise along some elements.
func (f fitter) descend(elements []int32) {
	blocks, _ := f.pool(elements, 1)
	for _, b := range blocks {
		for _, e := range elements[:b.count] {
			f.field[e] = b.mean()
		}
		elements = elements[b.count:]
	}
}

// bestPeak is how many of the elements should rise before the rest fall. Of places
// that differ only by rounding it takes the first, so that like columns agree.
func (f fitter) bestPeak(elements []int32) (peak int) {
	_, rising := f.pool(elements, -1)
	_, fall := f.pool(reversed(elements), -1)
	explained := func(n int) float64 { return rising[n] + fall[len(elements)-n] }
	for n := range rising {
		if explained(n) > explained(peak)*(1+1e-7) {
			peak = n
		}
	}
	return peak
}

// nearest is the design with the columns' profile that differs least from a given one.
func (c *columns) nearest(mesh *meshdata.Mesh, solid []bool) []bool {
	nearest := make([]bool, len(solid))
	for i := range c.count() {
		// Its solids are the run with the greatest excess of solid over void.
		column := c.At(i)
		var from, start, end int
		var excess, most float64
		for k, e := range column {
			if c.profile == peaked && excess <= 0 {
				from, excess = k, 0
			}
			if solid[e] {
				excess += mesh.Elements[e].Volume
			} else {
				excess -= mesh.Elements[e].Volume
			}
			if excess > most && (c.profile != constant || k == len(column)-1) {
				start, end, most = from, k+1, excess
			}
		}
		for _, e := range column[start:end] {
			nearest[e] = true
		}
	}
	return nearest
}
