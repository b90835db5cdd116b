package mesh

import (
	"math"
	"strings"

	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/internal/manufacture"
	"fvsa/internal/meshdata"
)

// applyManufacture refuses keys that no design can keep to, and gives the starting
// design the states that they force.
func (b *builder) applyManufacture() error {
	keys := manufacture.Keys(b.Problem.Manufacture)
	if err := b.checkDirections(keys); err != nil {
		return err
	}
	b.joinLayers(keys.Extrude)
	rules := manufacture.New(b.Mesh, keys, b.Problem.Update.KeepLoaded)
	if rules == nil {
		return nil
	}
	if c := rules.Contradiction; c != nil {
		return fault.Input("%s cannot hold: %s %s; change the key, or the regions and loads",
			c.Key, b.nameElement(c.Element), c.Why)
	}
	if inexact := rules.Inexact(); inexact != nil {
		b.note("%s will hold to within one element, as the mesh does not follow such a shape",
			strings.Join(inexact, " and "))
	}
	if rules.Thickness() == 0 && keys.MinThickness > 0 {
		b.note("manufacture.min_thickness = %g changes nothing, as one element is thicker", keys.MinThickness)
	}
	rules.Impose(b.Topology.Solid)
	if !rules.Shapes() || b.Problem.Objective.Kind == meshdata.KindVolume {
		return nil
	}
	return b.checkForcedVolume(rules)
}

func (b *builder) checkDirections(keys manufacture.Keys) error {
	axis := manufacture.Axis(keys.Extrude)
	switch {
	case b.Mesh.Materials[0].Axisymmetric && (keys.Extrude != "" && axis != 1 || manufacture.Axis(keys.Draw) == 2):
		return fault.Input(`model.plane = "axisymmetric" contradicts manufacture.extrude in x or z, ` +
			`and manufacture.draw in z; a ring's axis is "y"`)
	case b.dimension == 2 && (axis == 2 || manufacture.Axis(keys.Draw) == 2):
		b.note("every 2D design can be extruded or drawn along z, so that changes nothing")
	case b.dimension == 3 && axis >= 0 && b.bounds.side(axis)+b.tolerance < keys.MinThickness:
		return fault.Input("manufacture.min_thickness = %g cannot hold: the mesh is only %g deep along %s",
			keys.MinThickness, b.bounds.side(axis), keys.Extrude)
	}
	return nil
}

// joinLayers makes the elements that repeat each other in an extrusion switch
// together, as mirror images do.
func (b *builder) joinLayers(axis string) {
	if axis == "" || manufacture.Axis(axis) >= b.dimension {
		return
	}
	columns, layered := manufacture.Layers(b.Mesh, axis)
	for i := 0; layered && i < len(columns.Start)-1; i++ {
		leader := int32(math.MaxInt32)
		for _, e := range columns.At(i) {
			leader = min(leader, b.Mesh.Elements[e].Leader)
		}
		for _, e := range columns.At(i) {
			b.Mesh.Elements[e].Leader = leader
		}
	}
}

// checkForcedVolume refuses a target that the keys put out of reach.
func (b *builder) checkForcedVolume(rules *manufacture.Rules) error {
	var total, solid, void float64
	for e, state := range rules.Forced {
		volume := b.Mesh.Elements[e].Volume
		if total += volume; state == table.FrozenSolid {
			solid += volume
		} else if state == table.FrozenVoid {
			void += volume
		}
	}
	least, most := roundedInwards(solid/total, 1-void/total)
	keys := strings.Join(rules.Keys(), " and ")
	switch target := b.Problem.Update.Volume; {
	case target > 1-void/total+volumeNoise:
		return fault.Input("update.volume is %g, but with %s the most possible is %g, "+
			"as the rest must be void; lower it, or change the key", target, keys, most)
	case target < solid/total-volumeNoise:
		return fault.Input("update.volume is %g, but with %s the least possible is %g, "+
			"as all that is in line with a solid region or a load must be solid; raise it, or change the key",
			target, keys, least)
	}
	return nil
}
