package manufacture

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Draft is a design that is edited by moves: the switch of one element, with
// all the others that the keys then ask for.
type Draft struct {
	// Lax lets moves ignore the inexact columns, and LaxBalls inexact balls too.
	// That is for edits of the surface, which a jagged mesh cannot do without.
	Lax, LaxBalls bool
	// Height, if not nil, says towards which side a member had better be thickened.
	Height []float64

	*Rules
	solid, passive []bool
	missing        []int32 // by ball, its voids
	cover          []int32 // by element, the balls round it that are all solid

	move    []int32 // the elements switched so far
	exposed []int32 // those that the move may have left too thin
	lost    []int32 // the centres of the balls that it has broken
	marks   marks
}

// NewDraft starts from a copy of a design. No move switches a passive element.
func (r *Rules) NewDraft(solid, passive []bool) *Draft {
	d := &Draft{Rules: r, solid: slices.Clone(solid), passive: passive, move: []int32{}}
	if r.balls == nil {
		return d
	}
	d.missing, d.cover = make([]int32, r.balls.count()), make([]int32, len(solid))
	d.marks.stamp = make([]int, len(solid))
	for ball := range d.missing {
		for _, e := range r.balls.members.At(ball) {
			if !solid[e] {
				d.missing[ball]++
			}
		}
		if d.missing[ball] == 0 {
			d.count(int32(ball), 1)
		}
	}
	return d
}

// Move gives an element a state, and returns all that it switched. That is nil
// if the move cannot be made. It lasts until the next move.
func (d *Draft) Move(e int32, solid bool) []int32 {
	d.move, d.exposed, d.lost = d.move[:0], append(d.exposed[:0], e), d.lost[:0]
	return d.settle(d.set(e, solid) && (len(d.move) > 0 || d.follow(e, solid)), solid)
}

// settle adds to a move until the keys hold again, or else takes it back.
func (d *Draft) settle(possible, solid bool) []int32 {
	for followed, examined := 0, 0; possible; {
		switch {
		case followed < len(d.move):
			possible = d.follow(d.move[followed], solid)
			followed++
		case examined < len(d.exposed):
			if thin := d.exposed[examined]; d.isThin(thin) {
				possible = solid && d.thicken(thin) || !solid && d.set(thin, false)
			}
			examined++
		default:
			return d.move
		}
	}
	d.Undo(d.move)
	return nil
}

// Fill is a move that makes all of some elements solid.
func (d *Draft) Fill(elements []int32) []int32 {
	d.move, d.exposed = d.move[:0], d.exposed[:0]
	return d.settle(d.setAll(elements, true), true)
}

// Keeps reports whether a solid needs no other to be added.
func (d *Draft) Keeps(e int32) bool {
	move := d.Move(e, true)
	d.Undo(move)
	return move != nil && len(move) == 0
}

// Undo switches some elements back.
func (d *Draft) Undo(switched []int32) {
	for _, e := range switched {
		d.flip(e)
	}
}

func (d *Draft) set(e int32, solid bool) bool {
	if d.solid[e] == solid {
		return true
	} else if d.passive[e] {
		return false
	}
	d.flip(e)
	d.move = append(d.move, e)
	if solid {
		d.exposed = append(d.exposed, e)
	} else if c := d.draw; c != nil && c.place[e] > 0 {
		before, _ := c.sides(e)
		d.exposed = append(d.exposed, before[len(before)-1])
	}
	return true
}

func (d *Draft) setAll(elements []int32, solid bool) bool {
	return !slices.ContainsFunc(elements, func(e int32) bool { return !d.set(e, solid) })
}

func (d *Draft) flip(e int32) {
	if d.solid[e] = !d.solid[e]; d.balls == nil {
		return
	}
	for _, ball := range d.balls.at.At(int(e)) {
		if d.solid[e] {
			if d.missing[ball]--; d.missing[ball] == 0 {
				d.count(ball, 1)
			}
		} else if d.missing[ball]++; d.missing[ball] == 1 {
			d.count(ball, -1)
			if centre := d.balls.centre(ball); d.balls.about[centre] == ball {
				d.lost = append(d.lost, centre)
			}
		}
	}
}

