package update

import (
	"math"
	"slices"

	"fvsa/internal/cell"
	"fvsa/stages/internal/design"
)

// carve makes a design of the given volume from the highest elements, such that
// it can be made: its solids join through whole sides, every load reaches a
// support, and nothing floats or dangles. It starts from a threshold at the volume
// start, mends that, and then moves only the surface. Passive elements keep the
// state that they have in solid.
func (u *Updater) carve(solid, passive []bool, height []float64, volume, start float64) []bool {
	start, height = max(start, volume), u.conformed(height)
	var nearest *sketch
	for attempt := range 8 {
		s := u.carveOnce(solid, passive, height, volume, start)
		excess := s.volume - volume
		if math.Abs(excess) <= u.tolerance {
			return s.solid
		}
		if nearest == nil || math.Abs(excess) < math.Abs(nearest.volume-volume) {
			nearest = s
		}
		// The members that it has do not fit into the volume, or cannot grow to fill it.
		start -= excess + math.Copysign(volume*math.Exp2(float64(attempt-6)), excess)
	}
	if u.rules != nil || u.seeksLeastVolume() { // a plain threshold would break the rules, or the part
		return nearest.solid
	}
	return u.threshold(solid, passive, height, volume)
}

// carveOnce keeps every member of the threshold, even if it must then miss the volume.
// The heights must conform already.
func (u *Updater) carveOnce(solid, passive []bool, height []float64, volume, start float64) *sketch {
	s := u.newSketch(u.threshold(solid, passive, height, start), passive)
	s.mend(height)
	s.laxly(false, func() { s.resize(height, volume) })
	return s
}

func (s *sketch) mend(height []float64) {
	s.complete(height)
	if s.u.softKill < design.BearingSoftKill {
		for node, loaded := range s.loaded {
			if around := s.Around.At(node); loaded && !slices.ContainsFunc(around, func(e int32) bool { return s.solid[e] }) {
				s.addHighest(around, height)
			}
		}
	}
	fillHinges := func() { s.fillHinges(height) }
	s.laxly(true, fillHinges)
	s.connect(height)
	s.unite(height)
	s.laxly(true, fillHinges)
	s.dropLoose()
	s.laxly(false, s.trimStubs)
}

func (s *sketch) trimStubs() {
	for e := range int32(len(s.solid)) {
		if s.solid[e] && (s.draft == nil || s.isStub(e)) && s.try(e, false, s.isStub) {
			s.trimAround(e)
		}
	}
}

// addHighest makes one of the voids among some elements solid, if any may switch.
func (s *sketch) addHighest(elements []int32, height []float64) bool {
	highest := int32(-1)
	for _, e := range elements {
		if !s.solid[e] && !s.passive[e] && (highest < 0 || coarse(height[e]) > coarse(height[highest])) {
			highest = e
		}
	}
	if highest >= 0 {
		s.set(highest, true)
	}
	return highest >= 0 && s.solid[highest]
}

// fillHinges adds solids until none meet only at a node or along an edge.
func (s *sketch) fillHinges(height []float64) {
	fill := func(node int32) {
		for s.addHighest(s.Hinge(s.solid, node), height) {
		}
	}
	next := len(s.switched)
	for node := range int32(len(s.loaded)) {
		fill(node)
	}
	for ; next < len(s.switched); next++ { // each new solid may make a hinge of its own
		for _, node := range s.nodes(s.switched[next]) {
			fill(node)
		}
	}
}

// connect joins each piece that must stay to a support.
func (s *sketch) connect(height []float64) {
	saved := len(s.switched)
	_, adrift := s.dropLoose()
	s.undo(saved) // loose pieces serve as stepping stones
	if len(adrift) == 0 {
		return
	}
	var feet []int32
	for e := range int32(len(height)) {
		if s.touches([]int32{e}, s.supported) {
			feet = append(feet, e)
		}
	}
	s.link(feet, adrift, height)
}

// link joins each piece to one of the goals, by the path that has the fewest and
// highest voids (Dijkstra's method).
func (s *sketch) link(goals []int32, pieces [][]int32, height []float64) {
	low, high := slices.Min(height), slices.Max(height)
	cost, from := slices.Repeat([]float64{math.Inf(1)}, len(height)), make([]int32, len(height))
	var front queue
	reach := func(e, previous int32, total float64) {
		if !s.solid[e] {
			total += 1 + 4*coarse((high-height[e])/max(high-low, rounding))
		}
		if total < cost[e] && (s.solid[e] || !s.passive[e]) {
			cost[e], from[e] = total, previous
			front.push(candidate{cost: total, element: e})
		}
	}
	for _, e := range goals {
		reach(e, cell.Outside, 0)
	}
	for neighbours := s.Walk(); len(front) > 0; {
		c := front.pop()
		for _, other := range neighbours(c.element) {
			if other != cell.Outside {
				reach(other, c.element, c.cost)
			}
		}
	}
	wasSolid := slices.Clone(s.solid)
	for _, piece := range pieces {
		for e := piece[0]; e != cell.Outside && !math.IsInf(cost[e], 1); e = from[e] {
			s.pave(e, wasSolid[e])
		}
	}
}

// resize moves the surface until the design has the given volume, or just under:
// inwards at its lowest solids, or else outwards at its highest voids.
func (s *sketch) resize(height []float64, volume float64) {
	s.sweep(true, height, func(e int32) bool { return s.remove(e, volume-s.u.tolerance, s.shifts) },
		func() bool { return s.volume <= volume+rounding })
	s.sweep(false, height, func(e int32) bool { return s.add(e, volume, s.shifts) },
		func() bool { return s.volume >= volume-s.u.tolerance })
}

// sweep offers the surface's solids, or its voids, to edit until it is done. An
// element that was refused is offered again once a neighbour has switched.
func (s *sketch) sweep(solids bool, height []float64, edit func(e int32) bool, done func() bool) {
	var front queue
	queued := make([]bool, len(height))
	offer := func(e int32) {
		if s.solid[e] == solids && !queued[e] && !s.passive[e] && s.onSurface(e) {
			cost := coarse(height[e])
			if !solids {
				cost = -cost
			}
			front.push(candidate{cost: cost, element: e})
			queued[e] = true
		}
	}
	for e := 0; e < len(height) && !done(); e++ {
		offer(int32(e))
	}
	for len(front) > 0 && !done() {
		e, mark := front.pop().element, len(s.switched)
		if queued[e] = false; !edit(e) {
			continue
		}
		for _, switched := range s.switched[mark:] {
			for _, node := range s.nodes(switched) {
				for _, other := range s.Around.At(int(node)) {
					offer(other)
				}
			}
		}
	}
}
