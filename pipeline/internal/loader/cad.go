package loader

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/stl"
	"fvsa/internal/fault"
	"fvsa/pipeline/internal/memory"
	"fvsa/pipeline/internal/settings"
	"fvsa/stages/mesh"
)

// IsCAD reports whether a path is that of an STL or STEP file.
func IsCAD(path string) bool {
	return slices.Contains([]string{".stl", ".step", ".stp"}, extension(path))
}

// readSolids reads the bodies that a problem names, adds their copies to files, and makes it name those.
// The notes tell what was mended.
func readSolids(p *problem.Problem, files map[string][]byte) (solids *mesh.Solids, notes []string, err error) {
	solids = &mesh.Solids{ByPath: map[string]*stl.Solid{}}
	for _, file := range settings.Files(p) {
		copyName := "input/" + file.Key + ".stl"
		switch {
		case file.Key == "initial.file", file.Key == "mesh.file" && !IsCAD(*file.Path):
			continue
		case file.Key == "mesh.file":
			copyName = meshCopy + ".stl"
		}
		body, data, err := ReadSolid(*file.Path)
		if err != nil {
			return nil, nil, fmt.Errorf("%s: %w", file.Key, err)
		}
		for _, note := range body.Notes {
			notes = append(notes, file.Key+": "+note)
		}
		solids.ByPath[copyName], files[copyName], *file.Path = body, data, copyName
	}
	return solids, notes, nil
}

// ReadSolid reads an STL or STEP file. It also returns the body as an STL
// file, so that a run needs Gmsh only to start.
func ReadSolid(path string) (body *stl.Solid, data []byte, err error) {
	if !IsCAD(path) {
		return nil, nil, fault.Input("%s must be an .stl or a .step file", path)
	}
	if data, err = readOnce()(path); err == nil && extension(path) != ".stl" {
		data, err = tessellate(path, data)
	}
	if err != nil {
		return nil, nil, err
	}
	body, err = stl.Read(path, data)
	return body, data, err
}

// tessellation has Gmsh cover a body in triangles, 48 to a circle. One thread keeps the result repeatable.
const tessellation = `Merge "part.step";
General.NumThreads = 1;
Mesh.MeshSizeFromCurvature = 48;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeMin = General.BoundingBoxSize / 400;
`

var gmshError = regexp.MustCompile(`(?m)^Error *: *(.*?)\r?$`)

// tessellate turns a STEP file into an STL file. It works on a copy, so that
// the user's name for it is never part of a script.
func tessellate(path string, step []byte) ([]byte, error) {
	if !bytes.Contains(step[:min(len(step), 4096)], []byte("ISO-10303-21")) {
		return nil, fault.Input("%s is not a STEP file, which begins with ISO-10303-21; export the body again", path)
	}
	program, err := exec.LookPath("gmsh")
	if err != nil {
		return nil, fault.Input("%s is a STEP file, which fvsa reads by calling Gmsh, and there is no gmsh on the PATH; "+
			"install it (apt install gmsh, brew install gmsh, or from https://gmsh.info), or export the body as STL", path)
	}
	folder, err := os.MkdirTemp("", "fvsa-step-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	for name, data := range map[string][]byte{"part.step": step, "part.geo": []byte(tessellation)} {
		if err := os.WriteFile(filepath.Join(folder, name), data, 0o600); err != nil {
			return nil, err
		}
	}
	gmsh := exec.Command(program, "part.geo", "-2", "-v", "1", "-format", "stl", "-o", "part.stl")
	gmsh.Dir = folder
	output, failure := gmsh.CombinedOutput()
	data, err := memory.ReadFile(filepath.Join(folder, "part.stl"))
	if said := gmshError.FindSubmatch(output); said != nil {
		failure = fmt.Errorf("%.200s", said[1])
	}
	if err = cmp.Or(failure, err); err != nil {
		return nil, fault.Input("Gmsh cannot read %s (%w); export the body again, or as STL", path, err)
	}
	return data, nil
}
