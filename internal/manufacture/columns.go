package manufacture

import (
	"cmp"
	"math"
	"slices"

	"fvsa/internal/cell"
	"fvsa/internal/meshdata"
	"fvsa/internal/refcell"
)

// A profile is how solid and void may follow each other along a column.
type profile int

const (
	constant profile = iota // all solid or all void
	falling                 // solids, then voids: one mould
	peaked                  // one run of solids: two halves
)

func (p profile) fault() string {
	if p == constant {
		return "is where the section changes"
	}
	return "is at an undercut"
}

// columns parts the elements into lines along an axis, each in the order of the
// draw. A column goes on across a hole in the mesh.
type columns struct {
	cell.Lists
	key       string
	axis      int
	profile   profile
	exact     bool    // the mesh is made of layers across the axis
	of, place []int32 // by element: its column, and its position in that
}

func newColumns(mesh *meshdata.Mesh, joints *cell.Joints, key, direction string) *columns {
	c := &columns{Lists: cell.Lists{Start: []int{0}}, key: key, axis: Axis(direction), profile: falling}
	if key == extrudeKey {
		c.profile = constant
	} else if len(direction) == 1 {
		c.profile = peaked
	}
	c.exact = isLayered(mesh, joints, c.axis)
	widths := make([][3]float64, len(mesh.Elements))
	for e := range mesh.Elements {
		c.IDs, widths[e] = append(c.IDs, int32(e)), widthsOf(mesh, &mesh.Elements[e])
	}
	c.split(mesh, widths, c.IDs)
	for i := range c.count() {
		slices.SortFunc(c.At(i), func(a, b int32) int {
			return cmp.Or(cmp.Compare(mesh.Elements[a].Centroid[c.axis], mesh.Elements[b].Centroid[c.axis]), cmp.Compare(a, b))
		})
		if direction[0] == '-' {
			slices.Reverse(c.At(i))
		}
	}
	return c.indexed()
}

// mirrorImages treats each element and its images as a column, or is nil if none has any.
func mirrorImages(mesh *meshdata.Mesh) *columns {
	c := &columns{Lists: cell.Lists{Start: []int{0}}, key: "symmetry.mirror", exact: true}
	for e := range mesh.Elements {
		c.IDs = append(c.IDs, int32(e))
	}
	leader := func(e int32) int32 { return mesh.Elements[e].Leader }
	slices.SortStableFunc(c.IDs, func(a, b int32) int { return cmp.Compare(leader(a), leader(b)) })
	for i, e := range c.IDs {
		if i+1 == len(c.IDs) || leader(c.IDs[i+1]) != leader(e) {
			c.Start = append(c.Start, i+1)
		}
	}
	if c.count() == len(c.IDs) {
		return nil
	}
	return c.indexed()
}

// Layers lists the elements that repeat each other along an axis. It is false
// if the mesh is not made of layers across that axis.
func Layers(mesh *meshdata.Mesh, axis string) (cell.Lists, bool) {
	c := newColumns(mesh, cell.NewJoints(mesh), extrudeKey, axis)
	return c.Lists, c.exact
}

func (c *columns) count() int { return len(c.Start) - 1 }

func (c *columns) indexed() *columns {
	c.of, c.place = make([]int32, len(c.IDs)), make([]int32, len(c.IDs))
	for i := range c.count() {
		for place, e := range c.At(i) {
			c.of[e], c.place[e] = int32(i), int32(place)
		}
	}
	return c
}

// sides gives the elements of e's column that lie before it, and beyond it.
func (c *columns) sides(e int32) (before, beyond []int32) {
	column := c.At(int(c.of[e]))
	return column[:c.place[e]], column[c.place[e]+1:]
}

// aligned is the share of an element's width within which two positions are the same.
const aligned = 1e-3

// isLayered reports whether every element has two ends, at each of which the mesh
// stops or the next element lies straight along the axis.
func isLayered(mesh *meshdata.Mesh, joints *cell.Joints, axis int) bool {
	for e := range mesh.Elements {
		element, ends := &mesh.Elements[e], 0
		widths := widthsOf(mesh, element)
		for _, other := range joints.Across.At(e) {
			straight := true
			for across := 0; across < 3 && other != cell.Outside; across++ {
				offset := math.Abs(mesh.Elements[other].Centroid[across] - element.Centroid[across])
				straight = straight && (across == axis || offset <= aligned*widths[across])
			}
			if straight {
				ends++
			}
		}
		if ends < 2 || refcell.Of(element.Kind).IsSimplex() {
			return false
		}
	}
	return true
}

// split halves a set of elements across the axis until it is one column: a line
// of centroids in a layered mesh, and otherwise a bundle one element wide.
func (c *columns) split(mesh *meshdata.Mesh, widths [][3]float64, elements []int32) {
	widest, most, at := 0, 1.0, 0.0
	for axis := range mesh.Dimension() {
		low, high, width, volume := math.Inf(1), math.Inf(-1), 0.0, 0.0
		for _, e := range elements {
			element := &mesh.Elements[e]
			low, high = min(low, element.Centroid[axis]), max(high, element.Centroid[axis])
			width, volume = width+widths[e][axis]*element.Volume, volume+element.Volume
		}
		if width /= volume; c.exact {
			width *= 20 * aligned
		}
		if parts := math.Ceil((high - low) / width); axis != c.axis && parts > most {
			// Just off the middle, where a line of centroids may lie.
			widest, most, at = axis, parts, low+(high-low)*0.99371*math.Floor(parts/2)/parts
		}
	}
	if most == 1 {
		c.Start = append(c.Start, c.Start[c.count()]+len(elements))
		return
	}
	lower := 0
	for i, e := range elements {
		if mesh.Elements[e].Centroid[widest] <= at {
			elements[lower], elements[i] = e, elements[lower]
			lower++
		}
	}
	c.split(mesh, widths, elements[:lower])
	c.split(mesh, widths, elements[lower:])
}

// boundsOf is the least box that holds some nodes.
func boundsOf(mesh *meshdata.Mesh, nodes []int32) (low, high [3]float64) {
	return meshdata.Bounds(len(nodes), func(i int) [3]float64 { return mesh.Nodes[nodes[i]].Position })
}

// widthsOf counts a triangle or tetrahedron as the square or cube of its size.
func widthsOf(mesh *meshdata.Mesh, element *meshdata.Element) (widths [3]float64) {
	low, high := boundsOf(mesh, element.Nodes)
	for axis := range widths {
		if widths[axis] = high[axis] - low[axis]; refcell.Of(element.Kind).IsSimplex() {
			widths[axis] *= 2 / float64(refcell.Of(element.Kind).Corners)
		}
	}
	return widths
}
