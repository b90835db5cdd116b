// Package stl reads a body from an STL file, and writes a design as one.
package stl

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/formats/table"
	"fvsa/internal/shape"
	"fvsa/internal/solid"
)

// Write writes the surface of the solid elements: closed, facing outwards, and
// with exactly two triangles at every edge. A 2D design is extruded by its
// thickness, or revolved. With smooth, the steps between elements are evened out and the
// volume is kept.
func Write(w io.Writer, mesh *table.Mesh, design []bool, smooth bool) error {
	_, _, err := Export(w, mesh, design, smooth)
	return err
}

// Export is Write. It also has a note if it moved a design that lies too far from the
// origin for an STL file's precision, and a warning if the surface cannot be meshed.
func Export(w io.Writer, mesh *table.Mesh, design []bool, smooth bool) (notes, warnings []string, err error) {
	surface := shape.InSingle(mesh, design, smooth)
	header := "fvsa design" // one that began with "solid" would pass for a text file
	if s := surface.Shift; s != (r3.Vec{}) {
		shift := fmt.Sprintf("[%.15g, %.15g, %.15g]", s.X, s.Y, s.Z)
		header += ", moved by " + shift
		notes = append(notes, "the design is moved by "+shift+", as the 7 digits of an STL file are too few where it lies")
	}
	if flaws := surface.Flaws; flaws != nil {
		warnings = append(warnings, fmt.Sprintf("%d triangles touch others or have no area, such as near %s, so a mesher "+
			"may refuse the surface; look there for bodies that share no nodes, or for distorted elements",
			len(flaws), solid.Format(flaws[0])))
	}
	return notes, warnings, encode(w, header, surface.Triangles)
}

func encode(w io.Writer, header string, triangles []r3.Triangle) error {
	out := bufio.NewWriter(w) // keeps the first error for Flush

	record := make([]byte, 80)
	copy(record, header)
	_, _ = out.Write(binary.LittleEndian.AppendUint32(record, uint32(len(triangles))))
	for _, t := range triangles {
		normal := t.Normal()
		if normal != (r3.Vec{}) {
			normal = r3.Unit(normal)
		}
		record = record[:0]
		for _, v := range [...]r3.Vec{normal, t[0], t[1], t[2]} {
			for _, x := range [...]float64{v.X, v.Y, v.Z} {
				// Adding 0 turns −0 into 0, for readers that match points by their bits.
				record = binary.LittleEndian.AppendUint32(record, math.Float32bits(float32(x)+0))
			}
		}
		_, _ = out.Write(append(record, 0, 0))
	}
	return out.Flush()
}
