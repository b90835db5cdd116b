package table

import (
	"bytes"
	"io/fs"
	"reflect"
	"strings"
	"testing"

	"fvsa/internal/frame"
	"fvsa/internal/meshdata"
)

// elaborateMesh has every optional column and table of elasticity.
func elaborateMesh() *Mesh {
	m := testMesh()
	for i := range m.Materials {
		m.Materials[i].Law, m.Materials[i].Axisymmetric = PlaneStrain, true
	}
	own := &m.Materials[0]
	own.Formulation, own.Density = meshdata.Reduced, 2
	own.Expansion, own.Conductivities = [3]float64{1, 2, 3}, [3]float64{4, 5, 6}
	own.Moduli = [21]float64{0: 9, 1: 1, 2: 8, 5: 7, 9: 6, 14: 5, 20: 4}
	own.Orientation = Orientation{Cylindrical: true, A: [3]float64{1, 2, 3}, B: [3]float64{4, 5, 6}}
	m.References = []Reference{{Node: Node{Position: [3]float64{3, 1}, Tag: 99}, Axis: 5}}
	m.Constraints = []Constraint{{Terms: []Term{{Dof: 9, Coefficient: 1}, {Dof: 10, Coefficient: -2}}}}
	m.Cases[1].Constraints = []Constraint{{Terms: []Term{{Dof: 10, Coefficient: 1}}, Value: 0.5}}
	m.Cases[0].BodyLoads = []BodyLoad{{Element: 1, Gravity: [3]float64{0, -1}, Spin: 2, Axis: [3]float64{0, 1}}}
	m.Cases[1].Temperatures = []Temperature{{Node: 2, Rise: 30}}
	m.Responses = []Response{
		{Kind: "frequency", Modes: 4}, {Kind: "stress", Limit: 3, Case: -1, Members: []int32{1}},
		{Kind: "displacement", Limit: 2, Case: 1, Direction: [3]float64{0, 1}, Members: []int32{2, 4}},
	}
	m.Masses = []PointMass{{Dof: 8, Mass: 0.5}, {Dof: 10, Mass: 2}}
	return m
}

// cooledMesh has a film, and neither supports nor nodal loads.
func cooledMesh() *Mesh {
	m := testMesh()
	m.Materials[0] = Material{Law: Conduction, Conductivity: 1, Thickness: 1}
	m.Materials[1], m.Supports = m.Materials[0], nil
	m.Cases = []LoadCase{{Weight: 1, Films: []Film{{Side: 3, Coefficient: 2, Sink: 20}, {Element: 1, Coefficient: 1}}}}
	return m
}

func encodeMesh(t *testing.T, m *Mesh, format Format) files {
	out, c := files{}, NewCodec(m, format)
	for _, name := range MeshTablesOf(m) {
		var data bytes.Buffer
		if err := c.EncodeMesh(&data, name, nil); err != nil {
			t.Fatal(err)
		}
		out[name] = data.Bytes()
	}
	return out
}

func (in files) decodeMesh() (*Mesh, error) {
	return DecodeMesh(func(table string) (*File, error) {
		if in[table] == nil {
			return nil, fs.ErrNotExist
		}
		return Open(table, in[table])
	})
}

func TestOptionalTablesComeBackWithOrWithoutFooters(t *testing.T) {
	for _, m := range []*Mesh{elaborateMesh(), cooledMesh()} {
		for _, format := range []Format{Parquet, Arrow} {
			encoded := encodeMesh(t, m, format)
			for range 2 {
				if got, err := encoded.decodeMesh(); err != nil || !reflect.DeepEqual(got, m) {
					t.Errorf("%s: got %+v, %v", format, got, err)
				}
				for _, name := range MeshTables {
					encoded.rewrite(t, name, func(f *frame.Frame) { f.Meta = nil })
				}
			}
		}
	}
	if VersionOf(testMesh()) != 1 || VersionOf(cooledMesh()) != 2 {
		t.Error("only a mesh that uses something new has version 2")
	}
}

func TestALostOptionalTableIsAnError(t *testing.T) {
	encoded := encodeMesh(t, elaborateMesh(), Parquet)
	delete(encoded, bodyLoadsTable)
	if _, err := encoded.decodeMesh(); err == nil {
		t.Error("the mesh was read without its body loads")
	}
}

func TestBadOptionalTablesAreRefused(t *testing.T) {
	for _, c := range []struct {
		table  string
		change edit
		want   string
	}{
		{constraintsTable, set("dof", []int32{9, 11, 10}), "has dof 11"},
		{constraintsTable, set("dof", []int32{9, 10, 0}), "held at two different values"},
		{constraintsTable, set("load_case", []int32{-1, -1, 2}), "has load_case 2"},
		{constraintsTable, set("load_case", []int32{-1, 0, 1}), "differ in their load_case"},
		{referencesTable, set("dof", []int32{3}), "has a dof of a node"},
		{referencesTable, set("axis", []string{"w"}), `has the axis "w"`},
		{bodyLoadsTable, drop("axis_y"), "give it a length of 1"},
		{materialsTable, set("modulus_11", []float64{-1, 0}), "positive definite"},
		{materialsTable, set("formulation", []string{"full", "soft"}), `the formulation "soft"`},
	} {
		encoded := encodeMesh(t, elaborateMesh(), Parquet)
		encoded.rewrite(t, c.table, c.change)
		if _, err := encoded.decodeMesh(); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.table, err, c.want)
		}
	}
}
