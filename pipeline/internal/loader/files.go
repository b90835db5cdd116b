package loader

import (
	"fmt"
	"os"
	"slices"

	"fvsa/formats/abaqus"
	"fvsa/formats/gmsh"
	"fvsa/formats/part"
	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/fault"
)

// Copies have fixed names, as a user's may hold characters that break Make.
const meshCopy, startCopy = "input/mesh", "input/start"

// readPart reads a mesh file, and adds a copy that stands alone to files.
func readPart(settings problem.Mesh, files map[string][]byte) (p *part.Part, copyName string, err error) {
	path := settings.File
	copyName = meshCopy + extension(path)
	switch extension(path) {
	case ".msh":
		if files[copyName], err = readFile(path); err != nil {
			return nil, "", fmt.Errorf("mesh.file: %w", err)
		}
		p, err = gmsh.Read(path, files[copyName])
	case ".inp":
		read := readOnce()
		// The original is parsed, not the copy, so that errors name the user's own lines.
		options := abaqus.Options{Dialect: settings.Dialect, Ignore: settings.Ignore}
		if p, err = abaqus.ReadWith(path, read, options); err == nil {
			files[copyName], err = abaqus.Flatten(path, read)
		}
	default:
		err = fault.Input("mesh.file %q must be a Gmsh .msh, an Abaqus or CalculiX .inp, an .stl or a .step; "+
			"Gmsh can convert other files", path)
	}
	return p, copyName, err
}

// readOnce returns a readFile that gives the same bytes for a path every time. It
// refuses devices and pipes, on which a deck's *INCLUDE could wait for ever.
func readOnce() func(path string) ([]byte, error) {
	seen := map[string][]byte{}
	return func(path string) (data []byte, err error) {
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
			return nil, fault.Input("cannot read %s: it is not a plain file", path)
		}
		if seen[path] == nil {
			seen[path], err = readFile(path)
		}
		return seen[path], err
	}
}

// readStart reads a starting design, and adds a copy to files.
func readStart(path string, files map[string][]byte) (start *table.Start, copyName string, err error) {
	copyName = startCopy
	if slices.Contains([]string{".parquet", ".arrow", ".csv", ".png"}, extension(path)) {
		copyName += extension(path)
	}
	if files[copyName], err = readFile(path); err != nil {
		return nil, "", fmt.Errorf("initial.file: %w", err)
	}
	start, err = table.DecodeStart(path, files[copyName])
	return start, copyName, err
}
