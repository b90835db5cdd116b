// Package loader reads a problem with the files that it names, and runs the
// mesh stage on them.
package loader

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"fvsa/formats/problem"
	"fvsa/internal/fault"
	"fvsa/pipeline/internal/memory"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/settings"
	"fvsa/stages/mesh"
)

// Loaded is a problem that is ready to run.
type Loaded struct {
	*mesh.Output
	// Files are copies of the files that the problem names, by their
	// slash-separated paths in a run directory. Problem names these paths.
	Files map[string][]byte
	Estimate
}

// Estimate forecasts a run's needs, in bytes.
type Estimate struct{ Memory, DiskPerIteration uint64 }

// Load reads a problem file, or an Abaqus deck in place of one. Paths in the
// file start from its folder, and paths in overrides from the working directory.
func Load(path string, overrides []string) (*Loaded, error) {
	return loadFile(path, overrides, rundir.IsProblemOfRun(path))
}

// LoadLegacy is Load, but the keys that the first release lacked default to
// what it did. That is how a run's own problem is always read.
func LoadLegacy(path string, overrides []string) (*Loaded, error) {
	return loadFile(path, overrides, true)
}

// Func is Load or LoadLegacy.
type Func func(path string, overrides []string) (*Loaded, error)

func loadFile(path string, overrides []string, legacy bool) (*Loaded, error) {
	in, err := readProblem(path, overrides, legacy)
	if err != nil {
		return nil, err
	}
	forget := func(*problem.Problem) {}
	if legacy {
		forget = settings.AssumeLegacy(in.Problem)
	}
	loaded, err := load(in)
	if err == nil {
		forget(loaded.Problem)
	}
	if err != nil && !strings.HasPrefix(err.Error(), path) {
		err = fmt.Errorf("%s: %w", path, err)
		if extension(path) == ".inp" && strings.Contains(err.Error(), "[[") {
			err = fmt.Errorf("%w (in a problem file that has this deck as its mesh.file, or by --set), or edit the deck", err)
		}
	}
	return loaded, err
}

func load(in mesh.Input) (*Loaded, error) {
	p, files := in.Problem, map[string][]byte{}
	solids, mended, err := readSolids(p, files)
	if err != nil {
		return nil, err
	}
	in.Solids = solids
	if p.Mesh.File != "" && !IsCAD(p.Mesh.File) {
		if in.Part, p.Mesh.File, err = readPart(p.Mesh, files); err != nil {
			return nil, err
		}
	}
	available, err := memory.Available()
	if err != nil {
		return nil, err
	}
	cost := mesh.CostOf(in)
	if err := cost.Check(available); err != nil {
		return nil, err
	}
	if p.Initial.File != "" {
		if in.Start, p.Initial.File, err = readStart(p.Initial.File, files); err != nil {
			return nil, err
		}
	}
	out, err := mesh.Run(in)
	if err != nil {
		return nil, err
	}
	out.Notes = append(mended, out.Notes...)
	return &Loaded{out, files, Estimate{uint64(cost.Memory), uint64(cost.DiskPerIteration)}}, nil
}

// RefuseGeometry tells a user who gives a shape or a mesh in place of a problem what to do.
func RefuseGeometry(path string) error {
	switch {
	case IsCAD(path):
		return fault.Input("%s is a shape, with no supports or loads. Write a problem file for it, and fill that in:\n"+
			"  fvsa init %s", path, rundir.Quote(path))
	case extension(path) == ".msh":
		return fault.Input("%s is a mesh, with no supports or loads; name it as mesh.file in a problem file, "+
			"such as `fvsa init l-bracket` writes", path)
	}
	return nil
}

// readProblem gives a problem whose paths start from the working directory.
func readProblem(path string, overrides []string, legacy bool) (in mesh.Input, err error) {
	if err := RefuseGeometry(path); err != nil {
		return in, err
	}
	var data []byte
	if extension(path) == ".inp" {
		overrides = append([]string{"mesh.file=" + Quote(path)}, overrides...)
	} else {
		data, err = readFile(path)
	}
	if err != nil {
		return in, err
	}
	parse := problem.Parse
	if legacy {
		parse = settings.ParseLegacy
	}
	p, err := parse(path, data, overrides)
	if err != nil {
		return in, err
	}
	for _, file := range settings.Files(p) {
		setsFile := func(override string) bool {
			key, _, _ := strings.Cut(override, "=")
			return strings.HasPrefix(file.Key+".", strings.TrimSpace(key)+".")
		}
		if !slices.ContainsFunc(overrides, setsFile) {
			*file.Path = beside(path, *file.Path)
		}
	}
	in.Problem = p
	stated := problem.Stated(data, overrides)
	in.Unstated.KeepLoaded = !stated("update.keep_loaded")
	in.Unstated.SoftKill = !stated("material.soft_kill")
	return in, nil
}

// beside finds a file that the file at path names, perhaps as Windows writes it.
func beside(path, name string) string {
	if name = strings.ReplaceAll(name, `\`, "/"); filepath.IsAbs(name) {
		return name
	}
	// Not filepath.Join, whose cleaning gets ".." wrong after a symbolic link.
	folder, _ := filepath.Split(path)
	return folder + filepath.FromSlash(name)
}

// Quote makes a TOML string.
func Quote(text string) string {
	var quoted strings.Builder
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			quoted.WriteString(`\` + string(r))
		case unicode.IsControl(r):
			fmt.Fprintf(&quoted, `\u%04x`, r)
		default:
			quoted.WriteRune(r)
		}
	}
	return `"` + quoted.String() + `"`
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// readFile treats a file that cannot be read as the user's to cure.
func readFile(path string) ([]byte, error) {
	data, err := memory.ReadFile(path)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fault.Input("cannot read %s: %w", path, failure.Err)
	}
	return data, err
}
