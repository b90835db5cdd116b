package compat_test

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"fvsa/pipeline/internal/runtest"
)

// packedAt is the time of every file in a user's folder. So Make finds none of
// them stale, and a file that is written again shows.
var packedAt = time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)

// newUserFolder has the inputs, a finished run of each problem under runs/, the
// finished sweep, the Make rules and the manual's filter.
//
// No problem may be symmetric or visit a design twice in its search: rounding
// would decide between the equals, and processors round differently.
func newUserFolder(t *testing.T) string {
	folder := runtest.Copy(t, "testdata/inputs")
	problems, err := filepath.Glob(filepath.Join(folder, "*.toml"))
	runtest.Check(t, err)
	for _, path := range problems {
		if name := strings.TrimSuffix(filepath.Base(path), ".toml"); name != "sweep" {
			fvsa(t, folder, portable, "run", name+".toml", "--out", "runs/"+name)
		}
	}
	fvsa(t, folder, portable, "sweep", "sweep.toml", "--out", "sweep")
	for name, text := range map[string]string{
		"fvsa.mk":   fvsa(t, folder, portable, "rules"),
		"filter.py": read(t, root, "docs/examples/filter.py"),
	} {
		runtest.Check(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o666))
	}
	return folder
}

// files is runtest.Contents without the folders.
func files(t *testing.T, folder string) map[string]string {
	contents := runtest.Contents(t, folder)
	maps.DeleteFunc(contents, func(name, _ string) bool { return strings.HasSuffix(name, "/") })
	return contents
}

// pack makes one archive, because small tables have most of their bytes in common.
func pack(t *testing.T, path, folder string) {
	var packed bytes.Buffer
	zipped := gzip.NewWriter(&packed)
	archive, contents := tar.NewWriter(zipped), files(t, folder)
	for _, name := range slices.Sorted(maps.Keys(contents)) {
		header := &tar.Header{Name: name, Size: int64(len(contents[name])), Mode: 0o644, ModTime: packedAt}
		runtest.Check(t, archive.WriteHeader(header))
		_, err := io.WriteString(archive, contents[name])
		runtest.Check(t, err)
	}
	runtest.Check(t, errors.Join(archive.Close(), zipped.Close()))
	runtest.Check(t, os.WriteFile(path, packed.Bytes(), 0o666))
}

// stored maps the paths in a release's folder that begin with prefix to their bytes.
func stored(t *testing.T, release, prefix string) map[string]string {
	zipped, err := gzip.NewReader(strings.NewReader(read(t, release, "folder.tar.gz")))
	runtest.Check(t, err)
	archive, contents := tar.NewReader(zipped), map[string]string{}
	for {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return contents
		}
		runtest.Check(t, err)
		if name, ok := strings.CutPrefix(header.Name, prefix); ok {
			data, err := io.ReadAll(archive)
			runtest.Check(t, err)
			contents[name] = string(data)
		}
	}
}

// restore writes the files that keep accepts into a new folder.
func restore(t *testing.T, contents map[string]string, keep func(name string) bool) string {
	folder := t.TempDir()
	for name, data := range contents {
		if path := filepath.Join(folder, name); keep(name) {
			runtest.Check(t, os.MkdirAll(filepath.Dir(path), 0o777))
			runtest.Check(t, os.WriteFile(path, []byte(data), 0o666))
			runtest.Check(t, os.Chtimes(path, packedAt, packedAt))
		}
	}
	return folder
}

// runsIn lists the folders under runs/.
func runsIn(t *testing.T, release string) (runs []string) {
	for name := range stored(t, release, "runs/") {
		if run, ok := strings.CutSuffix(name, "/result.json"); ok {
			runs = append(runs, run)
		}
	}
	if len(runs) == 0 {
		t.Fatalf("%s has no run", release)
	}
	slices.Sort(runs)
	return runs
}
