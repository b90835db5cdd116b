package manufacture

import (
	"cmp"
	"slices"
)

// A union of balls can be a string of beads, with thin necks between them. There
// are none if a ball can roll from each place to the next, so the centres of the
// solid balls, the core, must hang together as the design does.

// Necks reports whether the last move, a removal, has cut or pierced the core.
func (d *Draft) Necks() bool {
	if len(d.lost) == 0 {
		return false
	}
	var core, rest []int32
	d.marks.clear()
	d.marks.addAll(d.lost)
	for _, centre := range d.lost {
		d.beside(centre, func(e int32) bool {
			if !d.marks.add(e) {
				return false
			}
			if d.isCore(e) {
				core = append(core, e)
			} else {
				rest = append(rest, e)
			}
			return false
		})
	}
	adjoining := func(e int32, visit func(int32) bool) { _ = slices.ContainsFunc(d.Joints.Across.At(int(e)), visit) }
	return d.pieces(d.touching, core) > d.pieces(d.touching, core, d.lost) ||
		d.balls.exact && d.pieces(adjoining, rest) > d.pieces(adjoining, rest, d.lost)
}

// Bridges lists the balls that might widen a neck: those whose centre is solid,
// while they are not. The nearest to being so come first.
func (d *Draft) Bridges() (balls []int32) {
	for e, solid := range d.solid {
		if d.balls != nil && solid && d.balls.about[e] >= 0 && d.missing[d.balls.about[e]] > 0 {
			balls = append(balls, d.balls.about[e])
		}
	}
	slices.SortStableFunc(balls, func(a, b int32) int { return cmp.Compare(d.missing[a], d.missing[b]) })
	return balls
}

// Bridge lists the elements of a ball if it lies at a neck, where the core within
// and beside it is in pieces. Otherwise it is nil.
func (d *Draft) Bridge(ball int32) []int32 {
	members := d.balls.members.At(int(ball))
	if d.missing[ball] == 0 || 2*int(d.missing[ball]) > len(members) {
		return nil
	}
	var core []int32
	d.marks.clear()
	for _, member := range members {
		for _, e := range d.Joints.Across.At(int(member)) {
			if e >= 0 && d.marks.add(e) && d.isCore(e) {
				core = append(core, e)
			}
		}
	}
	if d.pieces(d.touching, core) < 2 {
		return nil
	}
	return members
}

func (d *Draft) isCore(e int32) bool {
	return d.balls.about[e] >= 0 && d.missing[d.balls.about[e]] == 0
}

func (d *Draft) touching(e int32, visit func(int32) bool) { d.beside(e, visit) }

// pieces counts those that some sets of elements make together.
func (d *Draft) pieces(neighbours func(e int32, visit func(int32) bool), sets ...[]int32) (count int) {
	all := slices.Concat(sets...)
	d.marks.clear()
	d.marks.addAll(all)
	var front []int32
	visit := func(e int32) bool {
		if e >= 0 && d.marks.remove(e) {
			front = append(front, e)
		}
		return false
	}
	for _, first := range all {
		if visit(first); len(front) > 0 {
			count++
		}
		for len(front) > 0 {
			e := front[len(front)-1]
			front = front[:len(front)-1]
			neighbours(e, visit)
		}
	}
	return count
}

// marks is a set of elements that can be cleared at no cost.
type marks struct {
	stamp []int
	now   int
}

func (m *marks) clear() { m.now++ }

// add and remove report whether they changed the set.
func (m *marks) add(e int32) bool {
	absent := m.stamp[e] != m.now
	m.stamp[e] = m.now
	return absent
}

func (m *marks) remove(e int32) bool {
	present := m.stamp[e] == m.now
	m.stamp[e] = 0
	return present
}

func (m *marks) addAll(elements []int32) {
	for _, e := range elements {
		m.add(e)
	}
}
