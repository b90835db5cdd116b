package mesh

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"fvsa/internal/fault"
)

// findMirrorImages sets each element's leader. Reflections in different axes
// commute, so one pass for each reaches all the images.
func (b *builder) findMirrorImages() error {
	elements := b.Mesh.Elements
	for e := range elements {
		elements[e].Leader = int32(e)
	}
	if len(b.Problem.Symmetry.Mirror) == 0 {
		return nil
	}
	find, bounds := b.centroidFinder(), boundsOf(b.Mesh.Nodes)
	for _, name := range b.Problem.Symmetry.Mirror {
		axis := slices.Index(axisNames, name)
		if axis >= b.dimension {
			return fault.Input(`symmetry.mirror has "z", but the mesh is 2D; use "x" or "y"`)
		}
		middle := (bounds.low[axis] + bounds.high[axis]) / 2
		for e := range elements {
			reflected := elements[e].Centroid
			reflected[axis] = 2*middle - reflected[axis]
			image, found := find(reflected)
			if !found {
				return fault.Input("symmetry.mirror: %s has no mirror image in the plane %s = %g; "+
					"mesh one half and reflect it, or remove the symmetry",
					b.nameElement(int32(e)), name, middle)
			}
			elements[e].Leader = min(elements[e].Leader, elements[image].Leader)
		}
	}
	return nil
}

// centroidFinder returns a search for the element with a given centroid. Sorted
// along a direction that no mesh is aligned with, few others come near it.
func (b *builder) centroidFinder() func(point) (int, bool) {
	type mark struct {
		along   float64
		element int
	}
	project := func(p point) float64 { return (p[0] + math.Sqrt2*p[1] + math.Pi*p[2]) / 4 } // shrinks distances
	marks := make([]mark, len(b.Mesh.Elements))
	for e := range marks {
		marks[e] = mark{project(b.Mesh.Elements[e].Centroid), e}
	}
	slices.SortFunc(marks, func(m, n mark) int { return cmp.Compare(m.along, n.along) })
	return func(p point) (int, bool) {
		along := project(p)
		i := sort.Search(len(marks), func(i int) bool { return marks[i].along >= along-b.tolerance })
		for ; i < len(marks) && marks[i].along <= along+b.tolerance; i++ {
			if e := marks[i].element; distance(b.Mesh.Elements[e].Centroid, p) <= b.tolerance {
				return e, true
			}
		}
		return 0, false
	}
}

// withImages marks the mirror images of the marked elements, and counts them.
func (b *builder) withImages(marked []bool) (added int) {
	led := make([]bool, len(marked))
	for e := range marked {
		if marked[e] {
			led[b.Mesh.Elements[e].Leader] = true
		}
	}
	for e := range marked {
		if led[b.Mesh.Elements[e].Leader] && !marked[e] {
			marked[e] = true
			added++
		}
	}
	return added
}
