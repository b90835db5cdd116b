// Package stl reads a body from an STL file, and writes a design as one.
package stl

import (
	"bufio"
	"encoding/binary"
	"io"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/table"
	"fvsa/internal/shape"
)

// Write writes the surface of the solid elements: closed, facing outwards, and
// with exactly two triangles at every edge. A 2D design is extruded by its
// thickness, or revolved. With smooth, the steps between elements are evened out and the
// volume is kept.
func Write(w io.Writer, mesh *table.Mesh, solid []bool, smooth bool) error {
	triangles := shape.Triangles(mesh, solid, smooth)
	out := bufio.NewWriter(w) // keeps the first error for Flush

	record := make([]byte, 80)
	copy(record, "fvsa design") // a header that began with "solid" would pass for a text file
	_, _ = out.Write(binary.LittleEndian.AppendUint32(record, uint32(len(triangles))))
	for _, t := range triangles {
		record = record[:0]
		for _, v := range [...]r3.Vec{r3.Unit(t.Normal()), t[0], t[1], t[2]} {
			for _, x := range [...]float64{v.X, v.Y, v.Z} {
				// Adding 0 turns −0 into 0, for readers that match points by their bits.
				record = binary.LittleEndian.AppendUint32(record, math.Float32bits(float32(x)+0))
			}
		}
		_, _ = out.Write(append(record, 0, 0))
	}
	return out.Flush()
}
