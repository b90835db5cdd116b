package table

import (
	"bytes"
	"errors"
	"io"
	"math"
	"reflect"
	"slices"
	"testing"

	"fvsa/internal/frame"
)

// testMesh is a square and a triangle side by side, with two load cases.
func testMesh() *Mesh {
	return &Mesh{
		Nodes: []Node{
			{Position: [3]float64{0, 0}, Tag: 10}, {Position: [3]float64{1, 0}, Tag: 11},
			{Position: [3]float64{1, 1}, Tag: 12}, {Position: [3]float64{0, 1}, Tag: 13},
			{Position: [3]float64{2, 0}, Tag: 1 << 40},
		},
		Elements: []Element{
			{Kind: Quad4, Frozen: FrozenSolid, Nodes: []int32{0, 1, 2, 3}, Centroid: [3]float64{0.5, 0.5}, Volume: 1, Tag: 7},
			{Kind: Tri3, Material: 1, Leader: 1, Nodes: []int32{1, 4, 2}, Centroid: [3]float64{4. / 3, 1. / 3}, Volume: 0.5,
				Tag: 3},
		},
		Materials: []Material{
			{Name: "steel", Law: PlaneStress, Young: 210e3, Poisson: 0.3, Thickness: 1},
			{Name: "alloy", Law: PlaneStrain, Young: 70e3, Poisson: 0.33, Thickness: 2},
		},
		Supports: []int32{0, 1, 6, 7},
		Cases: []LoadCase{
			{Name: "dead", Weight: 1, Loads: []Load{{Dof: 4, Value: 2}, {Dof: 9, Value: -1}}},
			{Name: "gust", Weight: 0.5, Loads: []Load{{Dof: 8, Value: 3}}},
		},
	}
}

// tables holds a value of every table.
type tables struct {
	Mesh               *Mesh
	Topology, Best     *Topology
	Stiffness, Inverse *Matrix
	Displacement       *Displacement
	Sensitivity        *Sensitivity
	Filtered           *Filtered
	Step               Step
	History            []Step
}

func testTables() tables {
	pattern := &Pattern{Row: []int32{2, 3, 3, 4, 4}, Col: []int32{2, 2, 3, 2, 4}}
	history := []Step{
		{Compliance: 3, Volume: 1, Best: -1},
		{
			1, 4, 0.5, 2, 3, 1, true, true, true, 8, "level", "finish", 0.01, 0.25, true, 6, "multigrid", "active", 7, 0.9,
			"free", "mended", true,
		},
	}
	field := []float64{0.75, 0.25}
	return tables{
		Mesh:         testMesh(),
		Topology:     &Topology{1, []bool{true, false}, field, 3, 0.01, field, field, 12, 0.1, nil},
		Best:         &Topology{Iteration: 5, Solid: []bool{false, true}},
		Stiffness:    &Matrix{pattern, []float64{4, -1, 5, -2, 6}},
		Inverse:      &Matrix{pattern, []float64{0.3, 0.1, 0.2, 0.15, 1e9}},
		Displacement: &Displacement{1, [][]float64{{0, 0, 1, 2, 3, 4, 0, 0, 5, 6}, {0, 0, 7, 8, 9, 10, 0, 0, 11, 12}}, nil},
		Sensitivity: &Sensitivity{1, []float64{-1, -2}, []bool{false, true},
			&Diagnostics{[]float64{1, 2}, []float64{3, 4}, []float64{5, 6}, []float64{7, math.Inf(1)}}},
		Filtered: &Filtered{1, []float64{-3, -4}, []float64{-5, -6}},
		Step:     history[1],
		History:  history,
	}
}

// files holds the bytes of each table, by name.
type files map[string][]byte

