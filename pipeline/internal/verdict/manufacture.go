package verdict

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/problem"
	"fvsa/internal/manufacture"
)

// breach says where the design breaks a key of [manufacture]. It is empty if all hold.
func (p *parts) breach(of *problem.Problem) string {
	rules := manufacture.New(p.mesh, manufacture.Keys(of.Manufacture), of.Update.KeepLoaded)
	solid := make([]bool, len(p.pieceOf))
	for e, piece := range p.pieceOf {
		solid[e] = piece != void
	}
	b := rules.Check(solid)
	if b == nil {
		return ""
	}
	x := p.mesh.Elements[b.Element].Centroid
	return fmt.Sprintf("%s does not hold: the element at %s %s", b.Key, p.point(r3.Vec{X: x[0], Y: x[1], Z: x[2]}), b.Why)
}
