package shape

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/internal/meshdata"
)

const (
	passes = 40   // on linear elements
	repay  = 0.15 // the share of all the volume moved so far that a pass gives back
	sliver = 0.02 // the least share of a fixed face that one of its triangles keeps

	// The rings of neighbours that make up for the volume a point takes. More
	// are smoother, but in 3D they would narrow a strut where it meets a wall.
	spread2D, spread3D = 8, 2
)

// mover is a point that smoothing may move.
type mover struct {
	point      int32
	home       r3.Vec
	reach      float64 // how far it may stray: the width of the elements there
	corners    []corner
	neighbours []int32
	plane      r3.Vec  // the normal of a plane that it must stay in, or zero
	gained     float64 // the volume that its moves have added
	setbacks   int     // how often it was drawn back
}

type smoother struct {
	*surface
	movers  []mover
	areas   []r3.Vec // of each face, as it was
	scratch []r3.Triangle
	room    *room // nil until the surface settles
}

// smooth evens out the faces that are not fixed. Each pass draws points towards
// their neighbours and gives the volume back nearby, so that thin members do
// not waste away to the gain of thick ones, as they would if it were given back
// to the whole surface. Only the small remainder is.
func (s *surface) smooth(mesh *meshdata.Mesh) {
	m := smoother{surface: s}
	for _, f := range s.faces {
		m.areas = append(m.areas, s.area(f))
	}
	for p, corners := range s.cornersAt() {
		if v, free := m.newMover(int32(p), corners); free {
			m.movers = append(m.movers, v)
		}
	}
	if m.movers == nil {
		return
	}
	volume := s.volume()
	for range passes * s.order * s.order {
		m.relax()
	}
	m.settle(volume, newRoom(mesh))
}

// newMover decides how a point may move. One on the rim of the fixed faces
// slides within them, unless they have a sharp edge there.
func (m *smoother) newMover(p int32, corners []corner) (v mover, free bool) {
	v = mover{point: p, home: m.points[p], corners: corners}
	var alongFixed []int32
	for _, c := range corners {
		if m.faces[c.face].fixed {
			v.plane = r3.Add(v.plane, m.areas[c.face])
			alongFixed = append(alongFixed, m.next(c), m.previous(c))
		} else {
			v.neighbours = append(v.neighbours, m.next(c), m.previous(c))
		}
	}
	slices.Sort(v.neighbours)
	v.neighbours, v.plane = slices.Compact(v.neighbours), unit(v.plane)
	switch {
	case m.extruded:
		v.plane = r3.Vec{Z: 1}
		v.neighbours = slices.DeleteFunc(v.neighbours, func(q int32) bool { return m.points[q].Z != v.home.Z })
	case alongFixed != nil:
		v.neighbours = slices.DeleteFunc(v.neighbours, func(q int32) bool { return !slices.Contains(alongFixed, q) })
	}
	bent := func(c corner) bool {
		return m.faces[c.face].fixed && math.Abs(r3.Dot(unit(m.areas[c.face]), v.plane)) < math.Cos(creaseAngle/2)
	}
	if (m.extruded || alongFixed != nil) && len(v.neighbours) != 2 || slices.ContainsFunc(corners, bent) {
		return v, false
	}
	for _, q := range v.neighbours {
		v.reach += float64(m.order) * r3.Norm(r3.Sub(m.points[q], v.home)) / float64(len(v.neighbours))
	}
	return v, len(v.neighbours) > 0
}

// gradients gives the rate at which each mover's motion adds volume.
func (m *smoother) gradients() []r3.Vec {
	gradients := make([]r3.Vec, len(m.movers))
	for i, v := range m.movers {
		for _, c := range v.corners {
			if f := m.faces[c.face]; !f.fixed {
				gradients[i] = r3.Add(gradients[i], r3.Scale(1/float64(len(f.corners)), m.area(f)))
			}
		}
		gradients[i] = without(gradients[i], v.plane)
	}
	return gradients
}

func (m *smoother) relax() {
	gradients, steps := m.gradients(), make([]r3.Vec, len(m.movers))
	// The volume that each point would add, and its share of the area.
	gain, area := make([]float64, len(m.points)), make([]float64, len(m.points))
	for i, v := range m.movers {
		steps[i] = without(r3.Scale(0.5, r3.Sub(m.mean(v.neighbours), m.points[v.point])), v.plane)
		gain[v.point] = r3.Dot(gradients[i], steps[i]) + v.gained*repay/float64(m.order*m.order)
		area[v.point] = r3.Norm(gradients[i])
	}
	spread := spread3D
	if m.extruded {
		spread = spread2D
	}
	for range spread * m.order {
		m.blur(gain)
		m.blur(area)
	}
	for i, v := range m.movers {
		if area[v.point] > 0 {
			from := m.points[v.point]
			m.move(v, r3.Sub(steps[i], r3.Scale(gain[v.point]/area[v.point], unit(gradients[i]))))
			m.movers[i].gained += r3.Dot(gradients[i], r3.Sub(m.points[v.point], from))
		}
	}
}

// blur replaces the value at each mover with the mean over it and its neighbours.
func (m *smoother) blur(values []float64) {
	means := make([]float64, len(m.movers))
	for i, v := range m.movers {
		means[i] = values[v.point]
		for _, q := range v.neighbours {
			means[i] += values[q]
		}
	}
	for i, v := range m.movers {
		values[v.point] = means[i] / float64(1+len(v.neighbours))
	}
}

// restore offsets the surface until it encloses the given volume.
func (m *smoother) restore(volume float64) {
	eagerness := 1.0 // makes up for the points that can go no further
	for range 100 {
		lack := volume - m.volume()
		gradients, area := m.gradients(), 0.0
		for _, g := range gradients {
			area += r3.Norm(g)
		}
		if math.Abs(lack) <= 1e-10*volume || area == 0 {
			return
		}
		var gained float64
		for i, v := range m.movers {
			from := m.points[v.point]
			m.move(v, r3.Scale(eagerness*lack/area, unit(gradients[i])))
			gained += r3.Dot(gradients[i], r3.Sub(m.points[v.point], from))
		}
		eagerness = min(max(eagerness*lack/gained, 1), 2*eagerness, 100)
	}
}

// move takes as much of a step as stays within reach and folds no fixed face.
func (m *smoother) move(v mover, step r3.Vec) {
	if v.reach == 0 {
		return
	}
	from := m.points[v.point]
	if away := r3.Add(r3.Sub(from, v.home), step); r3.Norm(away) > v.reach {
		step = r3.Sub(r3.Add(v.home, r3.Scale(v.reach, r3.Unit(away))), from)
	}
	least := min(sliver, m.leastFixedArea(v))
	for share := 1.0; share > 0.1; share /= 2 {
		to := r3.Add(from, r3.Scale(share, step))
		if onRim := !m.extruded && v.plane != (r3.Vec{}); onRim && m.room != nil {
			to = m.room.Nearest(to) // its plane only touches a curved boundary
		}
		if m.points[v.point] = to; m.leastFixedArea(v) >= least {
			return
		}
	}
	m.points[v.point] = from
}

func (m *smoother) leastFixedArea(v mover) float64 {
	least := 1.0
	for _, c := range v.corners {
		if f := m.faces[c.face]; f.fixed {
			m.scratch = m.appendTriangles(m.scratch[:0], f)
			least = min(least, leastArea(m.scratch, m.areas[c.face]))
		}
	}
	return least
}
