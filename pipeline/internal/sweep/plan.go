package sweep

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/internal/frame"
	"fvsa/pipeline/internal/rundir"
)

const planFile = "plan.parquet"

// identity is what makes a case the same from one call of Run to the next.
type identity struct{ name, problem, overrides string }

// register remembers every case that a directory has had, so that a case keeps
// its id and its results however the sweep file is edited.
type register struct {
	out string
	// version is that of the release that began the sweep, whose defaults all its cases take.
	version int
	cases   []identity // by id
	digests []string   // of each case's problem file
}

func loadRegister(out string) (*register, error) {
	r, path := &register{out: out, version: table.LatestVersion}, filepath.Join(out, planFile)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return r, nil
	} else if err != nil {
		return nil, err
	}
	if _, err := table.Open(path, data); err != nil { // refuses a newer format version
		return nil, err
	}
	file, err := frame.Open(path, data)
	if err != nil {
		return nil, err
	}
	if !file.Sealed {
		return nil, file.Errorf("was not written by fvsa; restore it from a copy, or choose another --out")
	}
	r.version, _ = strconv.Atoi(file.Meta[frame.VersionKey]) // table.Open has checked it
	var columns [4][]string
	for i, name := range []string{"name", "problem", "overrides", "digest"} {
		if columns[i], err = file.Strings(name); err != nil {
			return nil, err
		}
	}
	for id := range file.Rows {
		r.cases = append(r.cases, identity{columns[0][id], columns[1][id], columns[2][id]})
	}
	r.digests = columns[3]
	return r, nil
}

// assign gives each case its id, new or old.
func (r *register) assign(cases []planned, problems map[string]source) error {
	ids := make(map[identity]int, len(cases))
	for id, known := range r.cases {
		ids[known] = id
	}
	taken := make([]bool, len(r.cases)+len(cases))
	for i := range cases {
		c := &cases[i]
		key, digest := identity{c.name, c.problem, c.overrides()}, problems[c.problem].Digest
		id, known := ids[key]
		if !known {
			id = len(r.cases)
			ids[key], r.cases, r.digests = id, append(r.cases, key), append(r.digests, digest)
		}
		if taken[id] {
			return fault.Input("the case {%s} of %s comes twice; remove one, or name them differently", key.overrides, c.problem)
		}
		if r.digests[id] != digest && started(caseDir(r.out, id)) {
			return fault.Input("%s has changed since case %d of %s began; undo the change, or choose another --out",
				c.problem, id, r.out)
		}
		c.id, taken[id], r.digests[id] = id, true, digest
	}
	return nil
}

func (r *register) save() error {
	ids := make([]int32, len(r.cases))
	for id := range ids {
		ids[id] = int32(id)
	}
	return writeTable(r.out, planFile, r.version, []frame.Column{
		{Name: "case", Values: ids},
		column("name", r.cases, func(c *identity) (string, bool) { return c.name, true }),
		column("problem", r.cases, func(c *identity) (string, bool) { return c.problem, true }),
		column("overrides", r.cases, func(c *identity) (string, bool) { return c.overrides, true }),
		{Name: "digest", Values: r.digests},
	})
}

const casesFolder = "cases"

// caseDir puts a thousand cases in a folder, to spare shared file systems.
func caseDir(out string, id int) string {
	return filepath.Join(out, casesFolder, fmt.Sprintf("%03d", id/1000), fmt.Sprintf("%06d", id))
}

func writeTable(out, name string, version int, columns []frame.Column) error {
	meta := map[string]string{frame.VersionKey: fmt.Sprint(version), frame.StageKey: "sweep"}
	return rundir.WriteFile(filepath.Join(out, name), func(w io.Writer) error {
		return frame.Write(w, frame.Parquet, frame.Frame{Columns: columns, Meta: meta})
	})
}

// column takes a value from each row, or a null where there is none.
func column[R, T any](name string, rows []R, value func(*R) (T, bool)) frame.Column {
	values, null := make([]T, len(rows)), make([]bool, len(rows))
	for i := range rows {
		x, present := value(&rows[i])
		values[i], null[i] = x, !present
	}
	return frame.Column{Name: name, Values: values, Null: null}
}
