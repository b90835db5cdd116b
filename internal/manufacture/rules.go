// Package manufacture is the geometry of the [manufacture] keys: which designs
// can be made, and what else must switch with an element for a design to stay so.
//
// An extrusion and a draw are rules along columns of elements. A least thickness
// asks that the solid be a union of balls. On a mesh that does not follow such a
// shape, as one of tetrahedra, a rule is inexact: it holds to within an element.
package manufacture

import (
	"slices"
	"strings"

	"fvsa/internal/cell"
	"fvsa/internal/meshdata"
)

// Keys is the [manufacture] section, as checked by the problem file.
type Keys struct {
	Extrude      string
	Draw         string
	MinThickness float64
	OnePiece     bool
}

// The keys, as messages name them.
const (
	extrudeKey   = "manufacture.extrude"
	drawKey      = "manufacture.draw"
	thicknessKey = "manufacture.min_thickness"
	onePieceKey  = "manufacture.one_piece"
)

// A Breach is a place at which a key does not hold, or cannot.
type Breach struct {
	Key     string
	Element int32
	Why     string // completes a sentence about the element
}

// Rules is the keys as they apply to one mesh.
type Rules struct {
	// Joints says what holds a design together: if the mesh is whole without
	// its constraints, then only the sides of elements do.
	Joints *cell.Joints
	// Forced is the state of each element that has no choice. It is that of a
	// frozen or loaded element, or one that follows from those by a key.
	Forced []meshdata.Frozen
	// Contradiction is why no design can keep to the keys, or nil.
	Contradiction *Breach

	mesh            *meshdata.Mesh
	keys            Keys
	extrusion, draw *columns   // nil without that key
	columns         []*columns // those two, and the mirror images
	balls           *balls     // nil if every element is thick enough by itself
}

// New applies the keys to a mesh. It is nil if there are none.
func New(mesh *meshdata.Mesh, keys Keys, keepLoaded bool) *Rules {
	if keys == (Keys{}) {
		return nil
	}
	r := &Rules{mesh: mesh, keys: keys, Joints: cell.NewJoints(mesh)}
	if sides := r.Joints.SidesOnly(); len(sides.Pieces(slices.Repeat([]bool{true}, len(mesh.Elements)))) == 1 {
		r.Joints = sides
	}
	// A plane design is an extrusion along z, and an extrusion leaves its mould either way.
	if axis := Axis(keys.Extrude); axis >= 0 && axis < mesh.Dimension() {
		r.extrusion = newColumns(mesh, r.Joints, extrudeKey, keys.Extrude)
	}
	if axis := Axis(keys.Draw); axis >= 0 && axis < mesh.Dimension() && axis != Axis(keys.Extrude) {
		r.draw = newColumns(mesh, r.Joints, drawKey, keys.Draw)
	}
	r.columns = slices.DeleteFunc([]*columns{r.extrusion, r.draw, mirrorImages(mesh)},
		func(c *columns) bool { return c == nil })
	r.Contradiction = r.force(keepLoaded)
	return r
}

// Axis is the number of the axis in a direction such as "-y", or −1 for none.
func Axis(direction string) int {
	return slices.Index([]string{"x", "y", "z"}, strings.TrimLeft(direction, "+-"))
}

// Shapes reports whether any key restricts the shape, and not just the pieces.
func (r *Rules) Shapes() bool {
	return r != nil && (r.extrusion != nil || r.Restricts())
}

// Restricts reports whether a draw or a thickness is at work, which unlike the other keys leave many local optima.
func (r *Rules) Restricts() bool { return r != nil && (r.draw != nil || r.balls != nil) }

// Impose gives a design, in place, the states that are forced.
func (r *Rules) Impose(solid []bool) {
	for e, state := range r.Forced {
		if state != unforced {
			solid[e] = state == forcedSolid
		}
	}
}

// OnePiece reports whether the design must hang together.
func (r *Rules) OnePiece() bool { return r != nil && r.keys.OnePiece }

// Thickness is the least that a member may have, or 0 if one element is enough.
func (r *Rules) Thickness() float64 {
	if r == nil || r.balls == nil {
		return 0
	}
	return r.keys.MinThickness
}

// Layered reports whether two elements repeat each other in an exact extrusion.
func (r *Rules) Layered(a, b int32) bool {
	return r != nil && r.extrusion != nil && r.extrusion.exact && r.extrusion.of[a] == r.extrusion.of[b]
}

// Keys lists those that restrict the shape.
func (r *Rules) Keys() []string { return r.keysWhere(func(bool) bool { return true }) }

// Inexact lists the keys that hold only to within an element on this mesh.
func (r *Rules) Inexact() []string { return r.keysWhere(func(exact bool) bool { return !exact }) }

func (r *Rules) keysWhere(test func(exact bool) bool) (keys []string) {
	for _, c := range []*columns{r.extrusion, r.draw} {
		if c != nil && test(c.exact) {
			keys = append(keys, c.key)
		}
	}
	if r.balls != nil && test(r.balls.exact) {
		keys = append(keys, thicknessKey)
	}
	return keys
}

// Check finds a place at which a design breaks a key, or else is nil.
func (r *Rules) Check(solid []bool) *Breach {
	if r == nil {
		return nil
	}
	for _, c := range []*columns{r.extrusion, r.draw} {
		if e := r.strayFrom(c, solid); e >= 0 {
			return &Breach{c.key, e, c.profile.fault()}
		}
	}
	if r.balls != nil {
		d := r.NewDraft(solid, nil)
		for e := range int32(len(solid)) {
			if d.isThin(e) && (r.balls.exact || !r.beside(e, func(other int32) bool { return d.cover[other] > 0 })) {
				return &Breach{thicknessKey, e, "is in a member that is too thin"}
			}
		}
	}
	if r.keys.OnePiece {
		if pieces := r.Joints.Pieces(solid); len(pieces) > 1 {
			return &Breach{onePieceKey, pieces[1][0], "is in a second piece"}
		}
	}
	return nil
}

// strayFrom finds an element in which a design differs from the nearest that has
// the columns' profile, or −1. If they are inexact, one on its surface may.
func (r *Rules) strayFrom(c *columns, solid []bool) int32 {
	if c == nil {
		return -1
	}
	nearest := c.nearest(r.mesh, solid)
	for e := range int32(len(solid)) {
		if solid[e] != nearest[e] && (c.exact || !r.beside(e, func(other int32) bool { return nearest[other] == solid[e] })) {
			return e
		}
	}
	return -1
}

// beside reports whether any element that shares a node with e passes a test.
func (r *Rules) beside(e int32, test func(other int32) bool) bool {
	return slices.ContainsFunc(r.mesh.Elements[e].Nodes, func(node int32) bool {
		return slices.ContainsFunc(r.Joints.Around.At(int(node)), test)
	})
}
