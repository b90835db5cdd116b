package table

import (
	"bytes"
	"fmt"
	"image/color"
	"image/png"

	"fvsa/internal/fault"
	"fvsa/internal/frame"
)

// Start is a starting design as its file gives it: a table or a picture.
type Start struct {
	Name string // of the file, for messages
	// Solid is by element for a table, and by pixel, row by row from the top,
	// for a picture.
	Solid         []bool
	Width, Height int    // of a picture; 0 for a table
	Mesh          string // the fingerprint in the file's footer, if it has one
}

// Fits refuses a table that was made for another mesh. A picture fits any.
func (s *Start) Fits(mesh *Mesh) error {
	switch {
	case s.Width > 0:
		return nil
	case len(s.Solid) != len(mesh.Elements):
		return fault.Input("%s: has %d elements where the mesh has %d: give one row to each element of this mesh",
			s.Name, len(s.Solid), len(mesh.Elements))
	case s.Mesh != "" && s.Mesh != mesh.Fingerprint():
		return anotherMesh(s.Name)
	}
	return nil
}

// DecodeStart reads a starting design from a Parquet, Arrow, CSV or PNG file,
// which it tells apart by their content.
func DecodeStart(name string, data []byte) (*Start, error) {
	s := &Start{Name: name}
	if frame.Sniff(data) != "" {
		f, err := Open(name, data)
		if err != nil {
			return nil, err
		}
		r := newReader(f, topologyTable, bestTable)
		r.iteration()
		r.sortBy("element", f.Rows)
		s.Solid, s.Mesh = r.bools("solid"), f.Mesh
		return result(r, s)
	}
	read := s.readCSV
	if bytes.HasPrefix(data, []byte("\x89PNG")) {
		read = s.readPNG
	}
	if err := read(data); err != nil {
		return nil, fault.Input("%s: %w", name, err)
	}
	return s, nil
}

const (
	maxPixels = 1 << 26
	// Deflate shrinks at most 1032 times, and a pixel takes at least a bit.
	maxPixelsPerByte = 1032 * 8
)

// readPNG takes as solid the pixels that are dark when laid on white.
func (s *Start) readPNG(data []byte) error {
	const damaged = "is a damaged PNG picture (%w): save it again"
	size, err := png.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return fmt.Errorf(damaged, err)
	}
	if size.Width*size.Height > min(maxPixels, maxPixelsPerByte*len(data)) {
		return fmt.Errorf("claims %d×%d pixels in %d bytes: save it again with at most %d pixels", size.Width, size.Height,
			len(data), maxPixels)
	}
	picture, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		return fmt.Errorf(damaged, err)
	}
	s.Width, s.Height, s.Solid = size.Width, size.Height, make([]bool, size.Width*size.Height)
	for i := range s.Solid {
		pixel := picture.At(i%s.Width, i/s.Width)
		_, _, _, opacity := pixel.RGBA()
		grey := uint32(color.Gray16Model.Convert(pixel).(color.Gray16).Y)
		s.Solid[i] = grey+0xffff-opacity < 0x8000
	}
	return nil
}
