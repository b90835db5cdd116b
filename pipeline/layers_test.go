package pipeline_test

import (
	"go/build"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// eachImport visits the imports of the source, not the tests, under a top folder.
func eachImport(t *testing.T, top string, visit func(importer *build.Package, dir, path string)) {
	t.Helper()
	err := filepath.WalkDir(filepath.Join("..", top), func(dir string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		if pkg, err := build.ImportDir(dir, 0); err == nil {
			for _, path := range pkg.Imports {
				visit(pkg, filepath.ToSlash(dir)[len("../"):], path)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestImportsRunOneWay(t *testing.T) {
	for top, above := range map[string][]string{
		"stages": {"pipeline"}, "formats": {"pipeline", "stages"}, "internal": {"pipeline", "stages", "formats"},
	} {
		eachImport(t, top, func(_ *build.Package, dir, path string) {
			if parts := strings.Split(path, "/"); parts[0] == "fvsa" && slices.Contains(above, parts[1]) {
				t.Errorf("%s imports %s", dir, path)
			}
		})
	}
}

func TestStagesKeepToThemselves(t *testing.T) {
	forbidden := []string{"os", "log"}
	for _, stage := range []string{"mesh", "assemble", "solve", "selinv", "sensitivity", "filter", "update"} {
		forbidden = append(forbidden, "fvsa/stages/"+stage)
	}
	eachImport(t, "stages", func(importer *build.Package, dir, path string) {
		readsKernelSetting := dir == "stages/internal/dense" && path == "os"
		if slices.Contains(forbidden, path) && !importer.IsCommand() && !readsKernelSetting {
			t.Errorf("%s imports %s", dir, path)
		}
	})
}
