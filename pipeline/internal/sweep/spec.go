package sweep

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"fvsa/internal/fault"
	"fvsa/internal/text"
	"fvsa/pipeline/internal/memory"
)

// Spec is a sweep file. Its cases are each of Cases crossed with every
// combination of the values in Grid.
type Spec struct {
	Name    string // of the file, for messages
	Dir     string // where relative paths start
	Problem string
	Set     Settings // for every case
	Grid    map[string][]any
	Cases   []Case // none is the same as one that changes nothing
	Slurm   Slurm
}

// Case is a problem file with some of its keys overridden.
type Case struct {
	Name    string // an optional label
	Problem string // "" for that of the Spec
	Set     Settings
}

// Settings are values by dotted key of the problem file. A value that is itself
// a map stands for the keys inside it.
type Settings map[string]any

// Load reads a sweep file.
func Load(path string) (*Spec, error) {
	data, err := memory.ReadFile(path)
	if err != nil {
		return nil, fault.Input("%w; name a sweep file", err)
	}
	file, err := text.DecodeTOML[sweepFile](path, data)
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		return nil, fault.Input("%s: unknown key %q; a sweep file has problem, [set], [grid], [[case]], "+
			"and [slurm] with options, array_size and cases_per_task",
			path, strings.Join(unknown.Errors[0].Key(), "."))
	} else if err != nil {
		return nil, err
	}
	spec := &Spec{Name: path, Dir: filepath.Dir(path), Grid: map[string][]any{}}
	if err := spec.fill(file); err != nil {
		return nil, fault.Input("%s: %w", path, err)
	}
	return spec, nil
}

type sweepFile struct {
	Problem string           `toml:"problem"`
	Set     map[string]any   `toml:"set"`
	Grid    map[string]any   `toml:"grid"`
	Cases   []map[string]any `toml:"case"`
	Slurm   Slurm            `toml:"slurm"`
}

func (s *Spec) fill(file sweepFile) error {
	s.Problem, s.Set, s.Slurm = file.Problem, file.Set, file.Slurm
	for key, value := range leaves("", file.Grid) {
		values, isList := value.([]any)
		if _, repeated := s.Grid[key]; !isList || repeated {
			return fmt.Errorf("[grid] %s must be one list of values; a single value belongs in [set]", key)
		}
		s.Grid[key] = values
	}
	for _, keys := range file.Cases {
		c := Case{Set: keys}
		for key, field := range map[string]*string{"name": &c.Name, "problem": &c.Problem} {
			if value, isText := keys[key].(string); isText {
				*field = value
				delete(keys, key)
			}
		}
		s.Cases = append(s.Cases, c)
	}
	return s.Slurm.check()
}

// resolve makes a path of the sweep file's absolute, for a task on another machine.
func (s *Spec) resolve(path string) (string, error) {
	if path = filepath.FromSlash(strings.ReplaceAll(path, `\`, "/")); filepath.IsAbs(path) {
		return path, nil
	}
	dir, err := filepath.Abs(s.Dir)
	// Not filepath.Join, whose cleaning gets ".." wrong after a symbolic link.
	return dir + string(filepath.Separator) + path, err
}
