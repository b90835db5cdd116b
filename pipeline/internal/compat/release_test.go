// Package compat_test checks today's code against every release. A release is a
// folder under testdata/releases, made once by `make baseline` and never again:
// if a test here fails, the change breaks that release's users.
//
//	api.txt        the exported Go API
//	names.txt      the commands, flags, keys and columns
//	folder.tar.gz  a user's folder: problems, runs, a sweep, Make rules and a swapped stage
package compat_test

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"fvsa/pipeline/internal/runtest"
)

const (
	root     = "../../.."
	releases = "testdata/releases"
)

var (
	record  = flag.String("record", "", "store this checkout as the release of this `name`")
	program = flag.String("program", "", "the fvsa to run, instead of one built from this checkout")

	scratch string // holds the program that is built
)

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "compat"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(scratch)
	m.Run()
}

// eachRelease runs a subtest for each release, given its folder.
func eachRelease(t *testing.T, test func(t *testing.T, release string)) {
	if *record != "" {
		recordRelease(t, filepath.Join(releases, *record))
	}
	entries, err := os.ReadDir(releases)
	if err != nil || len(entries) == 0 {
		t.Fatalf("%s holds no release: %v", releases, err)
	}
	for _, entry := range entries {
		t.Run(entry.Name(), func(t *testing.T) { test(t, filepath.Join(releases, entry.Name())) })
	}
}

// recordRelease leaves alone a release that is stored already.
func recordRelease(t *testing.T, release string) {
	if _, err := os.Stat(release); err == nil {
		return
	}
	made := t.TempDir()
	pack(t, filepath.Join(made, "folder.tar.gz"), newUserFolder(t))
	for name, text := range map[string]string{"api.txt": currentAPI(t), "names.txt": strings.Join(names(t, made), "\n")} {
		runtest.Check(t, os.WriteFile(filepath.Join(made, name), []byte(text+"\n"), 0o666))
	}
	runtest.Check(t, os.CopyFS(release, os.DirFS(made)))
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	runtest.Check(t, err)
	return string(data)
}

// goTool runs the go command at the top of the checkout.
func goTool(args ...string) (string, error) {
	var stderr bytes.Buffer
	command := exec.Command("go", args...)
	command.Dir, command.Stderr = root, &stderr
	stdout, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("%v: %w\n%s", command, err, &stderr)
	}
	return string(stdout), nil
}

// watchSources looks at every source folder. The test cache knows nothing of
// what the go command reads, and would repeat an old pass after an edit.
var watchSources = sync.OnceValue(func() error {
	folders, err := goTool("list", "-f", "{{.Dir}}", "./...")
	for folder := range strings.Lines(folders) {
		if _, err := os.ReadDir(strings.TrimSpace(folder)); err != nil {
			return err
		}
	}
	return err
})

var build = sync.OnceValues(func() (string, error) {
	if *program != "" {
		return filepath.Abs(*program)
	}
	if err := watchSources(); err != nil {
		return "", err
	}
	path := filepath.Join(scratch, "fvsa.exe") // Windows needs the extension
	_, err := goTool("build", "-buildvcs=false", "-ldflags=-w", "-o", path, "./pipeline/cmd/fvsa")
	return path, err
})

// The values of FVSA_KERNEL. Releases are recorded with the portable kernel,
// which rounds alike on every amd64 processor.
const (
	portable = "portable"
	fastest  = ""
)

// fvsa runs the program in a folder, and ends the test if that fails.
func fvsa(t *testing.T, folder, kernel string, args ...string) (stdout string) {
	t.Helper()
	path, err := build()
	runtest.Check(t, err)
	var stderr bytes.Buffer
	command := exec.Command(path, args...)
	command.Dir, command.Stderr = folder, &stderr
	command.Env = append(os.Environ(), "FVSA_KERNEL="+kernel)
	output, err := command.Output()
	if err != nil {
		t.Fatalf("fvsa %s: %v\n%s", strings.Join(args, " "), err, &stderr)
	}
	return string(output)
}
