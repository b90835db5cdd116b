package gmsh

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"fvsa/formats/internal/parttest"
	"fvsa/formats/part"
	"fvsa/formats/table"
	"fvsa/internal/fault"
)

func load(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func mustRead(t *testing.T, data []byte) *part.Part {
	t.Helper()
	p, err := Read("part.msh", data)
	if err != nil {
		t.Fatal(err)
	}
	parttest.Check(t, p)
	return p
}

// geometry lists the elements by position, which no encoding may change.
func geometry(p *part.Part) string {
	var lines []string
	for _, e := range p.Elements {
		line := e.Kind.String()
		for _, node := range e.Nodes {
			line += fmt.Sprintf("%.6f", p.Nodes[node].Position)
		}
		lines = append(lines, line)
	}
	slices.Sort(lines)
	return strings.Join(lines, "\n")
}

func TestEveryEncodingGivesTheSamePart(t *testing.T) {
	const want = "15 nodes, 12 elements; point 1: 1/0/0; curve 1: 3/2/0; 7: 5/4/0; " +
		"left edge: 3/2/0; plate: 15/0/12; tip: 9/0/8"
	reference := mustRead(t, load(t, "testdata/plate-41.msh"))
	for _, encoding := range []string{"22", "22-binary", "41", "41-binary"} {
		p := mustRead(t, load(t, "testdata/plate-"+encoding+".msh"))
		if got := parttest.Summary(p); got != want {
			t.Errorf("%s:\n got %s\nwant %s", encoding, got, want)
		}
		if geometry(p) != geometry(reference) {
			t.Errorf("%s has other elements", encoding)
		}
	}
}

func TestTextSavedOnWindows(t *testing.T) {
	plain := load(t, "testdata/plate-41.msh")
	crlf := bytes.ReplaceAll(plain, []byte("\n"), []byte("\r\n"))
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(crlf)
	for _, data := range [][]byte{crlf, utf16, append([]byte("\ufeff"), plain...), bytes.TrimSpace(plain)} {
		if !reflect.DeepEqual(mustRead(t, data), mustRead(t, plain)) {
			t.Errorf("another part from %.30q", data)
		}
	}
}

func TestTet10NodesLieOnTheirEdges(t *testing.T) {
	p := mustRead(t, load(t, "testdata/tetrahedra.msh"))
	if got, want := parttest.Summary(p), "27 nodes, 6 elements; base: 9/2/0; box: 27/0/6"; got != want {
		t.Fatalf("got %s, want %s", got, want)
	}
	for _, e := range p.Elements {
		at := func(a, axis int) float64 { return p.Nodes[e.Nodes[a]].Position[axis] }
		for i, edge := range [][2]int{{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}} {
			for axis := range 3 {
				if math.Abs(at(edge[0], axis)+at(edge[1], axis)-2*at(4+i, axis)) > 1e-9 {
					t.Fatalf("element %d: node %d is not between corners %v", e.Tag, 4+i, edge)
				}
			}
		}
	}
}

func TestBigEndianWithShortSizes(t *testing.T) {
	pack := func(values any) string {
		data, _ := binary.Append(nil, binary.BigEndian, values)
		return string(data)
	}
	p := mustRead(t, []byte("$MeshFormat\n4.1 1 4\n"+pack(int32(1))+"\n$EndMeshFormat\n$Nodes\n"+
		pack([]int32{1, 3, 5, 7, 2, 1, 0, 3, 7, 6, 5})+pack([]float64{0, 1, 0, 2, 0, 0, 0, 0, 0})+
		"\n$EndNodes\n$Elements\n"+pack([]int32{1, 1, 9, 9, 2, 1, 2, 1, 9, 5, 6, 7})+"\n$EndElements\n"))
	want := part.Element{Kind: table.Tri3, Tag: 9, Nodes: []int32{2, 1, 0}, Material: -1}
	if !reflect.DeepEqual(p.Elements[0], want) {
		t.Errorf("got %v, want %v", p.Elements[0], want)
	}
	if want := (table.Node{Position: [3]float64{2, 0, 0}, Tag: 6}); p.Nodes[1] != want {
		t.Errorf("got %v, want %v", p.Nodes[1], want)
	}
}

const square = `$MeshFormat
2.2 0 8
$EndMeshFormat
$Comments
$Nodes
$EndComments
$Nodes
4
40 0 0 0
7 1 0 0
9000000000 1 1 0
2 0 1 0
$EndNodes
$Elements
2
5 2 0 40 7 9000000000
3 2 2 0 1 40 9000000000 2
$EndElements
`

func TestRefusals(t *testing.T) {
	mustRead(t, []byte(square))
	for _, c := range []struct{ old, new, want string }{
		{"$MeshFormat", "solid", "part.msh: not a Gmsh mesh"},
		{"2.2 0", "4 0", `part.msh:2: version "4" is not supported`},
		{"2.2 0", "2.2 1", "binary data are damaged"},
		{"$EndComments", "", "ends inside $Comments"},
		{"\n4\n", "\n4000000000000\n", `part.msh:13: expected a whole number in $Nodes, found "$EndNodes"`},
		{"\n4\n", "\n3\n", "part.msh:12: expected $EndNodes"},
		{"\n4\n", "\n-4\n", "a count of -4"},
		{"7 1 0", "7 1,5 0", `part.msh:10: expected a number in $Nodes, found "1,5"`},
		{"7 1 0", "7 nan 0", "node 7 has the coordinate NaN"},
		{"7 1 0", "40 1 0", "node 40 is defined twice"},
		{"40 7 9", "40 8 9", "part.msh:16: element 5 uses node 8"},
		{"5 2 0", "3 2 0", "two elements have the tag 3"},
		{"5 2 0", "5 21 0", "element 5 has the unsupported type 21, which is unknown or of third order"},
		{"5 2 0", "5 21 0", "-order 2"},
		{"2\n5 2 0 40 7 9000000000\n3 2 2 0 1 40", "1\n3 1 0", "Physical Surface"},
	} {
		_, err := Read("part.msh", []byte(strings.Replace(square, c.old, c.new, 1)))
		if !fault.IsInput(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q for %q: got %v, want %q", c.new, c.old, err, c.want)
		}
	}
}

func samples(t testing.TB) (files [][]byte) {
	paths, _ := filepath.Glob("testdata/*.msh")
	for _, path := range paths {
		files = append(files, load(t, path))
	}
	return files
}

func TestEveryTruncationIsRefused(t *testing.T) {
	for _, data := range samples(t) {
		for n := range len(data) - 1 {
			if _, err := Read("part.msh", data[:n]); !fault.IsInput(err) {
				t.Fatalf("%d of %d bytes: got %v", n, len(data), err)
			}
		}
	}
}

func TestMeshesWithoutNamedGroups(t *testing.T) {
	for name, want := range map[string]string{
		"quads.msh":   "8 nodes, 3 elements",
		"bricks.msh":  "12 nodes, 2 elements",
		"unnamed.msh": "6 nodes, 4 elements; 3: 2/0/0; 4: 4/3/0; Thin sheet: 6/0/4",
	} {
		if got := parttest.Summary(mustRead(t, load(t, "testdata/"+name))); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, data := range append(samples(f), []byte(square)) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if p, err := Read("part.msh", data); err == nil {
			parttest.Check(t, p)
		} else if !fault.IsInput(err) {
			t.Fatalf("not an input error: %v", err)
		}
	})
}
