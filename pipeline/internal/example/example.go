// Package example writes out the problems that are built into the binary, and a first one for a user's part.
package example

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fvsa/configs"
	"fvsa/data/meshes"
	"fvsa/internal/fault"
	"fvsa/pipeline/internal/rundir"
)

// meshFolder is how a file in configs/ names the folder of meshes.
const meshFolder = "../data/meshes/"

// Names lists the examples.
func Names() []string {
	names, _ := fs.Glob(configs.Files, "*.toml") // fails only on a bad pattern
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, ".toml")
	}
	slices.Sort(names)
	return names
}

// Summary is the first sentence of an example's opening comment.
func Summary(name string) string {
	text, _ := configs.Files.ReadFile(name + ".toml")
	comment, _, _ := strings.Cut(strings.TrimPrefix(string(text), "# "), "\n\n")
	sentence, _, _ := strings.Cut(strings.ReplaceAll(comment, "\n# ", " "), ". ")
	return strings.TrimSuffix(sentence, ".")
}

// Write saves an example at path, with its mesh files beside it, and lists what
// it wrote. If that would change any file, it writes nothing.
func Write(name, path string) (written []string, err error) {
	text, err := configs.Files.ReadFile(name + ".toml")
	if err != nil {
		return nil, fault.Input("there is no example %q; choose one of %s", name, strings.Join(Names(), ", "))
	}
	if err := refuseExisting(path); err != nil {
		return nil, err
	}
	type file struct {
		path string
		data []byte
	}
	files := []file{{path, bytes.ReplaceAll(text, []byte(meshFolder), nil)}}
	companions, _ := fs.Glob(meshes.Files, name+".*")
	for _, companion := range companions {
		f := file{path: filepath.Join(filepath.Dir(path), companion)}
		f.data, _ = meshes.Files.ReadFile(companion)
		if _, err := os.Lstat(f.path); errors.Is(err, fs.ErrNotExist) && f.path != filepath.Clean(path) {
			files = append(files, f)
		} else if present, _ := os.ReadFile(f.path); !bytes.Equal(present, f.data) {
			return nil, fault.Input("%s is taken, and the example needs that name; give --out a file in another folder", f.path)
		}
	}
	for _, f := range files {
		if err := rundir.WriteBytes(f.path, f.data); err != nil {
			return written, err
		}
		written = append(written, f.path)
	}
	return written, nil
}

func refuseExisting(path string) error {
	if _, err := os.Lstat(path); err == nil {
		return fault.Input("%s exists already; give --out another file name", path)
	}
	return nil
}
