package stl

import (
	"bytes"
	"encoding/binary"
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"fvsa/internal/shape/shapetest"
)

func read(t *testing.T, file *bytes.Buffer) []r3.Triangle {
	t.Helper()
	records := make([]struct {
		Vectors [4][3]float32
		_       uint16
	}, binary.LittleEndian.Uint32(file.Next(84)[80:]))
	if err := binary.Read(file, binary.LittleEndian, records); err != nil || file.Len() > 0 {
		t.Fatalf("%d bytes left, error %v", file.Len(), err)
	}
	var triangles []r3.Triangle
	for _, record := range records {
		var v [4]r3.Vec
		for i, x := range record.Vectors {
			v[i] = r3.Vec{X: float64(x[0]), Y: float64(x[1]), Z: float64(x[2])}
		}
		triangle := r3.Triangle(v[1:])
		if !(r3.Dot(v[0], r3.Unit(triangle.Normal())) > 0.999) {
			t.Fatalf("%v is not the normal of %v", v[0], triangle)
		}
		triangles = append(triangles, triangle)
	}
	return triangles
}

func TestABlockLessOneCornerIsClosedWithVolume7(t *testing.T) {
	for _, kind := range shapetest.SolidKinds {
		mesh := shapetest.Block(kind, 2, 2, 2)
		solid := shapetest.Where(mesh, func(x, y, z float64) bool { return x < 1 || y < 1 || z < 1 })
		for smooth, tolerance := range map[bool]float64{false: 1e-12, true: 1e-6} {
			var file bytes.Buffer
			if err := Write(&file, mesh, solid, smooth); err != nil {
				t.Fatal(err)
			}
			if volume, err := shapetest.Enclosed(read(t, &file)); err != nil || math.Abs(volume-7) > tolerance {
				t.Errorf("%v, smooth %v: volume %v, error %v", kind, smooth, volume, err)
			}
		}
	}
}
