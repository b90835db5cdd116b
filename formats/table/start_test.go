package table

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/png"
	"reflect"
	"slices"
	"strings"
	"testing"

	"fvsa/internal/fault"
)

var spreadsheetSaves = map[string]string{
	"plain":        "element,solid\n0,1\n1,0\n2,1\n",
	"Excel":        "\ufeffElement,Solid\r\n0,TRUE\r\n1,FALSE\r\n2,TRUE\r\n,\r\n",
	"German Excel": "sep=;\nelement;solid;x\n0;WAHR;0,5\n1;FALSCH;1,5\n2,0;1,00;2,5\n",
	"Unicode text": "\xff\xfe" + strings.Join(strings.Split("element\tsolid\r\n0\t1\r\n1\t0\r\n2\t1\r\n", ""),
		"\x00") + "\x00",
	"pandas, shuffled": ",solid,element\n0,True,2.0\n1,False,1.0\n2,True,0.0",
	"titled and typed": "My design, v2\n\n element , \"solid\"\n0, 1\n\n1, 0\n# the tip\n2, 1,\n",
	"aligned":          "element  solid\n      0      1\n      1      0\n      2      1\n",
}

func TestStartFromCSV(t *testing.T) {
	for name, text := range spreadsheetSaves {
		got, err := DecodeStart("s", []byte(text))
		if want := (&Start{Name: "s", Solid: []bool{true, false, true}}); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

// testPNG is dark, light and clear black above, and the reverse of those below.
func testPNG(t testing.TB) []byte {
	picture := image.NewNRGBA(image.Rect(0, 0, 3, 2))
	for i, c := range []color.NRGBA{{0, 0, 200, 255}, {200, 200, 0, 255}, {}, {128, 128, 128, 255}, {127, 127, 127, 255},
		{0, 0, 0, 200}} {
		picture.SetNRGBA(i%3, i/3, c)
	}
	var data bytes.Buffer
	if err := png.Encode(&data, picture); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

func TestStartFromPictures(t *testing.T) {
	want := &Start{Name: "s", Solid: []bool{true, false, false, false, true, true}, Width: 3, Height: 2}
	for _, data := range [][]byte{testPNG(t), []byte("sep=;\n1;0;0\n0;1;1\n")} {
		if got, err := DecodeStart("s", data); err != nil || !reflect.DeepEqual(got, want) || got.Fits(testMesh()) != nil {
			t.Errorf("got %+v, %v", got, err)
		}
	}
}

func TestStartFromTableFitsOnlyItsMesh(t *testing.T) {
	moved, smaller := testMesh(), testMesh()
	moved.Nodes[4].Position[1], smaller.Elements = 0.5, smaller.Elements[:1]
	for _, format := range []Format{Parquet, Arrow} {
		start, err := DecodeStart("s", testTables().encode(t, format)[bestTable])
		if err != nil || !slices.Equal(start.Solid, testTables().Best.Solid) || start.Fits(testMesh()) != nil {
			t.Fatalf("got %+v, %v", start, err)
		}
		for want, mesh := range map[string]*Mesh{"another mesh": moved, "has 2 elements where the mesh has 1": smaller} {
			if err := start.Fits(mesh); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
	}
}

func TestBadStarts(t *testing.T) {
	huge := testPNG(t)
	binary.BigEndian.PutUint64(huge[16:], 8000<<32|8000)
	binary.BigEndian.PutUint32(huge[29:], crc32.ChecksumIEEE(huge[12:29]))
	for _, test := range [][2]string{
		{"", "is not a starting design"},
		{"0,1\n1,0\n", "is not a starting design"},
		{"1,0,1\n1,0\n", "line 2: has 2 cells where line 1 has 3"},
		{"#N/A,0,1\n1,0,1\n", `line 1: cell 1 is "#n/a"`},
		{"element,solid\n0,1\n1,\n", `line 3: solid is ""`},
		{"element,solid\n0,0.5\n", `line 2: solid is "0.5"`},
		{"element,solid\nNaN,1\n", `line 2: element is "nan"`},
		{"element,solid\n1,1\n2,1\n", "line 3: has element 2, but there are 2 rows: count from 0"},
		{"element,solid\n0,1\n0,1\n", "repeats element 0"},
		{"element,solid,solid\n0,1,0\n", `two columns named "solid"`},
		{string(testPNG(t)[:60]), "damaged PNG"},
		{string(huge), "claims 8000×8000 pixels"},
		{"PAR1 and no more", "cut short"},
	} {
		_, err := DecodeStart("start", []byte(test[0]))
		if !fault.IsInput(err) || !strings.HasPrefix(err.Error(), "start: ") || !strings.Contains(err.Error(), test[1]) {
			t.Errorf("%q: got %v, want %q", test[0], err, test[1])
		}
	}
}

func FuzzDecodeStart(f *testing.F) {
	for _, text := range spreadsheetSaves {
		f.Add([]byte(text))
	}
	f.Add(testPNG(f))
	f.Add(unsealed(testTables().encode(f, Parquet)[topologyTable]))
	f.Fuzz(func(t *testing.T, data []byte) {
		start, err := DecodeStart("start", data)
		if err != nil && !fault.IsInput(err) || err == nil && start.Width > 0 &&
			len(start.Solid) != start.Width*start.Height {
			t.Errorf("got %+v, %v", start, err)
		}
	})
}
