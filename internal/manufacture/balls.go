package manufacture

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"fvsa/internal/cell"
	"fvsa/internal/meshdata"
	"fvsa/internal/refcell"
)

// balls is the places that a ball of the least thickness can take in the mesh,
// each as the elements that it needs. In an extrusion it is a cylinder.
type balls struct {
	members cell.Lists // by ball, from its centre outwards
	hubs    cell.Lists // by ball, the members that are nearest to its centre
	at      cell.Lists // by element, the balls that hold it
	about   []int32    // by element, the ball whose centre it is, or −1
	exact   bool       // every element is a box along the axes
}

func (b *balls) count() int { return len(b.members.Start) - 1 }

func (b *balls) centre(ball int32) int32 { return b.members.At(int(ball))[0] }

func (b *balls) add(members, hub []int32) {
	b.members.Append(members)
	b.hubs.Append(hub)
}

// mostMembers limits the size of all the balls together, to 2 GB.
const mostMembers = 1 << 28

// A packer finds the balls of a mesh.
type packer struct {
	*Rules
	balls
	axes    []int        // along which a ball is round
	widths  [][3]float64 // by element
	boxes   []bool       // by element
	centres [][3]float64 // by ball
	seen    []int32      // by element, one more than the last centre from which it was met
	found   []int32
}

// newBalls is nil if a single element is thick enough. Wanted marks the elements
// that may be solid even in a corner of the mesh, where no ball reaches.
func (r *Rules) newBalls(wanted func(e int32) bool) (*balls, *Breach) {
	elements := r.mesh.Elements
	p := &packer{Rules: r, seen: make([]int32, len(elements))}
	p.about = slices.Repeat([]int32{-1}, len(elements))
	p.members.Start, p.hubs.Start = []int{0}, []int{0}
	for axis := range r.mesh.Dimension() {
		if r.extrusion == nil || axis != r.extrusion.axis {
			p.axes = append(p.axes, axis)
		}
	}
	even := true // then a ball can touch each wall
	for e := range elements {
		p.widths, p.boxes = append(p.widths, widthsOf(r.mesh, &elements[e])), append(p.boxes, isBox(r.mesh, &elements[e]))
		even = even && floats.EqualApprox(p.widths[e][:], p.widths[0][:], aligned*p.widths[0][0])
	}
	p.exact = !slices.Contains(p.boxes, false)
	for e := range int32(len(elements)) {
		if c := r.extrusion; c == nil || !c.exact || c.place[e] == 0 {
			p.place(e)
		}
		if len(p.members.IDs) > mostMembers {
			return nil, &Breach{thicknessKey, e, "is so small beside it that memory would run out; use a coarser mesh"}
		}
	}
	if p.count() > 0 && len(p.members.IDs) == len(p.hubs.IDs) && len(p.hubs.IDs) == len(elements) {
		return nil, nil
	}
	p.at = p.members.Inverse(len(elements))
	p.fillCorners(func(e int32) bool { return !p.exact || !even || wanted(e) })
	if p.count() > len(p.centres) {
		p.at = p.members.Inverse(len(elements))
	}
	return &balls{p.members, p.hubs, p.at, p.about, p.exact}, nil
}

func isBox(mesh *meshdata.Mesh, element *meshdata.Element) bool {
	c := refcell.Of(element.Kind)
	low, high := boundsOf(mesh, element.Nodes)
	for _, node := range element.Nodes[:c.Corners] {
		for axis, x := range mesh.Nodes[node].Position {
			if min(x-low[axis], high[axis]-x) > aligned*(high[axis]-low[axis]) {
				return false
			}
		}
	}
	return c.Corners == 1<<c.Dimension
}

// centreAbout is where in an element to centre a ball, so that it needs the fewest boxes.
func (p *packer) centreAbout(e int32) [3]float64 {
	centre := p.mesh.Elements[e].Centroid
	for _, axis := range p.axes {
		if width := p.widths[e][axis]; p.boxes[e] && math.Mod(math.Ceil(p.keys.MinThickness/width-aligned), 2) == 0 {
			centre[axis] += width / 2
		}
	}
	return centre
}

// distance is from a ball's centre to a box about x.
func (p *packer) distance(centre, x, widths [3]float64) float64 {
	sum := 0.0
	for _, axis := range p.axes {
		if gap := math.Abs(x[axis]-centre[axis]) - widths[axis]/2; gap > 0 {
			sum += gap * gap
		}
	}
	return math.Sqrt(sum)
}

