package table

import (
	"io"
	"slices"
	"strconv"
	"strings"
	"sync"

	"fvsa/internal/frame"
)

// Codec writes and reads the tables of one mesh. It encodes the id columns only
// once, so a run should keep one. It is safe for concurrent use.
//
// Its Encode methods do their own buffering and leave the writer open.
type Codec struct {
	mesh        *Mesh
	format      Format
	version     int
	optional    []string // the mesh's optional tables
	fingerprint func() string
	elements    func() *frame.IDs
	dofs        func() [2]*frame.IDs // load_case and dof

	mutex   sync.Mutex
	pattern *Pattern
	entries [2]*frame.IDs // its row and col
}

// NewCodec makes a codec that writes the given format and reads either.
func NewCodec(mesh *Mesh, format Format) *Codec { return NewCodecOfVersion(mesh, format, Version) }

// NewCodecOfVersion is NewCodec for the tables of a run that has a later format version.
func NewCodecOfVersion(mesh *Mesh, format Format, version int) *Codec {
	return &Codec{
		version:     max(version, VersionOf(mesh)),
		optional:    optionalTablesOf(mesh),
		mesh:        mesh,
		format:      format,
		fingerprint: sync.OnceValue(mesh.Fingerprint),
		elements:    sync.OnceValue(func() *frame.IDs { return frame.NewIDs(sequence(len(mesh.Elements))) }),
		dofs: sync.OnceValue(func() [2]*frame.IDs {
			dofs := slices.Repeat(sequence(mesh.Dofs()), len(mesh.Cases))
			cases := make([]int32, len(dofs))
			for i := range cases {
				cases[i] = int32(i / mesh.Dofs())
			}
			return [2]*frame.IDs{frame.NewIDs(cases), frame.NewIDs(dofs)}
		}),
	}
}

func (c *Codec) entriesOf(p *Pattern) [2]*frame.IDs {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.pattern != p {
		c.pattern, c.entries = p, [2]*frame.IDs{frame.NewIDs(p.Row), frame.NewIDs(p.Col)}
	}
	return c.entries
}

func (c *Codec) encode(w io.Writer, table, stage string, notes Notes, columns ...frame.Column) error {
	meta := map[string]string{
		versionKey: strconv.Itoa(c.version), tableKey: table, stageKey: stage, meshKey: c.fingerprint(),
	}
	if len(c.optional) > 0 && slices.Contains(MeshTables, table) {
		meta[optionalKey] = strings.Join(c.optional, " ")
	}
	for key, value := range notes {
		meta[notePrefix+key] = value
	}
	return frame.Write(w, frame.Format(c.format), frame.Frame{Columns: columns, Meta: meta})
}

// byElement puts the iteration and the element's id before the given columns.
func (c *Codec) byElement(iteration int, columns ...frame.Column) []frame.Column {
	return append([]frame.Column{iterationColumn(iteration, len(c.mesh.Elements)), column("element", c.elements())},
		columns...)
}

func iterationColumn(iteration, rows int) frame.Column {
	return column("iteration", frame.Constant{Value: int32(iteration), Rows: rows})
}

// EncodeStiffness writes the stiffness matrix.
func (c *Codec) EncodeStiffness(w io.Writer, k *Matrix, notes Notes) error {
	return c.encode(w, stiffnessTable, "assemble", notes, c.matrixColumns(k)...)
}

// EncodeInverse writes the selective inverse.
func (c *Codec) EncodeInverse(w io.Writer, z *Matrix, notes Notes) error {
	return c.encode(w, inverseTable, "selinv", notes, c.matrixColumns(z)...)
}

func (c *Codec) matrixColumns(m *Matrix) []frame.Column {
	ids := c.entriesOf(m.Pattern)
	return []frame.Column{column("row", ids[0]), column("col", ids[1]), column("value", m.Value)}
}

// EncodeDisplacement writes every dof of every load case.
func (c *Codec) EncodeDisplacement(w io.Writer, u *Displacement, notes Notes) error {
	return c.encodeByCase(w, displacementTable, u, notes)
}

func (c *Codec) encodeByCase(w io.Writer, table string, u *Displacement, notes Notes) error {
	values, ids := u.Value[0], c.dofs()
	if len(u.Value) > 1 {
		values = slices.Concat(u.Value...)
	}
	return c.encode(w, table, "solve", notes,
		iterationColumn(u.Iteration, len(values)), column("load_case", ids[0]), column("dof", ids[1]),
		column("value", values))
}

// EncodeSensitivity writes the sensitivities, with their diagnostics if any.
func (c *Codec) EncodeSensitivity(w io.Writer, s *Sensitivity, notes Notes) error {
	columns := c.byElement(s.Iteration, column("alpha", s.Alpha), column("connective", s.Connective))
	if d := s.Diagnostics; d != nil {
		columns = append(columns, column("energy", d.Energy), column("norm_a", d.NormA), column("norm_b", d.NormB),
			column("error_bound", d.ErrorBound))
	}
	return c.encode(w, sensitivityTable, "sensitivity", notes, columns...)
}

// EncodeFiltered writes the filtered sensitivities.
func (c *Codec) EncodeFiltered(w io.Writer, f *Filtered, notes Notes) error {
	return c.encode(w, filteredTable, "filter", notes,
		c.byElement(f.Iteration, column("filtered", f.Filtered), column("alpha", f.Alpha))...)
}