func (d *Draft) count(ball, change int32) {
	for _, e := range d.balls.members.At(int(ball)) {
		if d.cover[e] += change; d.cover[e] == 0 {
			d.exposed = append(d.exposed, e)
		}
	}
}

func (d *Draft) isSolid(e int32) bool { return d.solid[e] }

// follow switches what must go with e along each of its columns.
func (d *Draft) follow(e int32, solid bool) bool {
	for _, c := range d.columns {
		// Cylinders make an extrusion by themselves. With jagged columns besides,
		// each would call for more of the other until the mesh was full.
		if !c.exact && (d.Lax || c == d.extrusion && d.balls != nil) {
			continue
		}
		before, beyond := c.sides(e)
		switch {
		case c.profile == falling && solid:
			beyond = nil
		case c.profile == falling:
			before = nil
		case c.profile == peaked && solid:
			before, beyond = d.gaps(before, beyond)
		case c.profile == peaked && d.burden(before) < d.burden(beyond):
			beyond = nil
		case c.profile == peaked:
			before = nil
		}
		for _, side := range [][]int32{before, beyond} {
			for _, other := range side {
				// An inexact column may pass through the edge of a frozen region.
				if !d.set(other, solid) && (c.exact || d.Forced[other] == unforced) {
					return false
				}
			}
		}
	}
	return true
}

// gaps is the elements between a new solid and the nearest on each side of it.
func (d *Draft) gaps(before, beyond []int32) (_, _ []int32) {
	from := len(before)
	for i, e := range before {
		if d.solid[e] {
			from = i
		}
	}
	return before[from:], beyond[:max(0, slices.IndexFunc(beyond, d.isSolid))]
}

// burden measures what it would take to empty one side of a column.
func (d *Draft) burden(side []int32) (count int) {
	for _, e := range side {
		if d.solid[e] && d.passive[e] {
			return len(d.solid)
		} else if d.solid[e] {
			count++
		}
	}
	return count
}

// isThin reports whether e is a solid that lies in no solid ball, nor beneath one in a mould.
func (d *Draft) isThin(e int32) bool {
	return d.balls != nil && d.solid[e] && d.cover[e] == 0 && (d.balls.exact || !d.LaxBalls) &&
		!slices.ContainsFunc(d.over(e), d.isSolid)
}

// thicken fills the ball round e that lacks least.
func (d *Draft) thicken(e int32) bool {
	ball := d.Thickening(e)
	return ball != nil && d.setAll(ball, true)
}

// Thickening lists the elements of the ball that would best cover a solid which
// is too thin. It is nil for any other.
func (d *Draft) Thickening(e int32) []int32 {
	if !d.isThin(e) {
		return nil
	}
	return d.bestBall(e, func(ball int32) float64 { return float64(d.missing[ball]) })
}

// Round lists the elements of the ball whose centre is nearest to e, if there is one.
func (d *Draft) Round(e int32) []int32 {
	if d.balls == nil {
		return nil
	}
	return d.bestBall(e, func(ball int32) float64 {
		return floats.Distance(d.mesh.Elements[e].Centroid[:], d.mesh.Elements[d.balls.centre(ball)].Centroid[:], 2)
	})
}

// bestBall lists the elements of the cheapest ball round e that can be filled.
func (d *Draft) bestBall(e int32, cost func(ball int32) float64) (best []int32) {
	least := math.Inf(1)
	for _, ball := range d.balls.at.At(int(e)) {
		members, c := d.balls.members.At(int(ball)), cost(ball)
		if (c < least || c == least && d.Height != nil && d.Height[members[0]] > d.Height[best[0]]) &&
			!slices.ContainsFunc(members, func(e int32) bool { return !d.solid[e] && d.passive[e] }) {
			best, least = members, c
		}
	}
	return best
}
