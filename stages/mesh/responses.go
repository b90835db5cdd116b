package mesh

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/internal/meshdata"
	"fvsa/internal/phase"
)

// vibrates reports whether the problem or its mesh file asks for frequencies.
func (b *builder) vibrates() bool {
	return b.part.Modes > 0 && !b.heat() || asksForFrequency(b.Problem)
}

func asksForFrequency(p *problem.Problem) bool {
	return p.Objective.Kind == meshdata.KindFrequency ||
		slices.ContainsFunc(p.Limits, func(l problem.Limit) bool { return l.Kind == meshdata.KindFrequency })
}

// mayRest reports whether a load case needs no load, as it is there for its supports.
func (b *builder) mayRest(c *table.LoadCase) bool {
	return b.vibrates() && (c.Name == b.part.VibratingCase || len(b.Mesh.Cases) == 1 && len(b.Problem.Loads) == 0)
}

func (b *builder) isLoaded() bool {
	return slices.ContainsFunc(b.Mesh.Cases, func(c table.LoadCase) bool { return meshdata.IsDriven(b.Mesh, &c) })
}

// listResponses resolves the objective and the limits. The stiffest design needs no list.
func (b *builder) listResponses() error {
	p := b.Problem
	if p.Objective.Kind == "" && !b.isLoaded() {
		p.Objective.Kind = meshdata.KindFrequency
		b.note("there is no load, so the objective is the highest first frequency")
	}
	goals := phase.HasGoals(p.Objective.Kind, len(p.Limits))
	if !goals && !b.vibrates() {
		return nil
	}
	if rule := cmp.Or(p.Update.Rule, phase.BESO); goals && rule != phase.Auto && rule != phase.Finish {
		return fault.Input(`update.rule = %q seeks only the stiffest design; for another objective or for limits `+
			`use "auto" or "finish", with no evolution_rate or addition_ratio`, rule)
	}
	frozen := func(e table.Element) bool { return e.Frozen == table.FrozenSolid }
	if p.Objective.Kind == meshdata.KindVolume && !b.isLoaded() && len(b.Mesh.Masses) == 0 &&
		!slices.ContainsFunc(b.Mesh.Elements, frozen) {
		return fault.Input(`objective.kind is "volume", but the part carries nothing, so it would vanish; ` +
			"add a [[mass]], a [[load]] or a solid [[region]]")
	}
	o := p.Objective
	objective := problem.Limit{Kind: cmp.Or(o.Kind, meshdata.KindCompliance), Selector: o.Selector, Case: o.Case}
	if err := b.addResponse("objective", objective); err != nil {
		return err
	}
	for i, limit := range p.Limits {
		if err := b.addResponse(entry("limit", i), limit); err != nil {
			return err
		}
	}
	if b.vibrates() && !meshdata.Vibrates(b.Mesh) {
		return b.addResponse("*FREQUENCY", problem.Limit{Kind: meshdata.KindFrequency})
	}
	return nil
}

func (b *builder) addResponse(key string, l problem.Limit) (err error) {
	r := table.Response{Kind: l.Kind, Limit: *cmp.Or(l.Max, l.Min, new(0.0)), Case: meshdata.EveryCase}
	if l.Case != "" {
		if r.Case = b.caseIndex(l.Case); r.Case < 0 {
			return fault.Input("%s.case is %q, which is no load case with a weight; the cases are %s",
				key, l.Case, b.caseNames())
		}
	}
	switch ofEither := r.Kind == meshdata.KindCompliance || r.Kind == meshdata.KindVolume; {
	case !ofEither && b.heat() != (r.Kind == meshdata.KindTemperature):
		return fault.Input("%s is a %s, which model.physics = %q does not have; change its kind",
			key, r.Kind, b.Problem.Model.Physics)
	case r.Kind == meshdata.KindFrequency:
		err = b.resolveFrequency(key, &r)
	case r.Kind == meshdata.KindVolume:
	case !b.isLoaded() || r.Case >= 0 && !meshdata.IsDriven(b.Mesh, &b.Mesh.Cases[r.Case]):
		return fault.Input("%s is a %s, but there is no load to cause one; add a [[load]]", key, r.Kind)
	case r.Kind == meshdata.KindStress:
		err = b.resolveStress(key, l, &r)
	case !ofEither:
		err = b.resolveNodal(key, l, &r)
	}
	b.Mesh.Responses = append(b.Mesh.Responses, r)
	return err
}

func (b *builder) caseIndex(name string) int32 {
	found := b.findCase(name)
	same := func(c table.LoadCase) bool { return found != nil && c.Name == found.Name }
	return int32(slices.IndexFunc(b.Mesh.Cases, same))
}

func (b *builder) resolveStress(key string, l problem.Limit, r *table.Response) error {
	selected, err := b.selectElementsOrAll(key, l.Selector)
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(selected, func(e int32) bool { return b.Mesh.Elements[e].Frozen == table.NotFrozen }) {
		return fault.Input("%s selects only frozen elements, whose stress does not count; select others", key)
	}
	if !l.Empty() {
		r.Members = slices.Compact(slices.Sorted(slices.Values(selected)))
	}
	return nil
}

func (b *builder) resolveNodal(key string, l problem.Limit, r *table.Response) (err error) {
	if datum := meshdata.Datum(b.Mesh); b.heat() && r.Limit <= datum {
		return fault.Input("%s.max is %g, but the coldest support or sink is at %g; give a higher one", key, r.Limit, datum)
	}
	if l.Direction != nil {
		if len(l.Direction) != b.dimension {
			return fault.Input("%s.direction has %d components, but the mesh is %dD; give %[3]d",
				key, len(l.Direction), b.dimension)
		}
		floats.ScaleTo(r.Direction[:b.dimension], 1/floats.Norm(l.Direction, 2), l.Direction)
	}
	if l.Empty() {
		return nil
	}
	if r.Members, err = b.selectNodes(key, l.Selector); err != nil {
		return err
	}
	for _, node := range r.Members {
		for axis := range b.Mesh.DofsPerNode() {
			if !b.isFixed(b.dof(node, axis)) && (l.Direction == nil || r.Direction[axis] != 0) {
				return nil
			}
		}
	}
	return fault.Input("%s selects only what the supports hold, as at %s; select nodes that are free",
		key, b.nameNode(r.Members[0]))
}

// resolveFrequency takes the supports of the deck's *FREQUENCY step, or else of the first case.
func (b *builder) resolveFrequency(key string, r *table.Response) error {
	r.Modes = int32(b.part.Modes)
	if r.Case < 0 {
		r.Case = max(b.caseIndex(b.part.VibratingCase), 0)
	}
	if meshdata.Vibrates(b.Mesh) && int(r.Case) != meshdata.VibratingCase(b.Mesh) {
		return fault.Input("%s has another load case than the frequency before it; give them the same case", key)
	}
	for e := range int32(len(b.Mesh.Elements)) {
		if b.material(e).Density == 0 {
			return fault.Input("%s asks for a frequency, but the material %q of %s has no density; "+
				"give material.density, or in a deck one positive value under *DENSITY",
				key, b.material(e).Name, b.nameElement(e))
		}
	}
	return nil
}
