package compat_test

import (
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/exp/apidiff"

	"fvsa/pipeline/internal/runtest"
)

func TestReleasedAPIStillHolds(t *testing.T) {
	eachRelease(t, func(t *testing.T, release string) {
		for _, message := range breaks(t, read(t, release, "api.txt"), currentAPI(t)) {
			t.Error(message)
		}
	})
}

func TestAPICheckSeesThroughAliases(t *testing.T) {
	const mesh = `type Mesh struct { Nodes list[Node]; dofs int }; type Node struct { X float64 }
		func (*Mesh) Dofs() int; type list[T any] []T; func (list[T]) At(i int) T; const Third = 1.0 / 3`
	api := func(hidden, public string) string {
		data := typeCheck(t, "fvsa/internal/data", "package data;"+hidden, nil)
		source := `package table; import "fvsa/internal/data"; var _ data.Mesh;` + public
		return flatten([]*types.Package{typeCheck(t, "fvsa/table", source, only{data})})
	}
	const aliases = `type Mesh = data.Mesh; type Node = data.Node; const Third = data.Third`
	inPlace, moved := api(mesh, mesh), api(mesh, aliases)
	if messages := breaks(t, inPlace, moved); messages != nil {
		t.Errorf("a move behind aliases counts as a break: %q", messages)
	}
	for _, edit := range [][2]string{
		{"X float64", "Y float64"},
		{"X float64", "X float32"},
		{"Dofs() int", "Dofs() int32"},
		{"Dofs()", "dofCount()"},
		{"X float64", "X float64; cache []int"}, // Node no longer allows ==
		{"At(i int)", "At(i int32)"},
		{"/ 3", "/ 4"},
	} {
		edited := api(strings.Replace(mesh, edit[0], edit[1], 1), aliases)
		if breaks(t, inPlace, edited) == nil || breaks(t, moved, edited) == nil {
			t.Errorf("changing %q to %q behind an alias goes unseen", edit[0], edit[1])
		}
	}
}

// only imports one package.
type only struct{ *types.Package }

func (o only) Import(string) (*types.Package, error) { return o.Package, nil }

// breaks lists apidiff's incompatible changes between two flattened APIs.
func breaks(t *testing.T, before, after string) (messages []string) {
	imports := compiled(t)
	report := apidiff.Changes(typeCheck(t, "api", before, imports), typeCheck(t, "api", after, imports))
	for _, change := range report.Changes {
		if !change.Compatible {
			messages = append(messages, change.Message)
		}
	}
	return messages
}

func typeCheck(t *testing.T, path, source string, imports types.Importer) *types.Package {
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, path, source, 0)
	runtest.Check(t, err)
	config := types.Config{Importer: imports, IgnoreFuncBodies: true}
	pkg, err := config.Check(path, positions, []*ast.File{file}, nil)
	runtest.Check(t, err)
	return pkg
}

func currentAPI(t *testing.T) string {
	runtest.Check(t, watchSources())
	listed, err := goTool("list", "-f", `{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}}{{end}}`, "./...")
	runtest.Check(t, err)
	imports := compiled(t)
	var public []*types.Package
	for _, path := range strings.Fields(listed) {
		if !slices.Contains(strings.Split(path, "/"), "internal") {
			pkg, err := imports.Import(path)
			runtest.Check(t, err)
			public = append(public, pkg)
		}
	}
	return flatten(public)
}

var exportData = sync.OnceValues(func() (string, error) {
	return goTool("list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}", "./...")
})

// compiled imports the module's packages, and those that they use, as the compiler sees them.
func compiled(t *testing.T) types.Importer {
	listed, err := exportData()
	runtest.Check(t, err)
	files := map[string]string{}
	for line := range strings.Lines(listed) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		files[path] = file
	}
	return importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(files[path])
	})
}
