package mesh

import (
	"slices"

	"fvsa/internal/phase"
	"fvsa/internal/refcell"
)

// chooseRadius gives the filter its default radius, or warns of one too small
// to join an element to its neighbours.
func (b *builder) chooseRadius() error {
	filter, widths := &b.Problem.Filter, b.filterWidths()
	if filter.Radius == nil {
		// Weighing by volume keeps a small refined patch from deciding for the whole.
		var sum, volume float64
		for e, width := range widths {
			sum += width * b.Mesh.Elements[e].Volume
			volume += b.Mesh.Elements[e].Volume
		}
		filter.Radius = new(rounded(3*sum/volume, 9))
		b.note("filter.radius is not given: using %g, three element widths", *filter.Radius)
	}
	tooWide := 0
	for _, width := range widths {
		if width*(1+slack) >= *filter.Radius {
			tooWide++
		}
	}
	if tooWide > 0 && *filter.Radius > 0 {
		b.warn("filter.radius = %g does not reach beyond %d of the %d elements, "+
			"where checkerboards can form; a radius of %g works everywhere",
			*filter.Radius, tooWide, len(widths), rounded(1.5*slices.Max(widths), 3))
	}
	return nil
}

// filterWidths counts a triangle or tetrahedron as the square or cube of its size,
// whose side is about 2/3 or 1/2 of its edge. The paper's rule counts the edge.
func (b *builder) filterWidths() []float64 {
	if phase.IsPaper(b.Problem.Update.Rule) {
		return b.widths
	}
	widths := slices.Clone(b.widths)
	for e := range widths {
		if c := refcell.Of(b.Mesh.Elements[e].Kind); c.Corners == c.Dimension+1 {
			widths[e] *= 2 / float64(c.Corners)
		}
	}
	return widths
}
