package loader

import (
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"fvsa/internal/fault"
)

// Two unit squares in a row, with their nodes in another file.
const deck, nodes = `*INCLUDE, INPUT=mesh/nodes.inp
*ELEMENT, TYPE=CPS4, ELSET=all
7, 1, 2, 5, 4
9, 2, 3, 6, 5
*MATERIAL, NAME=steel
*ELASTIC
200, 0.25
*SOLID SECTION, ELSET=all, MATERIAL=steel
*BOUNDARY
1, 1, 2
4, 1, 2
*STEP
*STATIC
*CLOAD
6, 2, -1
*END STEP
`, "*NODE\n1, 0, 0\n2, 1, 0\n3, 2, 0\n4, 0, 1\n5, 1, 1\n6, 2, 1\n"

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func workspace(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "job/a=b.INP", deck)
	write(t, "job/mesh/nodes.inp", nodes)
	write(t, "job/start.csv", "element,solid\n0,1\n1,1\n")
	write(t, "start.csv", "element,solid\n0,0\n1,1\n")
	write(t, "job/p.toml", `mesh.file = '.\a=b.INP'`+"\ninitial.file = 'start.csv'\n")
}

func mustLoad(t *testing.T, path string, overrides ...string) *Loaded {
	t.Helper()
	loaded, err := Load(filepath.FromSlash(path), overrides)
	if err != nil {
		t.Fatal(err)
	}
	return loaded
}

func TestPathsStartWhereTheyWereWritten(t *testing.T) {
	workspace(t)
	inFile, overridden := mustLoad(t, "job/p.toml"), mustLoad(t, "job/p.toml", "initial.file=start.csv")
	if !slices.Equal(inFile.Topology.Solid, []bool{true, true}) ||
		!slices.Equal(overridden.Topology.Solid, []bool{false, true}) {
		t.Errorf("got starts %v and %v", inFile.Topology.Solid, overridden.Topology.Solid)
	}
	if bare := mustLoad(t, "job/a=b.INP"); !reflect.DeepEqual(bare.Mesh, inFile.Mesh) {
		t.Errorf("the bare deck gives %+v, and through a problem file %+v", bare.Mesh, inFile.Mesh)
	}
}

func TestTheCopiesStandAlone(t *testing.T) {
	workspace(t)
	first := mustLoad(t, "job/p.toml", "initial.file=start.csv")
	if names := slices.Sorted(maps.Keys(first.Files)); !slices.Equal(names,
		[]string{"input/mesh.inp", "input/start.csv"}) {
		t.Fatalf("got copies %q", names)
	}
	t.Chdir(t.TempDir())
	write(t, "run/problem.toml", string(first.Problem.TOML()))
	for name, data := range first.Files {
		write(t, "run/"+name, string(data))
	}
	again := mustLoad(t, "run/problem.toml")
	again.Notes = first.Notes // the defaults are now given
	if !reflect.DeepEqual(again, first) {
		t.Errorf("got %+v, want %+v", again.Output, first.Output)
	}
}

func TestRefusalsNameTheFile(t *testing.T) {
	workspace(t)
	for want, args := range map[string][]string{
		"cannot read none.toml":                      {"none.toml"},
		"cannot read job":                            {"job"},
		"part.msh is a mesh":                         {"part.msh"},
		"p.toml: mesh.file: cannot read none.msh":    {"job/p.toml", "mesh.file=none.msh"},
		`p.toml: mesh.file "part.iges" must be`:      {"job/p.toml", "mesh.file=part.iges"},
		"p.toml: initial.file: cannot read none.png": {"job/p.toml", "initial.file=none.png"},
		"a=b.INP: the supports leave the mesh free":  {"job/a=b.INP", "mesh.ignore=supports"},
	} {
		if _, err := Load(args[0], args[1:]); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", args, err, want)
		}
	}
}
