// Package vtk writes meshes with their results for ParaView and other readers
// of VTK's XML files.
package vtk

import (
	"encoding/xml"
	"fmt"
	"io"

	"fvsa/formats/table"
	"fvsa/internal/refcell"
)

// Array holds values on the nodes or on the elements.
type Array struct {
	Name string
	// Values is a []float64, []int64, []int32, []uint8 or []bool with one value
	// for each node or element, or a [][3]float64 of vectors.
	Values any
}

// Write writes a VTU file in which points and cells have the ids of the nodes
// and elements. A viewer starts by colouring with the first array on elements.
func Write(w io.Writer, mesh *table.Mesh, onNodes, onElements []Array) error {
	positions := make([][3]float64, len(mesh.Nodes))
	for i, node := range mesh.Nodes {
		positions[i] = node.Position
	}
	var (
		connectivity []int32
		offsets      []int32
		types        []uint8
	)
	for _, element := range mesh.Elements {
		code := refcell.Of(element.Kind).VTK
		for place := range element.Nodes {
			connectivity = append(connectivity, element.Nodes[code.Node(place)])
		}
		offsets, types = append(offsets, int32(len(connectivity))), append(types, uint8(code.Type))
	}

	p := piece{NumberOfPoints: len(mesh.Nodes), NumberOfCells: len(mesh.Elements)}
	var err error
	encodeAll := func(arrays []Array) (s section) {
		s.Arrays = make([]dataArray, len(arrays))
		for i := 0; i < len(arrays) && err == nil; i++ {
			s.Arrays[i], err = encode(arrays[i])
		}
		return s
	}
	p.PointData, p.CellData = encodeAll(onNodes), encodeAll(onElements)
	p.Points = encodeAll([]Array{{"Points", positions}})
	p.Cells = encodeAll([]Array{{"connectivity", connectivity}, {"offsets", offsets}, {"types", types}})
	if err != nil {
		return err
	}
	if len(onElements) > 0 {
		p.CellData.Scalars = onElements[0].Name
	}
	file := document{Type: "UnstructuredGrid", HeaderType: "UInt32", Compressor: "vtkZLibDataCompressor", Grid: &grid{p}}
	return file.write(w)
}

// Step is one file of a series.
type Step struct {
	Time int    `xml:"timestep,attr"`
	File string `xml:"file,attr"` // relative to the series' own file, with forward slashes
}

// WriteSeries writes a PVD file, which ParaView opens as an animation.
func WriteSeries(w io.Writer, steps []Step) error {
	return document{Type: "Collection", Collection: &collection{steps}}.write(w)
}

type document struct {
	XMLName    xml.Name    `xml:"VTKFile"`
	Type       string      `xml:"type,attr"`
	Version    string      `xml:"version,attr"`
	ByteOrder  string      `xml:"byte_order,attr"`
	HeaderType string      `xml:"header_type,attr,omitempty"`
	Compressor string      `xml:"compressor,attr,omitempty"`
	Grid       *grid       `xml:"UnstructuredGrid"`
	Collection *collection `xml:"Collection"`
}

type grid struct{ Piece piece }

type collection struct{ DataSet []Step }

type piece struct {
	NumberOfPoints, NumberOfCells      int `xml:",attr"`
	PointData, CellData, Points, Cells section
}

type section struct {
	Scalars string      `xml:",attr,omitempty"`
	Arrays  []dataArray `xml:"DataArray"`
}

func (d document) write(w io.Writer) error {
	d.Version, d.ByteOrder = "1.0", "LittleEndian"
	text, err := xml.MarshalIndent(d, "", " ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	}
	return err
}
