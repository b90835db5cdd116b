package mesh

import (
	"math"
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/internal/meshdata"
)

// shares are the fractions of the mesh whose state is settled before the run.
type shares struct{ solid, void, underLoad float64 }

func (b *builder) volumes(keepLoaded bool) shares {
	elements, loaded := b.Mesh.Elements, b.loadedNodes()
	kept := make([]bool, len(elements))
	for e := range kept {
		kept[e] = keepLoaded && b.Topology.Solid[e] &&
			slices.ContainsFunc(elements[e].Nodes, func(node int32) bool { return loaded[node] })
	}
	b.withImages(kept)
	var total, solid, underLoad, void float64
	for e := range elements {
		volume := elements[e].Volume
		total += volume
		switch {
		case elements[e].Frozen == table.FrozenSolid:
			solid += volume
		case elements[e].Frozen == table.FrozenVoid:
			void += volume
		case kept[e]:
			underLoad += volume
		}
	}
	return shares{solid / total, void / total, underLoad / total}
}

// volumeNoise is the share of the mesh that rounding explains.
const volumeNoise = 1e-10

// roundedInwards rounds the limits of the volume so that the figures in a message work.
func roundedInwards(least, most float64) (_, _ float64) {
	const steps = 1e4
	return math.Ceil((least-volumeNoise)*steps) / steps, math.Floor((most+volumeNoise)*steps) / steps
}

// checkVolume refuses a target that the frozen elements put out of reach.
func (b *builder) checkVolume() error {
	if b.Problem.Objective.Kind == meshdata.KindVolume {
		return nil
	}
	v := b.volumes(b.Problem.Update.KeepLoaded)
	least, most := roundedInwards(v.solid+v.underLoad, 1-v.void)
	switch target := b.Problem.Update.Volume; {
	case target > 1-v.void+volumeNoise:
		return fault.Input("update.volume is %g, but the most possible is %g, as the rest lies in void regions; "+
			"lower it, or shrink them", target, most)
	case target >= (v.solid+v.underLoad)-volumeNoise:
		return nil
	case v.underLoad == 0:
		return fault.Input("update.volume is %g, but the least possible is %g, which the solid regions fill; "+
			"raise it, or shrink them", target, least)
	default:
		return fault.Input("update.volume is %g, but the least possible is %g: "+
			"solid regions fill %.4g and elements under a load %.4g; "+
			"raise it, or set update.keep_loaded = false", target, least, v.solid, v.underLoad)
	}
}
