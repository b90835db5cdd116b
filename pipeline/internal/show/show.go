// Package show prints any table, for people or as CSV.
package show

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"fvsa/formats/table"
	"fvsa/internal/frame"
)

// Table is a Parquet or Arrow file, ours or not.
type Table struct {
	origin *table.File
	file   *frame.File
}

// Open refuses a file that is damaged or of a newer format version.
func Open(name string, data []byte) (*Table, error) {
	origin, err := table.Open(name, data)
	if err != nil {
		return nil, err
	}
	file, err := frame.Open(name, data)
	return &Table{origin, file}, err
}

// Rows is the number of rows.
func (t *Table) Rows() int { return t.file.Rows }

// Describe prints the table's origin, its schema and its first rows.
func (t *Table) Describe(w io.Writer, rows int) error {
	rows = min(rows, t.file.Rows)
	var columns []frame.Column
	schema := [][]string{{"column", "type"}}
	for _, field := range t.file.Fields {
		switch c, err := t.file.Column(field.Name); {
		case errors.Is(err, frame.ErrDamaged):
			return err
		case err != nil:
			field.Type += " (cannot be shown)"
		default:
			columns = append(columns, c)
		}
		schema = append(schema, []string{field.Name, field.Type})
	}
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	t.describeOrigin(out)
	printLine(out)
	for _, line := range schema {
		printLine(out, line...)
	}
	if rows > 0 {
		printLine(out)
		printLine(out, names(columns)...)
		for row := range rows {
			printLine(out, cells(columns, row, "null")...)
		}
		if rows < t.file.Rows {
			fmt.Fprintf(out, "... and %d more; see --rows and --csv\n", t.file.Rows-rows)
		}
	}
	return out.Flush()
}

func (t *Table) describeOrigin(w io.Writer) {
	f := t.origin
	writer := "another program"
	if f.Sealed {
		writer = "fvsa; the checksum holds"
	}
	facts := [][]string{
		{"file", f.Name}, {"format", string(f.Format)}, {"rows", strconv.Itoa(f.Rows)}, {"written by", writer},
		{"table", f.Table}, {"stage", f.Stage}, {"version", t.file.Meta[frame.VersionKey]}, {"mesh", f.Mesh},
	}
	for _, key := range slices.Sorted(maps.Keys(f.Notes)) {
		facts = append(facts, []string{key, f.Notes[key]})
	}
	for _, fact := range facts {
		if fact[1] != "" {
			printLine(w, fact...)
		}
	}
}

// printLine quotes text that would break the layout or command the terminal.
func printLine(w io.Writer, cells ...string) {
	for i, cell := range cells {
		if strings.ContainsFunc(cell, func(r rune) bool { return !unicode.IsGraphic(r) || r == unicode.ReplacementChar }) {
			cells[i] = strconv.Quote(cell)
		}
	}
	fmt.Fprintln(w, strings.Join(cells, "\t"))
}

func names(columns []frame.Column) []string {
	out := make([]string, len(columns))
	for i, c := range columns {
		out[i] = c.Name
	}
	return out
}

func cells(columns []frame.Column, row int, null string) []string {
	out := make([]string, len(columns))
	for i, c := range columns {
		switch values := c.Values.(type) {
		case []int32:
			out[i] = strconv.Itoa(int(values[row]))
		case []int64:
			out[i] = strconv.FormatInt(values[row], 10)
		case []float64:
			out[i] = strconv.FormatFloat(values[row], 'g', -1, 64)
		case []bool:
			out[i] = strconv.FormatBool(values[row])
		case []string:
			out[i] = values[row]
		}
		if c.Null != nil && c.Null[row] {
			out[i] = null
		}
	}
	return out
}
