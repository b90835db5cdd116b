package meshdata

import "slices"

// HeldRange gives the least and greatest of a case's prescribed values and sinks.
func HeldRange(m *Mesh, c *LoadCase) (low, high float64) {
	var values []float64
	for _, own := range c.Constraints {
		values = append(values, own.Value)
	}
	for _, film := range c.Films {
		values = append(values, film.Sink)
	}
	if len(m.Supports) > 0 || values == nil {
		values = append(values, 0)
	}
	return slices.Min(values), slices.Max(values)
}

// IsDriven reports whether anything in a case causes strain or a flow of heat.
func IsDriven(m *Mesh, c *LoadCase) bool {
	low, high := HeldRange(m, c)
	return len(c.Loads)+len(c.BodyLoads)+len(c.Temperatures) > 0 || low != high || low != 0 && m.DofsPerNode() > 1
}

// FollowsDesign reports whether a case has more than fixed loads: its right-hand
// side then depends on the design, and its compliance is not ½ fᵀu.
func FollowsDesign(c *LoadCase) bool {
	return len(c.BodyLoads)+len(c.Temperatures)+len(c.Films) > 0 ||
		slices.ContainsFunc(c.Constraints, func(own Constraint) bool { return own.Value != 0 })
}

// AnyFollowsDesign is FollowsDesign of any case.
func AnyFollowsDesign(m *Mesh) bool {
	return slices.ContainsFunc(m.Cases, func(c LoadCase) bool { return FollowsDesign(&c) })
}

// IsConstrained reports whether any case has constraints beyond the Supports.
func IsConstrained(m *Mesh) bool {
	return len(m.Constraints) > 0 || slices.ContainsFunc(m.Cases, func(c LoadCase) bool { return len(c.Constraints) > 0 })
}

// LoadedNodes marks the nodes that bear a load in any case, or need material as if they did.
func LoadedNodes(mesh *Mesh) []bool {
	loaded := make([]bool, len(mesh.Nodes))
	for _, c := range mesh.Cases {
		for _, load := range c.Loads {
			loaded[int(load.Dof)/mesh.DofsPerNode()] = true
		}
	}
	for _, node := range MarkedNodes(mesh) {
		loaded[node] = true
	}
	return loaded
}