// needs reports whether a ball needs an element. It needs each box that it enters,
// and so lies wholly in the solid. Other elements leave a jagged surface, whose
// teeth the ball may cut but whose mean it must not.
func (p *packer) needs(centre [3]float64, e int32) bool {
	x, widths, radius := p.mesh.Elements[e].Centroid, p.widths[e], p.keys.MinThickness/2
	if p.boxes[e] {
		return p.distance(centre, x, widths) < radius-aligned*widths[p.axes[0]]
	}
	return p.distance(centre, x, [3]float64{}) < radius+min(widths[p.axes[0]], radius)/4
}

// place adds the ball about an element, unless it leaves the mesh or meets a forced void.
func (p *packer) place(first int32) {
	centre := p.centreAbout(first)
	p.found, p.seen[first] = append(p.found[:0], first), first+1
	for i := 0; i < len(p.found); i++ {
		e := p.found[i]
		if p.Forced[e] == forcedVoid {
			return
		}
		for side, other := range p.Joints.Across.At(int(e)) {
			if other == cell.Outside {
				if p.crosses(centre, e, side) {
					return
				}
			} else if p.seen[other] != first+1 {
				if p.seen[other] = first + 1; p.needs(centre, other) {
					p.found = append(p.found, other)
				}
			}
		}
	}
	away := func(e int32) float64 { return p.distance(centre, p.mesh.Elements[e].Centroid, [3]float64{}) }
	nearest := away(first) + aligned*p.widths[first][p.axes[0]]
	p.about[first], p.centres = int32(p.count()), append(p.centres, centre)
	p.add(p.found, slices.DeleteFunc(slices.Clone(p.found), func(e int32) bool { return away(e) > nearest }))
}

// crosses reports whether a ball leaves the mesh through a side of an element: whether
// it would hold a neighbour there. It may leave through the end of an extrusion.
func (p *packer) crosses(centre [3]float64, e int32, side int) bool {
	element := &p.mesh.Elements[e]
	var buffer [4]int32
	corners := buffer[:0]
	for _, corner := range refcell.Of(element.Kind).Facets[side].Corners() {
		corners = append(corners, element.Nodes[corner])
	}
	if c := p.extrusion; c != nil {
		if low, high := boundsOf(p.mesh, corners); high[c.axis]-low[c.axis] <= p.widths[e][c.axis]/2 {
			return false
		}
	}
	var beyond, widths [3]float64
	for axis := range beyond {
		for _, node := range corners {
			beyond[axis] += 2 * p.mesh.Nodes[node].Position[axis] / float64(len(corners))
		}
		beyond[axis] -= element.Centroid[axis]
	}
	if p.boxes[e] {
		widths = p.widths[e]
	}
	return p.distance(centre, beyond, widths) < p.keys.MinThickness/2-aligned*widths[p.axes[0]]
}

// cornerReach is how far into a corner a ball may be stretched, in its radii.
const cornerReach = 2.2

// fillCorners gives each wanted element that no ball reaches one of its own: the
// nearest, with the elements that lead from there to the corner.
func (p *packer) fillCorners(wanted func(e int32) bool) {
	type path struct {
		ball  int32
		steps []int32
	}
	paths, front := map[int32]path{}, []int32{}
	for e := range int32(len(p.seen)) {
		if len(p.at.At(int(e))) > 0 {
			front = append(front, e)
		}
	}
	for i := 0; i < len(front); i++ {
		for _, e := range p.Joints.Across.At(int(front[i])) {
			if e == cell.Outside || len(p.at.At(int(e))) > 0 || paths[e].steps != nil || p.Forced[e] == forcedVoid {
				continue
			}
			reach := func(ball int32) float64 {
				return p.distance(p.centres[ball], p.mesh.Elements[e].Centroid, p.widths[e])
			}
			way := paths[front[i]]
			for k, ball := range p.at.At(int(front[i])) {
				if k == 0 || reach(ball) < reach(way.ball) {
					way.ball = ball
				}
			}
			if reach(way.ball) < cornerReach*p.keys.MinThickness/2 {
				paths[e], front = path{way.ball, append(slices.Clip(way.steps), e)}, append(front, e)
			}
		}
	}
	for _, e := range front {
		if way, ok := paths[e]; ok && wanted(e) {
			p.add(slices.Concat(p.members.At(int(way.ball)), way.steps), p.hubs.At(int(way.ball)))
		}
	}
}
