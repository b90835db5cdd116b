package shape

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/internal/meshdata"
	"fvsa/internal/solid"
)

// clearance is the share of their size by which smoothed faces stay apart, so that rounding cannot make them cross.
const clearance = 1e-4

// A room is the space that smoothing may use: the elements that are not frozen.
type room struct {
	*solid.Solid
	flat bool // then it has only walls, with y and z exchanged, as a solid is probed along z
}

func newRoom(mesh *meshdata.Mesh) room {
	free := make([]bool, len(mesh.Elements))
	for e := range free {
		free[e] = mesh.Elements[e].Frozen == meshdata.NotFrozen
	}
	if mesh.Dimension() == 3 {
		triangles, _ := skin(mesh, free).sides()
		return room{Solid: solid.Closed(triangles)}
	}
	walls, _ := extrude(mesh, free, func(int32) float64 { return 1 }).sides()
	for i := range walls {
		for j, p := range walls[i] {
			walls[i][j] = r3.Vec{X: p.X, Y: p.Z, Z: p.Y}
		}
	}
	return room{solid.Closed(walls), true}
}

// beyond is how far outside the room p lies.
func (r room) beyond(p r3.Vec) float64 {
	if r.flat {
		p = r3.Vec{X: p.X, Z: p.Y}
	}
	return r.Distance(p)
}

// sides lists the triangles that could cross, and the face of each. The lids of an extrusion only do if its walls do.
func (s *surface) sides() (triangles []r3.Triangle, faces []int32) {
	for i, f := range s.faces {
		rises := func(p int32) bool { return s.points[p].Z != s.points[f.corners[0]].Z }
		if !s.extruded || slices.ContainsFunc(f.corners, rises) {
			for triangles = s.appendTriangles(triangles, f); len(faces) < len(triangles); {
				faces = append(faces, int32(i))
			}
		}
	}
	return triangles, faces
}

// settle restores the volume, and draws back towards home the points that have
// left the room or made faces cross. It ends, as at home they do neither.
func (m *smoother) settle(volume float64, r room) {
	m.room = &r
	for settled := false; !settled; {
		m.restore(volume)
		crossed := make([]bool, len(m.points))
		triangles, faces := m.sides()
		for _, t := range solid.Crossings(triangles, clearance) {
			for _, p := range m.faces[faces[t]].corners {
				crossed[p] = true
			}
		}
		settled = true
		for i := range m.movers {
			v := &m.movers[i]
			if at := m.points[v.point]; at != v.home && (crossed[v.point] || r.beyond(at) > 1e-6*v.reach) {
				m.drawBack(v)
				settled = false
			}
		}
	}
}

// drawBack halves a point's distance from home for good, or if that is small already puts it there.
func (m *smoother) drawBack(v *mover) {
	away := r3.Sub(m.points[v.point], v.home)
	if v.setbacks++; v.setbacks > 2 {
		away = r3.Vec{}
	}
	v.reach, m.points[v.point] = r3.Norm(away)/2, r3.Add(v.home, r3.Scale(0.5, away))
}
