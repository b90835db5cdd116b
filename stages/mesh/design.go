package mesh

import (
	"math"
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/fault"
)

// freezeRegions freezes each region and its mirror images. Where regions
// overlap the later one wins, so that a hole can be cut in a solid boss.
func (b *builder) freezeRegions() error {
	elements := b.Mesh.Elements
	for i, region := range b.Problem.Regions {
		selected, err := b.selectElements(entry("region", i), region.Selector)
		if err != nil {
			return err
		}
		state := table.FrozenSolid
		if region.State == "void" {
			state = table.FrozenVoid
		}
		for _, e := range selected {
			elements[e].Frozen = state
		}
	}
	for e := range elements {
		own, leader := elements[e].Frozen, &elements[elements[e].Leader]
		if leader.Frozen == table.NotFrozen {
			leader.Frozen = own
		} else if own != table.NotFrozen && own != leader.Frozen {
			return fault.Input("%s and its mirror image are in a solid and a void region; "+
				"move a region, or remove symmetry.mirror", b.nameElement(int32(e)))
		}
	}
	for e := range elements {
		elements[e].Frozen = elements[elements[e].Leader].Frozen
	}
	return nil
}

// buildStart makes the first design, which obeys the regions and the symmetry.
func (b *builder) buildStart() error {
	solid, err := b.givenStart()
	if err != nil {
		return err
	}
	if added := b.withImages(solid); added > 0 {
		b.note("the starting design is not symmetric: %d more elements start solid", added)
	}
	for e := range solid {
		if frozen := b.Mesh.Elements[e].Frozen; frozen != table.NotFrozen {
			solid[e] = frozen == table.FrozenSolid
		}
	}
	if !slices.Contains(solid, true) {
		return fault.Input("initial: the starting design has no solid element; " +
			"in a table solid is true or 1, and in a picture it is dark")
	}
	b.Topology = &table.Topology{Solid: solid}
	return nil
}

func (b *builder) checkStart() error {
	// Without keep_loaded, as for heat made everywhere, loads on voids are meant.
	if solid := b.Topology.Solid; slices.Contains(solid, false) && b.Problem.Update.KeepLoaded {
		if node, found := b.unrestrainedLoad(solid); found {
			b.warn("the starting design does not carry the load on %s to the supports, "+
				"so the first compliances will be huge", b.nameNode(node))
		}
	}
	return nil
}

func (b *builder) givenStart() ([]bool, error) {
	if b.start != nil {
		if b.start.Width > 0 {
			return b.tracePicture(), nil
		}
		return slices.Clone(b.start.Solid), b.start.Fits(b.Mesh)
	}
	solid := slices.Repeat([]bool{true}, len(b.Mesh.Elements))
	for i, void := range b.Problem.Initial.Void {
		selected, err := b.selectElements(entry("initial.void", i), void)
		if err != nil {
			return nil, err
		}
		for _, e := range selected {
			solid[e] = false
		}
	}
	return solid, nil
}

// tracePicture stretches the starting picture over the mesh's extent in x and
// y, and gives each element the pixel at its centroid.
func (b *builder) tracePicture() []bool {
	width, height := b.start.Width, b.start.Height
	cells := b.Problem.Mesh.Elements
	pixelPerCell := cells != nil && width*cells[1] == height*cells[0]
	stretch := b.bounds.side(0) / b.bounds.side(1) * float64(height) / float64(width)
	if !pixelPerCell && math.Abs(stretch-1) > 0.05 {
		b.warn("%s is %d×%d, not the shape of the mesh, and is stretched to fit", b.start.Name, width, height)
	}
	solid := make([]bool, len(b.Mesh.Elements))
	for e := range solid {
		pixel := func(axis, count int) int {
			across := (b.Mesh.Elements[e].Centroid[axis] - b.bounds.low[axis]) / b.bounds.side(axis)
			return min(max(int(across*float64(count)), 0), count-1)
		}
		solid[e] = b.start.Solid[(height-1-pixel(1, height))*width+pixel(0, width)]
	}
	return solid
}
