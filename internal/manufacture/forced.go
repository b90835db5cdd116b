package manufacture

import (
	"slices"

	"fvsa/internal/dofmap"
	"fvsa/internal/meshdata"
)

const (
	unforced    = meshdata.NotFrozen
	forcedSolid = meshdata.FrozenSolid
	forcedVoid  = meshdata.FrozenVoid
)

// force works out which elements have no choice, and finds the first contradiction.
func (r *Rules) force(keepLoaded bool) (found *Breach) {
	r.Forced = make([]meshdata.Frozen, len(r.mesh.Elements))
	for e := range r.Forced {
		r.Forced[e] = r.mesh.Elements[e].Frozen
	}
	if found = r.spread(); found != nil {
		return found
	}
	loaded, held := meshdata.LoadedNodes(r.mesh), r.heldNodes()
	if found = r.cutOff(loaded, held, r.columnsKey()); found != nil {
		return found
	}
	if r.keys.MinThickness > 0 {
		r.balls, found = r.newBalls(func(e int32) bool {
			return r.Forced[e] == forcedSolid || r.touches(e, loaded) || r.touches(e, held)
		})
		if found == nil && r.balls != nil {
			found = r.emptyThinPlaces(loaded, held)
		}
		if found != nil {
			return found
		}
	}
	for e := range int32(len(r.Forced)) {
		if keepLoaded && r.Forced[e] == unforced && r.touches(e, loaded) {
			r.Forced[e] = forcedSolid
		}
	}
	if found = r.spread(); found != nil || !r.keys.OnePiece {
		return found
	}
	return r.parted()
}

func (r *Rules) heldNodes() []bool {
	held := make([]bool, len(r.mesh.Nodes))
	for _, node := range dofmap.HeldNodes(r.mesh) {
		held[node] = true
	}
	return held
}

func (r *Rules) touches(e int32, nodes []bool) bool {
	return slices.ContainsFunc(r.mesh.Elements[e].Nodes, func(node int32) bool { return nodes[node] })
}

// columnsKey is the key to blame for the voids that spread makes.
func (r *Rules) columnsKey() string {
	if r.draw != nil {
		return drawKey
	}
	return extrudeKey
}

// spread forces what follows along the columns from the elements that are forced.
func (r *Rules) spread() *Breach {
	given := slices.Clone(r.Forced)
	for changed := true; changed; {
		changed = false
		for _, c := range r.columns {
			for i := range c.count() {
				for e, state := range c.implied(c.At(i), r.Forced) {
					switch {
					case r.Forced[e] == unforced:
						r.Forced[e], changed = state, true
					// An inexact column may straddle the border between two regions.
					case r.Forced[e] != state && (c.exact || !r.beside(e, func(other int32) bool { return given[other] == state })):
						return &Breach{r.blame(c), e, "would have to be both solid and void, " +
							"as it is in line with a solid region or a load, and with a void region"}
					}
				}
			}
		}
	}
	return nil
}

func (r *Rules) blame(c *columns) string {
	if c == r.extrusion || c == r.draw {
		return c.key
	}
	return r.columnsKey()
}

// implied yields the elements of a column whose state follows from the forced ones.
func (c *columns) implied(column []int32, forced []meshdata.Frozen) func(func(int32, meshdata.Frozen) bool) {
	var solids, voids []int
	for place, e := range column {
		switch forced[e] {
		case forcedSolid:
			solids = append(solids, place)
		case forcedVoid:
			voids = append(voids, place)
		}
	}
	// The solids span first to last, and the voids are all before low and from high on.
	first, last, low, high := 0, -1, 0, len(column)
	switch {
	case c.profile == constant && solids != nil:
		last = len(column) - 1
	case c.profile == constant && voids != nil:
		high = 0
	case c.profile == falling:
		if solids != nil {
			last = solids[len(solids)-1]
		}
		if voids != nil {
			high = voids[0]
		}
	case solids != nil:
		first, last = solids[0], solids[len(solids)-1]
		for _, place := range voids {
			if place < first {
				low = place
			} else if place > last {
				high = min(high, place)
			}
		}
	}
	return func(yield func(int32, meshdata.Frozen) bool) {
		for place, e := range column {
			if first <= place && place <= last {
				if !yield(e, forcedSolid) {
					return
				}
			} else if (place < low || place >= high) && !yield(e, forcedVoid) {
				return
			}
		}
	}
}

// emptyThinPlaces forces voids where the mesh itself is too thin. In one mould,
// what lies beneath a ball is as thick as the ball.
func (r *Rules) emptyThinPlaces(loaded, held []bool) *Breach {
	reached := func(e int32) bool { return len(r.balls.at.At(int(e))) > 0 }
	for e := range int32(len(r.Forced)) {
		if reached(e) || slices.ContainsFunc(r.over(e), reached) {
			continue
		}
		if r.Forced[e] == forcedSolid {
			return &Breach{thicknessKey, e, "must be solid, but has no room to be so thick"}
		}
		r.Forced[e] = forcedVoid
	}
	if found := r.spread(); found != nil {
		return &Breach{thicknessKey, found.Element, "must be solid, but has no room to be so thick"}
	}
	return r.cutOff(loaded, held, thicknessKey)
}

// over lists the elements that rest on e in a single mould.
func (r *Rules) over(e int32) (beyond []int32) {
	if r.draw != nil && r.draw.profile == falling {
		_, beyond = r.draw.sides(e)
	}
	return beyond
}

// allowed marks the elements that may be solid.
func (r *Rules) allowed() []bool {
	allowed := make([]bool, len(r.Forced))
	for e, state := range r.Forced {
		allowed[e] = state != forcedVoid
	}
	return allowed
}

// cutOff finds a load that has no way to a support, though it has one without a key's voids.
func (r *Rules) cutOff(loaded, held []bool, key string) *Breach {
	unfrozen, allowed := make([]bool, len(r.Forced)), r.allowed()
	for e := range unfrozen {
		unfrozen[e] = r.mesh.Elements[e].Frozen != forcedVoid
	}
	before, after := r.grounded(unfrozen, held), r.grounded(allowed, held)
	lost, kept := int32(-1), 0
	for node := range loaded {
		if loaded[node] && after[node] {
			kept++
		} else if loaded[node] && before[node] {
			lost = r.Joints.Around.At(node)[0]
		}
	}
	switch {
	case !slices.Contains(allowed, true):
		return &Breach{key, 0, "would have to be void, as would every other"}
	case lost < 0 || kept > len(loaded)/2: // a load that acts everywhere acts on voids too
		return nil
	}
	return &Breach{key, lost, "bears a load, but no material that keeps to this key can join it to a support"}
}

// grounded marks the nodes that a design joins to a support.
func (r *Rules) grounded(design, held []bool) []bool {
	grounded := make([]bool, len(held))
	for _, piece := range r.Joints.Pieces(design) {
		if slices.ContainsFunc(piece, func(e int32) bool { return r.touches(e, held) }) {
			for _, e := range piece {
				for _, node := range r.mesh.Elements[e].Nodes {
					grounded[node] = true
				}
			}
		}
	}
	return grounded
}

// parted finds a forced solid that nothing can join to the first.
func (r *Rules) parted() *Breach {
	found := false
	for _, piece := range r.Joints.Pieces(r.allowed()) {
		if i := slices.IndexFunc(piece, func(e int32) bool { return r.Forced[e] == forcedSolid }); i >= 0 && found {
			return &Breach{onePieceKey, piece[i], "must be solid, but voids or a gap in the mesh part it from other solids"}
		} else if i >= 0 {
			found = true
		}
	}
	return nil
}
