package frame

import (
	"bytes"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"fvsa/internal/fault"
)

var formats = []Format{Parquet, Arrow}

func encode(t rapid.TB, format Format, f Frame) []byte {
	t.Helper()
	var data bytes.Buffer
	if err := Write(&data, format, f); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

// decode reads every column.
func decode(data []byte) (Frame, error) {
	file, err := Open("file", data)
	if err != nil {
		return Frame{}, err
	}
	return file.Frame()
}

// cells lists a column's values, with nil for a null.
func cells(c Column) []any {
	out := make([]any, c.Len())
	for i := range out {
		if c.Null == nil || !c.Null[i] {
			out[i] = reflect.ValueOf(c.plain()).Index(i).Interface()
		}
	}
	return out
}

func checkRoundTrip(t rapid.TB, f Frame) {
	t.Helper()
	for _, format := range formats {
		got, err := decode(encode(t, format, f))
		if err != nil {
			t.Fatalf("%s: %v", format, err)
		}
		for i, want := range f.Columns {
			c := got.Columns[i]
			if c.Name != want.Name || !reflect.DeepEqual(c.Values, want.plain()) && !slices.Equal(cells(c), cells(want)) {
				t.Fatalf("%s: column %s came back changed", format, want.Name)
			}
		}
		if got.Meta["key"] != f.Meta["key"] {
			t.Fatalf("%s: metadata %v, want %v", format, got.Meta, f.Meta)
		}
	}
}

func sample() Frame {
	return Frame{Meta: map[string]string{"key": "value"}, Columns: []Column{
		{Name: "id", Values: NewIDs([]int32{0, 1, 5})},
		{Name: "tag", Values: []int64{1 << 40, -1, 0}},
		{Name: "x", Values: []float64{0.1, 0, 2}, Null: []bool{false, true, false}},
		{Name: "flag", Values: []bool{true, false, true}},
		{Name: "name", Values: []string{"a", "", "ü"}},
	}}
}

func TestRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(0, 300).Draw(t, "rows")
		f := Frame{Meta: map[string]string{"key": rapid.String().Draw(t, "meta")}, Columns: []Column{
			{Name: "a", Values: rapid.SliceOfN(rapid.Int32(), n, n).Draw(t, "a")},
			{Name: "b.c", Values: rapid.SliceOfN(rapid.Int64(), n, n).Draw(t, "b")},
			{Name: "d", Values: rapid.SliceOfN(rapid.Float64(), n, n).Draw(t, "d")},
			{Name: "e", Values: rapid.SliceOfN(rapid.Bool(), n, n).Draw(t, "e")},
			{Name: "f", Values: rapid.SliceOfN(rapid.StringN(0, 3, -1), n, n).Draw(t, "f")},
			{Name: "g", Values: rapid.SliceOfN(rapid.Int32Range(-3, 9), n, n).Draw(t, "g")},
		}}
		if rapid.Bool().Draw(t, "nullable") {
			for i := range f.Columns {
				f.Columns[i].Null = rapid.SliceOfN(rapid.Bool(), n, n).Draw(t, "null")
			}
		}
		f.Columns = append(f.Columns, Column{Name: "h", Values: Constant{rapid.Int32().Draw(t, "h"), n}})
		checkRoundTrip(t, f)
	})
}

func TestRoundTripAcrossPagesAndRowGroups(t *testing.T) {
	if testing.Short() {
		t.Skip("large")
	}
	random := rand.New(rand.NewPCG(1, 2))
	const n = groupRows + pageRows + 1
	ids := collect(n, func(i int) int32 { return int32(i + random.IntN(500)) })
	checkRoundTrip(t, Frame{Columns: []Column{
		{Name: "shared", Values: NewIDs(ids)},
		{Name: "noise", Values: collect(n, func(int) float64 { return random.Float64() })},
		{Name: "repeats", Values: collect(n, func(i int) float64 { return float64(i % 19) })},
		{Name: "flag", Values: collect(n, func(i int) bool { return i%7 == 0 })},
	}})
}

func TestEveryFlippedBitAndTruncationIsDamage(t *testing.T) {
	for _, format := range formats {
		data := encode(t, format, sample())
		if f, err := Open("file", data); err != nil || !f.Sealed {
			t.Fatalf("%s: the sound file gives %+v, %v", format, f, err)
		}
		refused := func(data []byte) bool {
			_, err := Open("file."+string(format), data)
			return errors.Is(err, ErrDamaged) && fault.IsInput(err)
		}
		for bit := range 8 * len(data) {
			data[bit/8] ^= 1 << (bit % 8)
			if !refused(data) {
				t.Fatalf("%s: flipping bit %d went unnoticed", format, bit)
			}
			data[bit/8] ^= 1 << (bit % 8)
		}
		for size := range data {
			if !refused(data[:size]) {
				t.Fatalf("%s: cutting to %d bytes went unnoticed", format, size)
			}
		}
		if !refused(append(data, 0)) {
			t.Errorf("%s: an extra byte went unnoticed", format)
		}
	}
}

// fullDisk accepts a number of bytes and then fails.
type fullDisk struct {
	room   int
	closed bool
}

func (d *fullDisk) Write(p []byte) (int, error) {
	if d.room -= len(p); d.room < 0 {
		return 0, io.ErrShortWrite
	}
	return len(p), nil
}

func (d *fullDisk) Close() error { d.closed = true; return nil }

func TestWriteErrorsSurfaceAndTheSinkStaysOpen(t *testing.T) {
	sines := collect(3*pageRows, func(i int) float64 { return math.Sin(float64(i)) })
	f := Frame{Columns: []Column{{Name: "x", Values: sines}}}
	for _, format := range formats {
		size := len(encode(t, format, f))
		for _, room := range []int{0, 100, size / 2, size - 1, size} {
			disk := &fullDisk{room: room}
			if err := Write(disk, format, f); errors.Is(err, io.ErrShortWrite) != (room < size) || disk.closed {
				t.Errorf("%s with room for %d of %d bytes: %v, closed %v", format, room, size, err, disk.closed)
			}
		}
	}
}

func TestWriteIsRepeatable(t *testing.T) {
	f := sample()
	f.Meta = map[string]string{"a": "1", "b": "2", "c": "3", "d": "4"}
	for _, format := range formats {
		first := encode(t, format, f)
		for range 10 {
			if !bytes.Equal(first, encode(t, format, f)) {
				t.Fatalf("%s: two writes differ", format)
			}
		}
	}
}

func TestWriteRefusesRaggedColumns(t *testing.T) {
	for _, values := range []any{[]bool{true}, []int{1, 2, 3}} {
		f := sample()
		f.Columns[3].Values = values
		if err := Write(io.Discard, Parquet, f); err == nil {
			t.Errorf("%#v was written", values)
		}
	}
}

func TestHolds(t *testing.T) {
	f, err := Open("file", encode(t, Parquet, sample()))
	if err != nil {
		t.Fatal(err)
	}
	if !f.Holds("id", NewIDs([]int32{0, 1, 5})) || f.Holds("id", NewIDs([]int32{0, 1, 4})) || f.Holds("id", NewIDs(nil)) {
		t.Error("Holds is wrong")
	}
}
