package update

import (
	"cmp"
	"slices"
)

// This file is how a sketch keeps to the [manufacture] keys. Where they restrict
// the shape, the sketch has a draft, and each of its edits is a move of that.

// tryMove is try for a sketch with a draft. The switches of a move may be made
// in any order in which each is allowed.
func (s *sketch) tryMove(e int32, solid bool, allowed func(e int32) bool) bool {
	mark, waiting := len(s.switched), slices.Clone(s.draft.Move(e, solid))
	if !solid && !s.draft.LaxBalls && len(waiting) > 0 && s.draft.Necks() {
		s.draft.Undo(waiting)
		return false
	}
	apart := func(other int32) bool { return s.u.mesh.Elements[other].Leader != s.u.mesh.Elements[e].Leader }
	s.chained = s.u.rules.Layered(e, e) || slices.ContainsFunc(waiting, apart)
	for len(waiting) > 0 {
		count := len(waiting)
		waiting = slices.DeleteFunc(waiting, func(e int32) bool {
			if !allowed(e) {
				return false
			}
			s.toggle(e)
			s.switched = append(s.switched, e)
			return true
		})
		if len(waiting) == count {
			s.draft.Undo(waiting)
			s.undo(mark)
			return false
		}
		slices.Reverse(waiting)
	}
	return len(s.switched) > mark
}

// isForeseen allows the switches whose exact values can be trusted. Those of
// single switches say little of a chain that cuts a member.
func (s *sketch) isForeseen(e int32) bool {
	if s.chained {
		return s.shifts(e)
	}
	return s.makesNoHinge(e)
}

// addMove is add for a sketch with a draft. What would be a stub alone may not be
// one with the rest of its move.
func (s *sketch) addMove(e int32, most float64, allowed func(int32) bool) bool {
	mark := len(s.switched)
	added := s.tryMove(e, true, func(e int32) bool { return s.volume+s.u.space.Size[e] <= most+rounding && allowed(e) })
	if added && s.isStub(e) {
		s.undo(mark)
	}
	return len(s.switched) > mark
}

// laxly makes edits that may stray from the inexact columns, and if asked from inexact balls.
func (s *sketch) laxly(ofBalls bool, edit func()) {
	if d := s.draft; d != nil {
		defer func(lax, laxBalls bool) { d.Lax, d.LaxBalls = lax, laxBalls }(d.Lax, d.LaxBalls)
		d.Lax, d.LaxBalls = true, ofBalls
	}
	edit()
}

// complete adds to a threshold what the keys ask for, beginning at its highest
// solids. One for which there is no room goes instead.
func (s *sketch) complete(height []float64) {
	if s.draft == nil {
		return
	}
	s.draft.Height = height
	var solids []int32
	for e := range int32(len(s.solid)) {
		if s.solid[e] {
			solids = append(solids, e)
		}
	}
	slices.SortStableFunc(solids, func(a, b int32) int { return cmp.Compare(coarse(height[b]), coarse(height[a])) })
	// Each thin solid has a ball of its own, lest a member become a string of beads.
	balls := make([][]int32, len(solids))
	for i, e := range solids {
		balls[i] = s.draft.Thickening(e)
	}
	for _, ball := range balls {
		s.fill(ball)
	}
	for _, e := range solids {
		if s.solid[e] {
			if s.set(e, true); !s.draft.Keeps(e) {
				s.set(e, false)
			}
		}
	}
	s.widenNecks()
}

// widenNecks lets a ball roll between any two that overlap.
func (s *sketch) widenNecks() {
	for _, ball := range s.draft.Bridges() {
		s.fill(s.draft.Bridge(ball))
	}
}

// fill makes all of some elements solid, or none.
func (s *sketch) fill(elements []int32) {
	for _, e := range s.draft.Fill(elements) {
		s.toggle(e)
		s.switched = append(s.switched, e)
	}
}

// pave makes an element of a path solid, at the full thickness.
func (s *sketch) pave(e int32, wasSolid bool) {
	if s.draft != nil && !wasSolid {
		s.fill(s.draft.Round(e))
	}
	s.set(e, true)
}

// unite joins each piece to the largest, if the design must be one.
func (s *sketch) unite(height []float64) {
	for before := len(s.solid); s.u.rules.OnePiece(); {
		s.dropLoose()
		pieces := s.Pieces(s.solid)
		if len(pieces) < 2 || len(pieces) >= before {
			return
		}
		before = len(pieces)
		largest := slices.MaxFunc(pieces, func(a, b []int32) int { return cmp.Compare(len(a), len(b)) })
		s.link(largest, pieces, height)
	}
}

// priceMoves gives each candidate the mean cost of its whole move, and drops those that have none.
func (s *sketch) priceMoves(candidates queue, alpha []float64) queue {
	priced := candidates[:0]
	for _, c := range candidates {
		move, total := s.draft.Move(c.element, !s.solid[c.element]), 0.0
		if len(move) == 0 {
			continue
		}
		c.size = 0
		for _, e := range move {
			total, c.size = total+alpha[e], c.size+s.u.space.Size[e]
		}
		if c.cost = coarse(total / c.size); s.solid[c.element] {
			c.cost = -c.cost
		}
		s.draft.Undo(move)
		priced = append(priced, c)
	}
	return priced
}
