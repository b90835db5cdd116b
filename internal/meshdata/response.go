package meshdata

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Response is a row of mesh/responses with its rows of mesh/response_members: a
// quantity that the search minimises, limits or only reports.
type Response struct {
	Kind string
	// Limit is the most that it may be or, for a frequency, the least. The objective
	// has none, and nor has a frequency whose limit is 0.
	Limit     float64
	Case      int32      // the load case that counts, or EveryCase; for a frequency, whose supports do
	Direction [3]float64 // a unit vector along which a displacement is taken; zero for its length
	Modes     int32      // how many frequencies to report
	Members   []int32    // the elements of a stress, or else nodes, ascending; nil for all
}

// The kinds of response.
const (
	KindCompliance   = "compliance"
	KindVolume       = "volume"
	KindStress       = "stress"
	KindDisplacement = "displacement"
	KindTemperature  = "temperature"
	KindFrequency    = "frequency"
)

// What may be the objective, and what may be limited.
var (
	ObjectiveKinds = []string{KindCompliance, KindVolume, KindStress, KindFrequency}
	LimitKinds     = []string{KindStress, KindDisplacement, KindTemperature, KindFrequency}
)

// EveryCase stands for all the load cases.
const EveryCase = -1

// MostModes bounds the frequencies that a response may ask for.
const MostModes = 100

// PointMass is a row of mesh/masses: one on a dof of a node or of a reference.
type PointMass struct {
	Dof  int32
	Mass float64
}

// ObjectiveOf is the kind of a mesh's objective.
func ObjectiveOf(m *Mesh) string {
	if len(m.Responses) == 0 {
		return KindCompliance
	}
	return m.Responses[0].Kind
}

// IsLimit reports whether response i is a limit.
func IsLimit(m *Mesh, i int) bool {
	return i > 0 && (m.Responses[i].Kind != KindFrequency || m.Responses[i].Limit > 0)
}

// LimitCount is how many limits a mesh has. They are the responses from 1 on.
func LimitCount(m *Mesh) (count int) {
	for count+1 < len(m.Responses) && IsLimit(m, count+1) {
		count++
	}
	return count
}

// HasResponse reports whether a mesh has a response of one of some kinds.
func HasResponse(m *Mesh, kinds ...string) bool {
	return slices.ContainsFunc(m.Responses, func(r Response) bool { return slices.Contains(kinds, r.Kind) })
}

// Vibrates reports whether a mesh's natural frequencies are computed.
func Vibrates(m *Mesh) bool { return HasResponse(m, KindFrequency) }

// HasAdjoint reports whether any response is a function of the displacements.
func HasAdjoint(m *Mesh) bool { return HasResponse(m, KindStress, KindDisplacement, KindTemperature) }

// VibratingCase is the load case whose supports the modes have.
func VibratingCase(m *Mesh) int {
	first := slices.IndexFunc(m.Responses, func(r Response) bool { return r.Kind == KindFrequency })
	return int(max(m.Responses[first].Case, 0))
}

// ModeCount is how many frequencies are found: at least three, as the first may meet the next two.
func ModeCount(m *Mesh) int {
	count := 3
	for _, r := range m.Responses {
		count = max(count, int(r.Modes))
	}
	return count
}

// Datum is the temperature from which a limit on it counts: the lowest held one or sink.
func Datum(m *Mesh) (datum float64) {
	for c := range m.Cases {
		if low, _ := HeldRange(m, &m.Cases[c]); c == 0 || low < datum {
			datum = low
		}
	}
	return datum
}

// MarkedNodes lists those that need material as a loaded node does: the ones that bear a
// point mass, and one for each limit on displacement that could be met by removing its nodes.
func MarkedNodes(m *Mesh) (nodes []int32) {
	width, first, remote := int32(m.DofsPerNode()), int32(m.Dofs()), map[int32]bool{}
	for _, mass := range m.Masses {
		if mass.Dof < first {
			nodes = append(nodes, mass.Dof/width)
		} else {
			remote[mass.Dof] = true
		}
	}
	for _, c := range m.Constraints {
		if len(remote) == 0 || !slices.ContainsFunc(c.Terms, func(t Term) bool { return remote[t.Dof] }) {
			continue
		}
		for _, t := range c.Terms {
			if t.Dof < first {
				nodes = append(nodes, t.Dof/width)
			}
		}
	}
	for _, r := range m.Responses {
		selected := func(l Load) bool { _, found := slices.BinarySearch(r.Members, l.Dof/width); return found }
		loaded := func(c LoadCase) bool { return slices.ContainsFunc(c.Loads, selected) }
		if r.Kind == KindDisplacement && r.Members != nil && !slices.ContainsFunc(m.Cases, loaded) {
			nodes = append(nodes, midmost(m, r.Members))
		}
	}
	return nodes
}

// midmost is the one of some nodes that lies nearest to their centre.
func midmost(m *Mesh, nodes []int32) int32 {
	var centre [3]float64
	for _, node := range nodes {
		floats.AddScaled(centre[:], 1/float64(len(nodes)), m.Nodes[node].Position[:])
	}
	distance := func(node int32) float32 { return float32(floats.Distance(centre[:], m.Nodes[node].Position[:], 2)) }
	return slices.MinFunc(nodes, func(a, b int32) int { return cmp.Compare(distance(a), distance(b)) })
}

// Utilisation is the share of a limit that a value takes up.
func Utilisation(m *Mesh, limit *Response, value float64) float64 {
	switch limit.Kind {
	case KindFrequency:
		return limit.Limit / value
	case KindTemperature:
		return (value - Datum(m)) / (limit.Limit - Datum(m))
	}
	return value / limit.Limit
}
