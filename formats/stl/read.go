package stl

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/internal/fault"
	"fvsa/internal/solid"
	"fvsa/internal/text"
)

// Solid is the body that a closed surface holds.
type Solid = solid.Solid

// A binary file has a header that ends with a count, and a record for each triangle.
const headerSize, recordSize = 84, 50

// Read reads a text or binary file. It mends flipped triangles and small gaps,
// and refuses an open surface. The name is for messages only.
func Read(name string, data []byte) (*Solid, error) {
	triangles, err := decode(data)
	if err != nil {
		return nil, fault.Input("%s %w", name, err)
	}
	for i, t := range triangles {
		if !(r3.Norm(t[0])+r3.Norm(t[1])+r3.Norm(t[2]) <= 1e30) {
			return nil, fault.Input("%s has a corner of triangle %d at no finite place; export it again", name, i+1)
		}
	}
	body, err := solid.New(triangles)
	if err != nil {
		return nil, fault.Input("%s %w", name, err)
	}
	return body, nil
}

// decode goes by the length first, as many binary files begin with "solid" too.
func decode(data []byte) ([]r3.Triangle, error) {
	var count, room int64
	if len(data) >= headerSize {
		count, room = int64(binary.LittleEndian.Uint32(data[headerSize-4:])), int64(len(data)-headerSize)
		if count*recordSize == room {
			return decodeBinary(data[headerSize:]), nil
		}
	}
	switch clean := bytes.ToLower(text.Clean(data)); {
	case bytes.IndexByte(bytes.TrimRight(clean, "\x00"), 0) < 0 && bytes.Contains(clean, []byte("solid")):
		return decodeText(string(clean))
	case bytes.IndexByte(data, 0) < 0 || len(data) < headerSize:
		return nil, fmt.Errorf("is not an STL file, in text or binary; export the body again")
	case count == 0 && room%recordSize == 0: // a writer that could not go back to its header
		return decodeBinary(data[headerSize:]), nil
	case count*recordSize < room:
		return decodeBinary(data[headerSize:][:count*recordSize]), nil
	}
	return nil, fmt.Errorf("is cut short, or is not an STL file: it announces %d triangles and has room for %d; "+
		"copy or export it again", count, room/recordSize)
}

func decodeBinary(records []byte) []r3.Triangle {
	triangles := make([]r3.Triangle, len(records)/recordSize)
	for i := range triangles {
		number := func(n int) float64 {
			return float64(math.Float32frombits(binary.LittleEndian.Uint32(records[i*recordSize+4*n:])))
		}
		for j := range triangles[i] { // the normal comes first, and is often wrong
			triangles[i][j] = r3.Vec{X: number(3*j + 3), Y: number(3*j + 4), Z: number(3*j + 5)}
		}
	}
	return triangles
}

func decodeText(lowered string) (triangles []r3.Triangle, err error) {
	var x []float64 // the coordinates of the facet so far
	lacking, number, inLoop, previous := 0, 0, false, ""
	for line := range strings.Lines(lowered) {
		number++
		for word := range strings.FieldsSeq(line) {
			switch {
			case lacking > 0:
				// Some programs write the decimal comma of their locale.
				value, err := strconv.ParseFloat(strings.Replace(word, ",", ".", 1), 64)
				if err != nil {
					return nil, fmt.Errorf("has %.20q on line %d, where a vertex needs a number", word, number)
				}
				x, lacking = append(x, value), lacking-1
			case word == "loop" && previous == "outer":
				inLoop = true
			case word == "vertex" && inLoop: // elsewhere it is part of a name
				lacking = 3
			case word == "endloop" && len(x) != 9:
				return nil, fmt.Errorf("has a facet of %d vertices that ends on line %d; each must have 3", len(x)/3, number)
			case word == "endloop":
				corner := func(i int) r3.Vec { return r3.Vec{X: x[3*i], Y: x[3*i+1], Z: x[3*i+2]} }
				triangles, x, inLoop = append(triangles, r3.Triangle{corner(0), corner(1), corner(2)}), x[:0], false
			}
			previous = word
		}
	}
	if len(x)+lacking > 0 {
		return nil, fmt.Errorf("is cut short in the facet on line %d; copy or export it again", number)
	}
	return triangles, nil
}
