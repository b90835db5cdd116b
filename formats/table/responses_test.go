package table

import (
	"bytes"
	"io"
	"reflect"
	"strings"
	"testing"
)

// responseTables holds a value of each table that only a mesh with responses has.
type responseTables struct {
	Topology    *Topology
	Responses   *Responses
	Adjoint     *Displacement
	Frequencies *Frequencies
	Modes       *Modes
}

func testResponseTables() responseTables {
	plain := testTables()
	plain.Topology.Multipliers = []float64{0.5, 2}
	rows := []ResponseValue{{5, 0, 0.2, 0.5, -1, -1}, {3.3, 1.1, 4, 0.4, 0, 1}, {1, 0.5, 1, 0.1, 1, 4}}
	return responseTables{
		plain.Topology, &Responses{1, rows}, plain.Displacement,
		&Frequencies{1, []float64{5, 5}}, &Modes{1, plain.Displacement.Value},
	}
}

func (in responseTables) encode(t *testing.T) files {
	c, out := NewCodec(elaborateMesh(), Parquet), files{}
	for name, encode := range map[string]func(io.Writer) error{
		topologyTable:       func(w io.Writer) error { return c.EncodeTopology(w, in.Topology, nil) },
		responseValuesTable: func(w io.Writer) error { return c.EncodeResponses(w, in.Responses, nil) },
		adjointTable:        func(w io.Writer) error { return c.EncodeAdjoint(w, in.Adjoint, nil) },
		frequenciesTable:    func(w io.Writer) error { return c.EncodeFrequencies(w, in.Frequencies, nil) },
		modesTable:          func(w io.Writer) error { return c.EncodeModes(w, in.Modes, nil) },
	} {
		var data bytes.Buffer
		if err := encode(&data); err != nil {
			t.Fatal(err)
		}
		out[name] = data.Bytes()
	}
	return out
}

func decodeWith[T any](in files, name string, decode func(*File, int) (T, error), failure *error) (value T) {
	file, err := Open(name, in[name])
	if err == nil {
		value, err = decode(file, 1)
	}
	if err != nil {
		*failure = err
	}
	return value
}

func (in files) decodeResponses() (_ responseTables, err error) {
	c := NewCodec(elaborateMesh(), Parquet)
	out := responseTables{
		decodeWith(in, topologyTable, c.DecodeTopology, &err), decodeWith(in, responseValuesTable, c.DecodeResponses, &err),
		decodeWith(in, adjointTable, c.DecodeAdjoint, &err), decodeWith(in, frequenciesTable, c.DecodeFrequencies, &err),
		decodeWith(in, modesTable, c.DecodeModes, &err),
	}
	return out, err
}

func TestResponseTablesComeBackInAnyOrderOfRows(t *testing.T) {
	want := testResponseTables()
	encoded := want.encode(t)
	encoded.rewrite(t, responseValuesTable, take(2, 0, 1))
	encoded.rewrite(t, frequenciesTable, take(1, 0))
	if got, err := encoded.decodeResponses(); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestFaultyResponseTablesAreRefused(t *testing.T) {
	for _, c := range []struct {
		table  string
		change edit
		want   string
	}{
		{topologyTable, drop("multiplier_2"), "a positive multiplier for each of the 2 limits"},
		{topologyTable, set("exponent", []float64{1, 1}), "exponent 1"},
		{frequenciesTable, set("frequency", []float64{6, 5}), "ascending"},
		{frequenciesTable, set("mode", []int32{0, 1}), "run from 1 to 2"},
		{responseValuesTable, set("place", []int32{-1, 2, 4}), "response 1"},
		{responseValuesTable, set("load_case", []int32{-1, 0, 2}), "response 2"},
	} {
		encoded := testResponseTables().encode(t)
		encoded.rewrite(t, c.table, c.change)
		if _, err := encoded.decodeResponses(); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.table, err, c.want)
		}
	}
}
