package frame

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"fvsa/internal/fault"
)

// ErrDamaged is wrapped by the error for a file that cannot be trusted.
var ErrDamaged = errors.New("damaged")

// File is a table whose footer has been read. Columns are decoded on demand, so
// those that nobody asks for may be of any type.
type File struct {
	Name   string // for messages
	Format Format
	Sealed bool // Write made these very bytes
	Rows   int
	Fields []Field
	Meta   map[string]string

	source source
}

// Field describes a column as it is stored.
type Field struct{ Name, Type string }

// source decodes the column of one field. It may panic on a corrupt file.
type source interface {
	column(field int) (Column, error)
}

// unsupported is an error about a file that is sound but beyond this reader.
type unsupported string

func (u unsupported) Error() string { return string(u) }

const errSchema = unsupported("a column's type is unknown or corrupt: write the table again with only " +
	"booleans, text, integers of up to 64 bits, floats and 128-bit decimals")

// Sniff names the format that data begins like, or returns "".
func Sniff(data []byte) Format {
	switch {
	case bytes.HasPrefix(data, []byte(parquetMagic)):
		return Parquet
	case bytes.HasPrefix(data, []byte(arrowMagic)), bytes.HasPrefix(data, []byte(arrowStreamMark)):
		return Arrow
	}
	return ""
}

// Open checks the seal of a file, if it has one, and reads its footer. The
// data must not change while the file or its columns are in use.
func Open(name string, data []byte) (*File, error) {
	f := &File{Name: name, Format: Sniff(data), Meta: map[string]string{}}
	if err := f.guard(func() error { return f.open(data) }); err != nil {
		return nil, err
	}
	return f, nil
}

func (f *File) open(data []byte) (err error) {
	var found bool
	switch found, f.Sealed = checkSeal(data); {
	case found && !f.Sealed:
		return errors.New("its checksum does not match")
	case f.Format == "" && !found && !namedAsTable(f.Name):
		return unsupported("is not a table: name a Parquet or Arrow file")
	case len(data) == 0:
		return errors.New("it is empty")
	case f.Format == Parquet:
		err = f.openParquet(data)
	case f.Format == Arrow:
		err = f.openArrow(data)
	default:
		return errors.New("it is neither a Parquet nor an Arrow file")
	}
	if err != nil {
		return err
	}
	if f.Rows < 0 || f.Rows > maxExpansion(data) {
		return fmt.Errorf("it claims %d rows in %d bytes", f.Rows, len(data))
	}
	f.addPandasIndex()
	return nil
}

// namedAsTable tells a table that has lost its start from a file that never was one.
func namedAsTable(name string) bool {
	format := Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(name), ".")))
	return format == Parquet || format == Arrow
}

// guard runs a step of decoding and names the file in what goes wrong. The
// library panics on corrupt input as often as it returns an error, and so do our decoders.
func (f *File) guard(decode func() error) (err error) {
	defer func() {
		if failure := recover(); failure != nil {
			err = fmt.Errorf("%v", failure)
		}
		if errors.As(err, new(unsupported)) {
			err = f.Errorf("%w", err)
		} else if err != nil {
			err = f.Errorf("%w (%v): write it again or restore it from a copy", ErrDamaged, err)
		}
	}()
	return decode()
}

// Errorf makes an input error that begins with the file's name.
func (f *File) Errorf(format string, args ...any) error {
	return fault.Input("%s: %w", f.Name, fmt.Errorf(format, args...))
}

// Has reports whether the file has the named column.
func (f *File) Has(name string) bool { return f.find(name) >= 0 }

// find prefers the exact name but accepts any case, as SQL does.
func (f *File) find(name string) int {
	if i := slices.IndexFunc(f.Fields, func(field Field) bool { return field.Name == name }); i >= 0 {
		return i
	}
	return slices.IndexFunc(f.Fields, func(field Field) bool { return strings.EqualFold(field.Name, name) })
}

// Column decodes a column to the nearest of the types that Values may have.
func (f *File) Column(name string) (c Column, err error) {
	i := f.find(name)
	if i < 0 {
		names := make([]string, len(f.Fields))
		for i, field := range f.Fields {
			names[i] = field.Name
		}
		return c, f.Errorf("has no column %q, only %q: add it or rename one", name, names)
	}
	if slices.ContainsFunc(f.Fields[i+1:], func(field Field) bool { return field.Name == f.Fields[i].Name }) {
		return c, f.Errorf("has two columns named %q: drop one", name)
	}
	err = f.guard(func() (err error) {
		if c, err = f.source.column(i); err != nil {
			return fmt.Errorf("column %q: %w", name, err)
		}
		if c.Len() != f.Rows {
			return fmt.Errorf("column %q has %d of %d rows", name, c.Len(), f.Rows)
		}
		return nil
	})
	c.Name = name
	return c, err
}

// Frame decodes every column.
func (f *File) Frame() (Frame, error) {
	all := Frame{Meta: f.Meta}
	for _, field := range f.Fields {
		c, err := f.Column(field.Name)
		if err != nil {
			return Frame{}, err
		}
		all.Columns = append(all.Columns, c)
	}
	return all, nil
}

// Holds reports, without decoding, whether the named column is stored exactly
// as Write stores ids. If not, it may still have the same values.
func (f *File) Holds(name string, ids *IDs) bool {
	source, ok := f.source.(*parquetSource)
	if !ok || !f.Sealed || !f.Has(name) || f.Rows != len(ids.values) {
		return false
	}
	return f.guard(func() error { return source.compare(f.find(name), ids.chunks()) }) == nil
}

func unreadableType(kind string) error {
	return unsupported("its type is " + kind + ": store it as plain numbers, booleans or text")
}
