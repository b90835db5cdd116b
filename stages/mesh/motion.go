package mesh

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"fvsa/stages/internal/restraint"
)

// mechanism says how a piece can move without strain and how to stop it, or is
// empty if the piece is held.
func (b *builder) mechanism(p *restraint.Piece) string {
	switch {
	case b.heat() && !p.IsFixedAlong(0) && (!p.IsConstrained() || b.parts().FreeMotion(p) != nil):
		return "with no fixed temperature; add a [[support]] as a heat sink"
	case b.heat():
		return ""
	case p.IsConstrained():
		return b.freeBody(p)
	}
	for axis, name := range axisNames[:b.dimension] {
		needed := axis == 1 || !b.axisymmetric()
		if needed && !p.IsFixedAlong(axis) {
			return fmt.Sprintf(`free to translate in %s; add a [[support]] with fix = ["%[1]s"]`, name)
		}
	}
	if motion := b.parts().FreeTurn(p); motion != nil {
		return fmt.Sprintf("free to rotate about %s; add a [[support]] away from there", b.pivot(p, motion))
	}
	return b.freeHinge(p)
}

// freeBody is mechanism for a piece that constraints hold together.
func (b *builder) freeBody(p *restraint.Piece) string {
	motions := b.parts().FreeMotion(p)
	if motions == nil {
		return ""
	}
	body := 0
	for i, motion := range motions {
		if floats.Norm(motion, 2) > floats.Norm(motions[body], 2) {
			body = i
		}
	}
	motion, how := motions[body], "translate in y"
	switch size := floats.Norm(motion, 2); {
	case b.axisymmetric():
	case floats.Norm(motion[b.dimension:], 2) > 1e-6*size:
		how = "rotate about " + b.pivot(p, motion)
	default:
		how = "translate along " + formatDirection(motion[:b.dimension])
	}
	if len(motions) > 1 {
		how += " at " + b.nameElement(p.Bodies[body])
	}
	return fmt.Sprintf("free to %s, for all its constraints; add a [[support]] against that", how)
}

// freeHinge is mechanism for the motions of a piece's bodies against each other.
func (b *builder) freeHinge(p *restraint.Piece) string {
	if len(p.Bodies) == 1 {
		return ""
	}
	of := b.parts().FreeMotion(p)
	if of == nil {
		return ""
	}
	swing := func(j restraint.Joint) float64 { return floats.Distance(of[j.Body], of[j.Other], 2) }
	hinge := slices.MaxFunc(p.Joints, func(i, j restraint.Joint) int { return cmp.Compare(swing(i), swing(j)) })
	return fmt.Sprintf("free to rotate about a hinge at %s, where elements meet without sharing a side; "+
		"join them, or support both", b.nameNode(hinge.Node))
}

// pivot names the point or the axis that a single body's motion turns about.
func (b *builder) pivot(p *restraint.Piece, motion []float64) string {
	at, turn := b.parts().Pivot(p, motion)
	centre := b.format(at)
	if b.dimension == 2 {
		return centre
	}
	return fmt.Sprintf("the axis through %s along %s", centre, formatDirection(turn[:]))
}

// formatDirection scales a vector so that its largest component is 1.
func formatDirection(v []float64) string {
	largest := slices.MaxFunc(v, func(x, y float64) int { return cmp.Compare(math.Abs(x), math.Abs(y)) })
	words := make([]string, len(v))
	for axis, x := range v {
		words[axis] = fmt.Sprint(math.Round(x/largest*1e3)/1e3 + 0) // adding 0 clears the sign of −0
	}
	return "[" + strings.Join(words, ", ") + "]"
}
