package report

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/picture"
	"fvsa/formats/table"
	"fvsa/internal/cell"
	"fvsa/internal/shape"
)

// data is what the page's script draws. page/data.js reads it.
type data struct {
	Mesh    geometry
	Frames  []frame
	History []table.Step
	Best    int
	Scale   picture.Scale
	Colours [][3]int // by level

	Cases                    []loadCase
	StressName, SolutionName string
}

// column is a packed list of integers. JSON holds it in base 64.
type column []byte

// pack stores differences, since neighbouring values tend to be close.
func pack[T int32 | int64](values []T) column {
	var varints []byte
	var previous T
	for _, value := range values {
		varints, previous = binary.AppendVarint(varints, int64(value-previous)), value
	}
	var packed bytes.Buffer
	packer := zlib.NewWriter(&packed)
	_, _ = packer.Write(varints) // a buffer cannot fail
	packer.Close()
	return packed.Bytes()
}

// geometry is the mesh as faces of four corners, of which a triangle repeats
// its last. In 2D the faces are the elements.
type geometry struct {
	Dimension, NodeCount, ElementCount, FaceCount, CreaseCount int

	Longest   float64 // the side of the mesh that has all the steps of position
	Positions [3]column
	Faces     [6]column // the element inside, the one outside, and the corners
	Creases   column    // pairs of nodes
	Tags      column
}

// resolution is the number of steps into which positions divide the mesh's longest side.
const resolution = 1 << 16

func newGeometry(mesh *table.Mesh) geometry {
	g := geometry{Dimension: mesh.Dimension(), NodeCount: len(mesh.Nodes), ElementCount: len(mesh.Elements)}
	box := shape.Bounds(len(mesh.Nodes), func(node int) r3.Vec { return shape.Position(mesh, int32(node)) })
	g.Longest = max(box.Size().X, box.Size().Y, box.Size().Z)
	for axis, least := range []float64{box.Min.X, box.Min.Y, box.Min.Z} {
		steps := make([]int32, len(mesh.Nodes))
		for i, node := range mesh.Nodes {
			steps[i] = int32(math.Round((node.Position[axis] - least) / g.Longest * resolution))
		}
		g.Positions[axis] = pack(steps)
	}

	faces, creases := facesAndCreases(mesh)
	for i, values := range faces {
		g.Faces[i] = pack(values)
	}
	tags := make([]int64, len(mesh.Elements))
	for e, element := range mesh.Elements {
		tags[e] = element.Tag
	}
	g.FaceCount, g.CreaseCount, g.Creases, g.Tags = len(faces[0]), len(creases)/2, pack(creases), pack(tags)
	return g
}

func facesAndCreases(mesh *table.Mesh) (faces [6][]int32, creases []int32) {
	add := func(inside int, outside int32, corners []int32) {
		for i, id := range [...]int32{int32(inside), outside, corners[0], corners[1], corners[2], corners[len(corners)-1]} {
			faces[i] = append(faces[i], id)
		}
	}
	if mesh.Dimension() == 2 {
		for e, element := range mesh.Elements {
			add(e, cell.Outside, element.Nodes[:element.Kind.Corners()])
		}
		return faces, nil
	}
	across := shape.Neighbours(mesh)
	for e := range mesh.Elements {
		for facet, other := range across.At(e) {
			if int(other) < e { // once for each pair, and for the outside
				add(e, other, shape.Side{Element: int32(e), Facet: facet}.Corners(mesh))
			}
		}
	}
	for _, ends := range shape.Creases(mesh, across) {
		creases = append(creases, ends[:]...)
	}
	return faces, creases
}