func (in tables) encode(t testing.TB, format Format) files {
	c, notes := NewCodecOfVersion(in.Mesh, format, LatestVersion), Notes{"from": "test"}
	encoders := map[string]func(io.Writer) error{
		topologyTable:     func(w io.Writer) error { return c.EncodeTopology(w, in.Topology, notes) },
		bestTable:         func(w io.Writer) error { return c.EncodeBest(w, in.Best, notes) },
		stiffnessTable:    func(w io.Writer) error { return c.EncodeStiffness(w, in.Stiffness, notes) },
		inverseTable:      func(w io.Writer) error { return c.EncodeInverse(w, in.Inverse, notes) },
		displacementTable: func(w io.Writer) error { return c.EncodeDisplacement(w, in.Displacement, notes) },
		sensitivityTable:  func(w io.Writer) error { return c.EncodeSensitivity(w, in.Sensitivity, notes) },
		filteredTable:     func(w io.Writer) error { return c.EncodeFiltered(w, in.Filtered, notes) },
		stepTable:         func(w io.Writer) error { return c.EncodeStep(w, in.Step, notes) },
		historyTable:      func(w io.Writer) error { return c.EncodeHistory(w, in.History, notes) },
	}
	for _, name := range MeshTablesOf(in.Mesh) {
		encoders[name] = func(w io.Writer) error { return c.EncodeMesh(w, name, notes) }
	}
	out := files{}
	for name, encode := range encoders {
		var data bytes.Buffer
		if err := encode(&data); err != nil {
			t.Fatal(err)
		}
		out[name] = data.Bytes()
	}
	return out
}

func (in files) decode() (out tables, err error) {
	opened := map[string]*File{}
	for name, data := range in {
		if opened[name], err = Open(name+".file", data); err != nil {
			return out, err
		}
	}
	if out.Mesh, err = DecodeMesh(func(table string) (*File, error) { return opened[table], nil }); err != nil {
		return out, err
	}
	c, pattern := NewCodecOfVersion(out.Mesh, Parquet, LatestVersion), testTables().Stiffness.Pattern
	var errs [9]error
	out.Topology, errs[0] = c.DecodeTopology(opened[topologyTable], 1)
	out.Best, errs[1] = c.DecodeBest(opened[bestTable])
	out.Stiffness, errs[2] = c.DecodeStiffness(opened[stiffnessTable], pattern)
	out.Inverse, errs[3] = c.DecodeInverse(opened[inverseTable], pattern)
	out.Displacement, errs[4] = c.DecodeDisplacement(opened[displacementTable], 1)
	out.Sensitivity, errs[5] = c.DecodeSensitivity(opened[sensitivityTable], 1)
	out.Filtered, errs[6] = c.DecodeFiltered(opened[filteredTable], 1)
	out.Step, errs[7] = c.DecodeStep(opened[stepTable], 1)
	out.History, errs[8] = c.DecodeHistory(opened[historyTable])
	return out, errors.Join(errs[:]...)
}

// edit changes a table in the way that a user's script might.
type edit func(*frame.Frame)

func (in files) rewrite(t testing.TB, table string, change edit) {
	file, err := frame.Open(table, in[table])
	if err != nil {
		t.Fatal(err)
	}
	f, err := file.Frame()
	if err != nil {
		t.Fatal(err)
	}
	change(&f)
	var data bytes.Buffer
	if err := frame.Write(&data, frame.Parquet, f); err != nil {
		t.Fatal(err)
	}
	in[table] = unsealed(data.Bytes())
}

// unsealed makes a file look like another program's.
func unsealed(data []byte) []byte { return bytes.ReplaceAll(data, []byte("-seal"), []byte("-----")) }

func set(name string, values any) edit {
	return func(f *frame.Frame) {
		drop(name)(f)
		f.Columns = append(f.Columns, column(name, values))
	}
}

func drop(name string) edit {
	return func(f *frame.Frame) {
		f.Columns = slices.DeleteFunc(f.Columns, func(c frame.Column) bool { return c.Name == name })
	}
}

func take(rows ...int) edit {
	return func(f *frame.Frame) {
		for i, c := range f.Columns {
			from := reflect.ValueOf(c.Values)
			to := reflect.MakeSlice(from.Type(), 0, len(rows))
			for _, row := range rows {
				to = reflect.Append(to, from.Index(row))
			}
			f.Columns[i].Values = to.Interface()
		}
	}
}
