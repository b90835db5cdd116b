package solid

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// These are shares of the diagonal of the surface's bounds.
const widestGap = 0.02 // a wider one is an opening

// Ends of open edges that are closer than this are one point. The first is for
// rounding. The others are tried in turn on patches that have come apart.
var weldDistances = []float64{1e-4, 1e-3, 5e-3}

// A mesh is triangles that share their points.
type mesh struct {
	points []r3.Vec
	faces  [][3]int32
	size   float64
}

func newMesh(triangles []r3.Triangle) *mesh {
	m, ids := &mesh{faces: make([][3]int32, len(triangles))}, map[r3.Vec]int32{}
	if len(triangles) == 0 {
		return m
	}
	for i, t := range triangles {
		for j, p := range t {
			id, known := ids[p]
			if !known {
				id = int32(len(m.points))
				ids[p], m.points = id, append(m.points, p)
			}
			m.faces[i][j] = id
		}
	}
	m.size = r3.Norm(grown(BoxOf(triangles[0]), m.points...).Size())
	m.dropIdleFaces()
	return m
}

func (m *mesh) triangle(face int) r3.Triangle {
	f := m.faces[face]
	return r3.Triangle{m.points[f[0]], m.points[f[1]], m.points[f[2]]}
}

// dropIdleFaces removes copies of a face, and faces with a point twice.
func (m *mesh) dropIdleFaces() {
	seen := make(map[[3]int32]bool, len(m.faces))
	m.faces = slices.DeleteFunc(m.faces, func(f [3]int32) bool {
		first := slices.Index(f[:], slices.Min(f[:]))
		f = [3]int32{f[first], f[(first+1)%3], f[(first+2)%3]}
		idle := seen[f] || f[0] == f[1] || f[1] == f[2] || f[2] == f[0]
		seen[f] = true
		return idle
	})
}

// A use is one face's side along the edge between two points.
type use struct {
	low, high, face int32
	way             int8 // 1 if the face runs from low to high, or else −1
}

// edges lists the uses of each edge.
func (m *mesh) edges() (edges [][]use) {
	uses := make([]use, 0, 3*len(m.faces))
	for i, f := range m.faces {
		for j, a := range f {
			b := f[(j+1)%3]
			uses = append(uses, use{min(a, b), max(a, b), int32(i), int8(cmp.Compare(b, a))})
		}
	}
	slices.SortFunc(uses, func(u, v use) int { return int(cmp.Or(u.low-v.low, u.high-v.high, u.face-v.face)) })
	for len(uses) > 0 {
		n := 1
		for n < len(uses) && uses[n].low == uses[0].low && uses[n].high == uses[0].high {
			n++
		}
		edges, uses = append(edges, uses[:n]), uses[n:]
	}
	return edges
}

// weld joins the ends of open edges that are within reach of each other.
func (m *mesh) weld(reach float64) {
	var ends []int32
	for _, uses := range m.edges() {
		if len(uses) == 1 {
			ends = append(ends, uses[0].low, uses[0].high)
		}
	}
	if ends == nil {
		return
	}
	slices.Sort(ends)
	ends = slices.Compact(ends)
	dots := make([]r3.Triangle, len(ends))
	for i, p := range ends {
		dots[i] = r3.Triangle{m.points[p], m.points[p], m.points[p]}
	}
	tree, into := NewTree(dots), map[int32]int32{}
	margin := r3.Vec{X: reach, Y: reach, Z: reach}
	for _, p := range ends {
		if _, taken := into[p]; taken {
			continue
		}
		at := m.points[p]
		tree.Near(r3.Box{Min: r3.Sub(at, margin), Max: r3.Add(at, margin)}, func(i int) {
			if _, taken := into[ends[i]]; !taken && r3.Norm(r3.Sub(dots[i][0], at)) <= reach {
				into[ends[i]] = p
			}
		})
	}
	for i, f := range m.faces {
		for j, p := range f {
			if q, open := into[p]; open {
				m.faces[i][j] = q
			}
		}
	}
	m.dropIdleFaces()
}

