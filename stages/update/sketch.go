package update

import (
	"slices"

	"fvsa/internal/cell"
	"fvsa/internal/dofmap"
	"fvsa/internal/manufacture"
	"fvsa/internal/meshdata"
	"fvsa/internal/refcell"
	"fvsa/stages/internal/design"
)

// anatomy is what the making of a design needs to know of the mesh.
type anatomy struct {
	*cell.Joints
	boundary          *cell.Boundary
	loaded, supported []bool // by node
	driven            []bool // by node: a prescribed value moves it, or heats it
}

func (u *Updater) anatomy() *anatomy {
	if u.made.anatomy == nil {
		joints, supported := cell.NewJoints(u.mesh), make([]bool, len(u.mesh.Nodes))
		if u.rules.OnePiece() {
			joints = u.rules.Joints
		}
		driven := dofmap.DrivenNodes(u.mesh)
		for _, node := range dofmap.HeldNodes(u.mesh) {
			supported[node] = !driven[node]
		}
		u.made.anatomy = &anatomy{joints, joints.Boundary(), meshdata.LoadedNodes(u.mesh), supported, driven}
	}
	return u.made.anatomy
}

// sketch is a design that is being edited. An element always switches with its
// mirror images.
type sketch struct {
	*anatomy
	u              *Updater
	solid, passive []bool
	volume         float64
	switched       []int32            // in order, so that an edit can be undone
	draft          *manufacture.Draft // the same design; nil unless keys restrict its shape
	chained        bool               // the keys ask more of the present edit than one switch and its mirror images
	bulges         bool               // see bulge
}

func (u *Updater) newSketch(solid, passive []bool) *sketch {
	s := &sketch{anatomy: u.anatomy(), u: u, solid: slices.Clone(solid), passive: passive, volume: u.space.Volume(solid)}
	if u.rules.Shapes() {
		s.draft = u.rules.NewDraft(solid, passive)
	}
	return s
}

func (s *sketch) nodes(e int32) []int32 { return s.u.mesh.Elements[e].Nodes }

func (s *sketch) isSimplex(e int32) bool { return refcell.Of(s.u.mesh.Elements[e].Kind).IsSimplex() }

func (s *sketch) toggle(e int32) {
	if s.solid[e] = !s.solid[e]; s.solid[e] {
		s.volume += s.u.space.Size[e]
	} else {
		s.volume -= s.u.space.Size[e]
	}
}

// set switches e and its images, unless they are in that state already.
func (s *sketch) set(e int32, solid bool) { s.try(e, solid, func(int32) bool { return true }) }

// try is set, if each of the switches in turn is allowed.
func (s *sketch) try(e int32, solid bool, allowed func(e int32) bool) bool {
	if s.draft != nil {
		return s.tryMove(e, solid, allowed)
	}
	mark := len(s.switched)
	for image := range s.u.ranking.images(s.passive, e) {
		if s.solid[image] == solid {
			continue
		}
		if s.passive[image] || !allowed(image) {
			s.undo(mark)
			return false
		}
		s.toggle(image)
		s.switched = append(s.switched, image)
	}
	return len(s.switched) > mark
}

func (s *sketch) undo(mark int) {
	for _, e := range s.switched[mark:] {
		s.toggle(e)
	}
	if s.draft != nil {
		s.draft.Undo(s.switched[mark:])
	}
	s.switched = s.switched[:mark]
}

// shifts allows a switch that only moves the surface.
func (s *sketch) shifts(e int32) bool { return !s.isFoot(e) && s.boundary.Shifts(s.solid, int(e)) }

// isFoot reports whether e is a solid by which alone a member stands on a support.
func (s *sketch) isFoot(e int32) (stands bool) {
	for _, node := range s.nodes(e) {
		if s.solid[e] && s.supported[node] {
			if !s.aloneAt(e, node) {
				return false
			}
			stands = true
		}
	}
	return stands
}

func (s *sketch) aloneAt(e, node int32) bool {
	return !slices.ContainsFunc(s.Around.At(int(node)), func(other int32) bool { return other != e && s.solid[other] })
}

// makesNoHinge also allows one that opens or closes a hole, or cuts or joins a member.
func (s *sketch) makesNoHinge(e int32) bool {
	s.solid[e] = !s.solid[e]
	hinged := slices.ContainsFunc(s.nodes(e), func(node int32) bool { return s.Hinge(s.solid, node) != nil })
	s.solid[e] = !s.solid[e]
	return !hinged
}

// add makes a void solid, unless it would be a stub or take the volume above most.
func (s *sketch) add(e int32, most float64, allowed func(int32) bool) bool {
	if s.draft != nil {
		return s.addMove(e, most, allowed)
	}
	return s.try(e, true, func(e int32) bool {
		return s.volume+s.u.space.Size[e] <= most+rounding && !s.isStub(e) && allowed(e)
	})
}

