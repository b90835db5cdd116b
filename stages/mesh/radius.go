package mesh

import "slices"

// chooseRadius gives the filter its default radius, or warns of one too small
// to join an element to its neighbours.
func (b *builder) chooseRadius() error {
	filter := &b.Problem.Filter
	if filter.Radius == nil {
		// Weighing by volume keeps a small refined patch from deciding for the whole.
		var sum, volume float64
		for e, width := range b.widths {
			sum += width * b.Mesh.Elements[e].Volume
			volume += b.Mesh.Elements[e].Volume
		}
		filter.Radius = new(rounded(3*sum/volume, 9))
		b.note("filter.radius is not given: using %g, three element widths", *filter.Radius)
	}
	tooWide := 0
	for _, width := range b.widths {
		if width*(1+slack) >= *filter.Radius {
			tooWide++
		}
	}
	if tooWide > 0 && *filter.Radius > 0 {
		b.warn("filter.radius = %g does not reach beyond %d of the %d elements, "+
			"where checkerboards can form; a radius of %g works everywhere",
			*filter.Radius, tooWide, len(b.widths), rounded(1.5*slices.Max(b.widths), 3))
	}
	return nil
}