// orient makes each sheet of faces agree with the greater part of its area, and counts those that it turns.
func (m *mesh) orient() (turned int) {
	type link struct {
		face int32
		sign int8 // −1 if the two disagree
	}
	links := make([][]link, len(m.faces))
	for _, uses := range m.edges() {
		if len(uses) == 2 {
			u, v := uses[0], uses[1]
			links[u.face] = append(links[u.face], link{v.face, -u.way * v.way})
			links[v.face] = append(links[v.face], link{u.face, -u.way * v.way})
		}
	}
	signs := make([]int8, len(m.faces))
	for seed := range signs {
		if signs[seed] != 0 {
			continue
		}
		sheet, vote := []int32{int32(seed)}, 0.0
		signs[seed] = 1
		for i := 0; i < len(sheet); i++ {
			face := sheet[i]
			vote += float64(signs[face]) * area(m.triangle(int(face)))
			for _, l := range links[face] {
				if signs[l.face] == 0 {
					signs[l.face], sheet = signs[face]*l.sign, append(sheet, l.face)
				}
			}
		}
		for _, face := range sheet {
			if (signs[face] < 0) != (vote < 0) {
				slices.Reverse(m.faces[face][:])
				turned++
			}
		}
	}
	return turned
}

// close turns faces and finds covers for the gaps, or says where the surface is open.
func (m *mesh) close() (gaps []gap, notes []string, err error) {
	for i, share := range weldDistances {
		m.weld(share * m.size)
		if turned := m.orient(); turned > 0 {
			notes = append(notes, fmt.Sprintf("triangles that faced the wrong way are turned: %d", turned))
		}
		gaps = m.gaps()
		if open := firstOpening(gaps, widestGap*m.size); open != nil {
			err = fmt.Errorf("is open, so it has no inside: there is a hole near %s, whose rim of %d edges runs "+
				"from %s to %s; close it in your CAD program or a mesh repair tool, and export a solid body",
				Format(open.centre), len(open.cover), Format(open.bounds.Min), Format(open.bounds.Max))
			continue
		}
		if i > 0 {
			notes = append(notes, fmt.Sprintf("cracks are closed, by joining corners up to %.2g apart", share*m.size))
		}
		if gaps != nil {
			notes = append(notes, fmt.Sprintf("small gaps are closed: %d, such as near %s", len(gaps), Format(gaps[0].centre)))
		}
		return gaps, notes, nil
	}
	return nil, nil, err
}

// A gap is a connected rim of open edges.
type gap struct {
	cover  []r3.Triangle // a fan that closes it, with a triangle for each edge
	centre r3.Vec
	bounds r3.Box
}

func (m *mesh) gaps() (gaps []gap) {
	leaving := make([][]int32, len(m.points))
	for _, uses := range m.edges() {
		excess := 0
		for _, u := range uses {
			excess += int(u.way)
		}
		from, to := uses[0].high, uses[0].low
		if excess < 0 {
			from, to, excess = to, from, -excess
		}
		leaving[from] = append(leaving[from], slices.Repeat([]int32{to}, excess)...)
	}
	for seed := range leaving {
		var rim []r3.Triangle
		for queue := []int32{int32(seed)}; len(queue) > 0; queue = queue[1:] {
			from := queue[0]
			for _, to := range leaving[from] {
				rim, queue = append(rim, r3.Triangle{m.points[from], m.points[to]}), append(queue, to)
			}
			leaving[from] = nil
		}
		if rim != nil {
			gaps = append(gaps, newGap(rim))
		}
	}
	return gaps
}

// newGap gives triangles that have only their first edge a common apex.
func newGap(rim []r3.Triangle) gap {
	g, length := gap{cover: rim, bounds: r3.Box{Min: rim[0][0], Max: rim[0][0]}}, 0.0
	for _, t := range rim {
		l := r3.Norm(r3.Sub(t[1], t[0]))
		g.centre, g.bounds, length = r3.Add(g.centre, r3.Scale(l/2, r3.Add(t[0], t[1]))), grown(g.bounds, t[0]), length+l
	}
	g.centre = r3.Scale(1/length, g.centre)
	for i := range rim {
		rim[i][2] = g.centre
	}
	return g
}

// firstOpening finds a gap that is wider than a width, or nil. Seen from half
// its width away, a slit fills a quarter of the view. The covers of a crack
// between two sheets may be large, but they cancel.
func firstOpening(gaps []gap, width float64) *gap {
	const probes = 8 // of each gap
	for i, g := range gaps {
		var covered float64
		for _, t := range g.cover {
			covered += area(t)
		}
		if covered < width*width { // too small to fill that much
			continue
		}
		for j := 0; j < len(g.cover); j += 1 + len(g.cover)/probes {
			t := g.cover[j]
			eye, view := r3.Add(t.Centroid(), r3.Scale(width/2, r3.Unit(t.Normal()))), 0.0
			for _, other := range gaps {
				for _, t := range other.cover {
					view += solidAngle(t, eye)
				}
			}
			if math.Abs(view) > math.Pi {
				return &gaps[i]
			}
		}
	}
	return nil
}