// bulge adds a triangle or tetrahedron that would be a stub, with the other voids round one
// of its nodes. On an even surface every one is a stub, so nothing else lets that surface grow.
func (s *sketch) bulge(e int32, most float64) bool {
	if !s.bulges || !s.isSimplex(e) || !s.isStub(e) {
		return false
	}
	mark := len(s.switched)
	for _, node := range s.nodes(e) {
		for grew := !s.aloneAt(e, node); grew; {
			grew = false
			for _, other := range s.Around.At(int(node)) {
				grew = !s.solid[other] && s.onSurface(other) && s.try(other, true, s.shifts) || grew
			}
		}
		if s.solid[e] && s.volume <= most+rounding && !slices.ContainsFunc(s.switched[mark:], s.isStub) {
			return true
		}
		s.undo(mark)
	}
	return false
}

// remove takes away a solid and the stubs that this leaves, unless a load needs
// it or the volume would fall below least.
func (s *sketch) remove(e int32, least float64, allowed func(int32) bool) bool {
	mark := len(s.switched)
	if !s.try(e, false, func(e int32) bool { return !s.bearsLoad(e) && allowed(e) }) {
		return false
	}
	s.trimAround(e)
	if s.volume < least {
		s.undo(mark)
	}
	return len(s.switched) > mark
}

// isStub reports whether e, as a solid, hangs by one side and leads nowhere.
func (s *sketch) isStub(e int32) bool {
	return s.neighbours(e, true) <= 1 &&
		!slices.ContainsFunc(s.nodes(e), func(node int32) bool {
			return s.loaded[node] || s.supported[node] || s.driven[node] || s.IsTied(node)
		})
}

// leavesPit reports whether removing e would dent a flat surface or pierce a wall.
// In 2D, and among tetrahedra, a notch is the only way for a surface to begin to recede.
func (s *sketch) leavesPit(e int32) bool {
	sides := len(s.Across.At(int(e)))
	return sides > 4 && !s.u.rules.Layered(e, e) &&
		s.neighbours(e, true) > 2 && (s.neighbours(e, false) < 2 || !s.shifts(e))
}

// trimAround removes the stubs beside e, and so on up a dead end.
func (s *sketch) trimAround(e int32) {
	for _, other := range s.Across.At(int(e)) {
		if other != cell.Outside && (s.draft == nil || s.isStub(other)) && s.try(other, false, s.isStub) {
			s.trimAround(other)
		}
	}
}

// neighbours counts those in the given state across the sides of e; in an extrusion, within its section.
func (s *sketch) neighbours(e int32, solid bool) (count int) {
	for _, other := range s.Across.At(int(e)) {
		if other != cell.Outside && s.solid[other] == solid && !s.u.rules.Layered(e, other) {
			count++
		}
	}
	return count
}

func (s *sketch) onSurface(e int32) bool { return s.neighbours(e, !s.solid[e]) > 0 }

// bearsLoad reports whether e is the only solid at a load that needs one.
func (s *sketch) bearsLoad(e int32) bool {
	return s.u.softKill < design.BearingSoftKill &&
		slices.ContainsFunc(s.nodes(e), func(node int32) bool { return s.loaded[node] && s.aloneAt(e, node) })
}

// touches reports whether a piece has any of the marked nodes.
func (s *sketch) touches(piece []int32, marked []bool) bool {
	return slices.ContainsFunc(piece, func(e int32) bool {
		return slices.ContainsFunc(s.nodes(e), func(node int32) bool { return marked[node] })
	})
}

// dropLoose removes the pieces that are of no use. It returns those that must
// stay, by whether they reach a support.
func (s *sketch) dropLoose() (grounded, adrift [][]int32) {
	for _, piece := range s.Pieces(s.solid) {
		supported, loaded := s.touches(piece, s.supported), s.touches(piece, s.loaded)
		// Voids that bear loads also pass them on to a piece that has none of its own.
		bearing := s.u.softKill >= design.BearingSoftKill
		needed := bearing && supported || !bearing && loaded ||
			s.touches(piece, s.driven) || supported && (s.u.followsDesign() || meshdata.Vibrates(s.u.mesh)) ||
			slices.ContainsFunc(piece, func(e int32) bool { return s.passive[e] })
		switch {
		case needed && supported:
			grounded = append(grounded, piece)
		case needed:
			adrift = append(adrift, piece)
		default:
			s.laxly(true, func() {
				for _, e := range piece {
					s.set(e, false)
				}
			})
		}
	}
	return grounded, adrift
}
