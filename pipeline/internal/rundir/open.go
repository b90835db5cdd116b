package rundir

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/pipeline/internal/memory"
	"fvsa/pipeline/internal/settings"
)

// Dir is a run directory. Reading one takes no lock and works while the run
// goes on. The error for a file that is not there wraps fs.ErrNotExist.
type Dir struct {
	Path    string
	Problem *problem.Problem

	meshFolder string
	once       sync.Once // guards the rest
	mesh       *table.Mesh
	codec      *table.Codec
	meshErr    error
}

// Sources replaces parts of what Open would read. Empty fields change nothing.
type Sources struct {
	Problem   string   // a problem file
	Overrides []string // "key=value"
	Mesh      string   // a folder of mesh tables
}

// Open reads a run's problem. The other files are read when asked for.
func Open(path string) (*Dir, error) { return OpenWith(path, Sources{}) }

// OpenWith is Open with some parts taken from elsewhere.
func OpenWith(path string, from Sources) (*Dir, error) {
	d := at(path)
	d.meshFolder = cmp.Or(from.Mesh, d.meshFolder)
	if err := d.checkVersion(); err != nil {
		return nil, err
	}
	name := cmp.Or(from.Problem, d.Join(ProblemFile))
	if from.Problem == "" && !Exists(name) {
		return nil, absent("%s is not a run directory, as it has no %s; start a run with: fvsa run PROBLEM --out %s", path,
			ProblemFile, Quote(path))
	}
	text, err := readFile(name)
	if err != nil {
		return nil, err
	}
	parse := settings.ParseLegacy
	if from.Problem != "" {
		// A user's file takes today's defaults only for a run that has them.
		if own, err := Open(path); err == nil && !settings.IsLegacy(own.Problem) {
			parse = problem.Parse
		}
	}
	if d.Problem, err = parse(name, text, from.Overrides); err != nil {
		return nil, err
	}
	return d, nil
}

// New is the directory of a run whose problem and mesh are already in memory.
// It touches no file.
func New(path string, p *problem.Problem, mesh *table.Mesh) *Dir {
	d := at(path)
	d.Problem = p
	d.once.Do(func() { d.setMesh(mesh) })
	return d
}

func at(path string) *Dir { return &Dir{Path: path, meshFolder: filepath.Join(path, "mesh")} }

// checkVersion comes before all else, since a newer run's problem file may
// have keys that would get a less helpful refusal.
func (d *Dir) checkVersion() error {
	for _, path := range d.spellings(File{Table: "load_cases"}) { // the smallest table
		if _, err := ReadTable(path); errors.Is(err, table.ErrNewer) {
			return err
		}
	}
	return nil
}

// Mesh reads the tables under mesh/, once.
func (d *Dir) Mesh() (*table.Mesh, error) {
	d.once.Do(func() {
		var mesh *table.Mesh
		mesh, d.meshErr = table.DecodeMesh(func(name string) (*table.File, error) { return d.Read(File{Table: Table(name)}) })
		if d.meshErr == nil {
			d.setMesh(mesh)
		}
	})
	return d.mesh, d.meshErr
}

func (d *Dir) setMesh(mesh *table.Mesh) {
	d.mesh, d.codec = mesh, table.NewCodecOfVersion(mesh, table.Format(d.Problem.Output.Format), d.problemVersion())
}

// Version is the format version of a run whose mesh has been read.
func (d *Dir) Version() int { return max(d.problemVersion(), table.VersionOf(d.mesh)) }

func (d *Dir) problemVersion() int {
	if settings.IsLegacy(d.Problem) {
		return table.Version
	}
	return table.LatestVersion
}

// Codec encodes and decodes the tables of this run.
func (d *Dir) Codec() (*table.Codec, error) {
	_, err := d.Mesh()
	return d.codec, err
}

// Read opens one of the run's tables without decoding it.
func (d *Dir) Read(f File) (*table.File, error) {
	path, _ := d.Find(f)
	return ReadTable(path)
}

// ReadTable opens any table's file and checks its checksum, if it has one.
func ReadTable(path string) (*table.File, error) {
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	return table.Open(path, data)
}

func readFile(path string) ([]byte, error) {
	data, err := memory.ReadFile(path)
	switch {
	case err == nil:
		return data, nil
	case errors.Is(err, fs.ErrNotExist):
		return nil, absent("%s does not exist", path)
	}
	if info, statErr := os.Stat(path); statErr == nil && info.IsDir() {
		return nil, fault.Input("%s is a directory, where a file is needed", path)
	}
	return nil, err
}

// absentError is bad input that is also fs.ErrNotExist.
type absentError struct{ error }

func (e absentError) Unwrap() []error { return []error{e.error, fs.ErrNotExist} }

func absent(format string, args ...any) error { return absentError{fault.Input(format, args...)} }
