package mesh

import (
	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/internal/phase"
)

// sourceSoftKill lets voids carry a load that acts everywhere to the nearest solid.
const sourceSoftKill = 1e-3

// suitDefaults changes those that the loads would defeat. The paper's rule keeps its own.
func (b *builder) suitDefaults(in Input) error {
	u := &b.Problem.Update
	if phase.IsPaper(u.Rule) {
		return nil
	}
	if u.Rule == phase.Finish && b.start == nil && b.Problem.Initial.Void == nil {
		return fault.Input(`update.rule = "finish" improves a design that you have; give it as initial.file`)
	}
	if u.EvolutionRate != 0.01 || u.AdditionRatio != 0.02 {
		b.warn(`update.evolution_rate and update.addition_ratio have no effect with update.rule = %q, only with "beso"`,
			u.Rule)
	}
	v, volume := b.volumes(true), phase.ExpectedVolume(b.Problem.Objective.Kind, u.Volume)
	crowded := v.underLoad > 0 && v.solid+v.underLoad > 0.9*volume
	if crowded && u.KeepLoaded && in.Unstated.KeepLoaded {
		u.KeepLoaded = false
		b.note("update.keep_loaded is not given: using false, so that not every loaded element is kept, "+
			"as they fill %.4g of the volume and the target is %g", v.underLoad, volume)
	}
	// So many loaded nodes cannot all be given a solid.
	everywhere := v.underLoad > min(2*volume, 0.9*(1-v.solid-v.void)) ||
		crowded && b.Mesh.Materials[0].Law == table.Conduction
	if everywhere && !u.KeepLoaded && in.Unstated.SoftKill {
		b.Problem.Material.SoftKill = sourceSoftKill
		b.note("material.soft_kill is not given: using %g, as the load also acts on voids, which must carry it to the solid",
			sourceSoftKill)
	}
	return nil
}
