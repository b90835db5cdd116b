package table

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"fvsa/internal/frame"
	"fvsa/internal/meshdata"
)

func hasResponses(m *Mesh) bool { return len(m.Responses) > 0 }

func responseColumns(m *Mesh) []frame.Column {
	return append([]frame.Column{
		column("response", sequence(len(m.Responses))),
		field("kind", m.Responses, func(r *Response) string { return r.Kind }),
		field("limit", m.Responses, func(r *Response) float64 { return r.Limit }),
		field("load_case", m.Responses, func(r *Response) int32 { return r.Case }),
		field("modes", m.Responses, func(r *Response) int32 { return r.Modes }),
	}, vectorColumns("direction_", m.Responses, func(r *Response) *[3]float64 { return &r.Direction })...)
}

func readResponses(r *reader, m *Mesh) {
	r.sortBy("response", r.file.Rows)
	kinds, limits, cases := r.strings("kind"), r.floats("limit"), r.ints("load_case")
	modes, directions := r.ints("modes"), r.vectors("direction_")
	for i := 0; r.err == nil && i < len(kinds); i++ {
		own := Response{Kind: kinds[i], Limit: limits[i], Case: cases[i], Direction: directions[i], Modes: modes[i]}
		m.Responses = append(m.Responses, own)
		allowed, length := meshdata.LimitKinds, floats.Norm(own.Direction[:], 2)
		if i == 0 {
			allowed = meshdata.ObjectiveKinds
		}
		least := 0.0
		switch own.Kind {
		case meshdata.KindTemperature:
			least = meshdata.Datum(m)
			r.requirePhysics(m.DofsPerNode() == 1, "conduction")
		case meshdata.KindStress, meshdata.KindDisplacement, meshdata.KindFrequency:
			r.requirePhysics(m.DofsPerNode() > 1, "elasticity")
		}
		switch {
		case !slices.Contains(allowed, own.Kind):
			r.fail("response %d has the kind %.40q: use one of %q", i, own.Kind, allowed)
		case own.Case < everyCase || int(own.Case) >= len(m.Cases):
			r.fail("response %d has load_case %d: use one from 0 to %d, or −1 for all", i, own.Case, len(m.Cases)-1)
		case own.Modes < 0 || own.Modes > meshdata.MostModes:
			r.fail("response %d has %d modes: the most is %d", i, own.Modes, meshdata.MostModes)
		case meshdata.IsLimit(m, i) && own.Limit <= least:
			r.fail("response %d has the limit %g: it must be above %g", i, own.Limit, least)
		case length != 0 && math.Abs(length-1) > 1e-6:
			r.fail("response %d has the direction %v: give it a length of 1, or 0", i, own.Direction)
		}
	}
}

func hasMembers(m *Mesh) bool {
	return slices.ContainsFunc(m.Responses, func(r Response) bool { return r.Members != nil })
}

func memberColumns(m *Mesh) []frame.Column {
	var responses, members []int32
	for i, r := range m.Responses {
		responses = append(responses, slices.Repeat([]int32{int32(i)}, len(r.Members))...)
		members = append(members, r.Members...)
	}
	return []frame.Column{column("response", responses), column("member", members)}
}

// placeCount is that of the elements for a stress, and otherwise of the nodes.
func placeCount(m *Mesh, response int) int {
	if m.Responses[response].Kind == meshdata.KindStress {
		return len(m.Elements)
	}
	return len(m.Nodes)
}

func readMembers(r *reader, m *Mesh) {
	responses := r.ids("response", len(m.Responses))
	for i, member := range r.ints("member") {
		own, count := &m.Responses[responses[i]], placeCount(m, int(responses[i]))
		if member < 0 || int(member) >= count {
			r.fail("response %d has the member %d, but its ids run from 0 to %d", responses[i], member, count-1)
		}
		own.Members = append(own.Members, member)
	}
	for i := range m.Responses {
		slices.Sort(m.Responses[i].Members)
		m.Responses[i].Members = slices.Compact(m.Responses[i].Members)
	}
}

func massColumns(m *Mesh) []frame.Column {
	return []frame.Column{
		field("dof", m.Masses, func(p *PointMass) int32 { return p.Dof }),
		field("mass", m.Masses, func(p *PointMass) float64 { return p.Mass }),
	}
}

func readMasses(r *reader, m *Mesh) {
	r.requirePhysics(m.DofsPerNode() > 1, "elasticity")
	dofs := r.ids("dof", m.Dofs()+len(m.References))
	for i, mass := range r.floats("mass") {
		if mass <= 0 {
			r.fail("dof %d has the mass %g: it must be positive", dofs[i], mass)
		}
		m.Masses = append(m.Masses, PointMass{Dof: dofs[i], Mass: mass})
	}
}
