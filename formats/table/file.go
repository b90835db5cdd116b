package table

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"fvsa/internal/frame"
)

// The format versions. A run has the lowest that can hold it, so that as many
// releases as possible can read it.
const (
	// Version is that of a run which uses only what the first release had.
	Version = 1
	// LatestVersion is the highest that this package reads and writes.
	LatestVersion = 2
)

// Format is a kind of file, spelt as its extension.
type Format string

// The formats.
const (
	Parquet = Format(frame.Parquet)
	Arrow   = Format(frame.Arrow)
)

// The keys of a footer's metadata.
const (
	versionKey  = frame.VersionKey
	stageKey    = frame.StageKey
	tableKey    = "fvsa.table"
	meshKey     = "fvsa.mesh"
	optionalKey = "fvsa.optional_tables"
	notePrefix  = "fvsa.note."
)

var (
	// ErrDamaged is wrapped by the error for a file that is cut short, fails
	// its checksum or cannot be decoded.
	ErrDamaged = frame.ErrDamaged
	// ErrNewer is wrapped by the error for a file of a later format version.
	ErrNewer = errors.New("written by a newer fvsa")
)

// Notes are further keys and values for a footer, such as what a table was
// computed from.
type Notes map[string]string

// File is a table whose footer has been read, ready to be decoded.
type File struct {
	Name   string // for messages
	Format Format
	// Sealed is true if this package wrote the file and not a bit has changed
	// since, and false if another program wrote it.
	Sealed bool
	Rows   int

	// What the footer says, if anything. Another program may have copied these
	// from the file that it read.
	Table, Stage string
	Mesh         string // see Mesh.Fingerprint
	Notes        Notes
	Optional     []string // in one of the MeshTables: the optional tables of its mesh

	frame *frame.File
}

// Open recognises a Parquet or Arrow file by its content, checks its checksum
// and reads its footer. The data must not change until the file is decoded.
func Open(name string, data []byte) (*File, error) {
	source, err := frame.Open(name, data)
	if err != nil {
		return nil, err
	}
	if stated, ok := source.Meta[versionKey]; ok {
		if version, err := strconv.Atoi(stated); err != nil || version > LatestVersion {
			return nil, source.Errorf("%w, in format version %s, where this one reads version %d: upgrade fvsa",
				ErrNewer, stated, LatestVersion)
		}
	}
	f := &File{
		Name: name, Format: Format(source.Format), Sealed: source.Sealed, Rows: source.Rows,
		Table: source.Meta[tableKey], Stage: source.Meta[stageKey], Mesh: source.Meta[meshKey],
		Notes: Notes{}, frame: source,
	}
	for _, name := range OptionalMeshTables {
		if slices.Contains(strings.Fields(source.Meta[optionalKey]), name) {
			f.Optional = append(f.Optional, name)
		}
	}
	for key, value := range source.Meta {
		if note, ok := strings.CutPrefix(key, notePrefix); ok {
			f.Notes[note] = value
		}
	}
	return f, nil
}
