package shape

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// tipShare is how much of the shortest edge at a point goes with a tip that is cut off there.
const tipShare = 0.1

// A cone is one fan of faces round a point, as seen from that point.
type cone struct {
	corners []corner // each shares its previous edge with the next edge of the one before
	rays    []r3.Vec // along each corner's next edge, of unit length
}

// partPoints cuts the tips off all but one of the cones that meet in a point. Moving them
// apart would not do: a crooked cone has no direction in which it stays clear of its neighbour.
func (s *surface) partPoints() {
	cuts := map[corner][2]int32{}
	for p, corners := range s.cornersAt() {
		if s.gatherFan(corners) < len(corners) {
			s.cutTips(s.points[p], corners, cuts)
		}
	}
	for i, f := range s.faces {
		for j := len(f.corners) - 1; j >= 0; j-- {
			if ends, cut := cuts[corner{int32(i), int32(j)}]; cut {
				s.faces[i].corners = slices.Replace(s.faces[i].corners, j, j+1, ends[:]...)
			}
		}
	}
}

// cutTips adds the caps at one point, and records the two points that replace each corner there.
func (s *surface) cutTips(apex r3.Vec, corners []corner, cuts map[corner][2]int32) {
	var cones []cone
	depth := math.Inf(1)
	for len(corners) > 0 {
		n := s.gatherFan(corners)
		c := cone{corners: corners[:n]}
		for _, at := range c.corners {
			edge := r3.Sub(s.points[s.next(at)], apex)
			c.rays, depth = append(c.rays, unit(edge)), min(depth, tipShare*r3.Norm(edge))
		}
		cones, corners = append(cones, c), corners[n:]
	}
	// The narrowest goes first, as it can hold no other.
	slices.SortStableFunc(cones, func(a, b cone) int { return cmp.Compare(math.Abs(b.turning()), math.Abs(a.turning())) })
	for _, c := range cones[:len(cones)-1] {
		ears := c.ears()
		if ears == nil {
			continue
		}
		first, n := int32(len(s.points)), int32(len(c.rays))
		fixed := slices.ContainsFunc(c.corners, func(at corner) bool { return s.faces[at.face].fixed })
		for i, ray := range c.rays {
			s.add(r3.Add(apex, r3.Scale(depth, ray)))
			cuts[c.corners[i]] = [2]int32{first + (int32(i)+n-1)%n, first + int32(i)}
		}
		for _, ear := range ears {
			s.faces = append(s.faces, face{[]int32{first + ear[2], first + ear[1], first + ear[0]}, fixed})
		}
		depth *= 0.5 // the next cone may hold this one
	}
}

// turning sums the angles by which the cone bends to the left at its rays. By the
// Gauss–Bonnet theorem, its narrower side fills a solid angle of 2π less the size of that sum.
func (c cone) turning() (sum float64) {
	n := len(c.rays)
	for i, ray := range c.rays {
		in, out := r3.Cross(c.rays[(i+n-1)%n], ray), r3.Cross(ray, c.rays[(i+1)%n])
		sum += math.Atan2(r3.Dot(ray, r3.Cross(in, out)), r3.Dot(in, out))
	}
	return sum
}

// ears divides the cone's narrower side into cones of three rays, by clipping
// the ears of a polygon on the sphere. It is nil if the faces overlap.
func (c cone) ears() (ears [][3]int32) {
	side := math.Copysign(1, c.turning())
	left := func(a, b, p int32) float64 { return side * r3.Dot(r3.Cross(c.rays[a], c.rays[b]), c.rays[p]) }
	ring := make([]int32, len(c.rays))
	for i := range ring {
		ring[i] = int32(i)
	}
	for n := len(ring); n > 3; n-- {
		best, widest := -1, 0.0
		for i, b := range ring {
			a, d := ring[(i+n-1)%n], ring[(i+1)%n]
			blocks := func(p int32) bool {
				return p != a && p != b && p != d && min(left(a, b, p), left(b, d, p), left(d, a, p)) > -1e-9
			}
			if width := left(a, b, d); width > widest && !slices.ContainsFunc(ring, blocks) {
				best, widest = i, width
			}
		}
		if best < 0 {
			return nil
		}
		ears = append(ears, [3]int32{ring[(best+n-1)%n], ring[best], ring[(best+1)%n]})
		ring = slices.Delete(ring, best, best+1)
	}
	if len(ring) < 3 {
		return nil
	}
	return append(ears, [3]int32(ring))
}

// gatherFan moves to the front the corners that are joined to the first through
// shared edges, and returns their number.
func (s *surface) gatherFan(corners []corner) int {
	for n := 1; ; n++ {
		i := slices.IndexFunc(corners[n:], func(c corner) bool { return s.previous(c) == s.next(corners[n-1]) })
		if i < 0 {
			return n
		}
		corners[n], corners[n+i] = corners[n+i], corners[n]
	}
}
