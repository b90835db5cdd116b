package study

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"text/tabwriter"

	"fvsa/internal/fault"
	"fvsa/internal/frame"
	"fvsa/pipeline/internal/chart"
	"fvsa/pipeline/internal/export"
	"fvsa/pipeline/internal/rundir"
)

// Findings are the tables and plots that answer a question.
type Findings struct {
	tables []*sheet
	plots  []plot
}

// plot is drawn only if it is saved.
type plot struct {
	name   string
	figure func() chart.Figure
}

func (f *Findings) draw(name string, figure func() chart.Figure) {
	f.plots = append(f.plots, plot{name, figure})
}

// Print writes the tables that are short enough to read.
func (f *Findings) Print(w io.Writer) error {
	aligned := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, t := range f.tables {
		if t.title != "" {
			t.print(aligned)
		}
	}
	return aligned.Flush()
}

// CheckFolder refuses a place where Save could not write, or would mingle its
// files with a run's own.
func CheckFolder(dir string) error {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return fault.Input("%s is a file: name a folder for the tables and plots", dir)
	}
	return export.CheckOutput(filepath.Join(dir, "scores.parquet"))
}

// Save writes every table and plot into a directory, and lists the files.
func (f *Findings) Save(dir string, format chart.Format) (paths []string, err error) {
	save := func(name string, write func(io.Writer) error) {
		if err == nil {
			paths = append(paths, filepath.Join(dir, name))
			err = rundir.WriteFile(paths[len(paths)-1], write)
		}
	}
	for _, t := range f.tables {
		save(t.name+".parquet", func(w io.Writer) error {
			return frame.Write(w, frame.Parquet, frame.Frame{Columns: t.columns})
		})
	}
	for _, p := range f.plots {
		save(p.name+string(format), func(w io.Writer) error { return chart.Write(w, format, p.figure()) })
	}
	return paths, err
}

// sheet is a table, to be saved under its name.
type sheet struct {
	name    string
	title   string // empty if it is not printed
	skip    int    // rows left out of the print after each one shown
	columns []frame.Column
}

func newSheet(name, title string, headings ...string) *sheet {
	s := &sheet{name: name, title: title}
	for _, heading := range headings {
		s.columns = append(s.columns, frame.Column{Name: heading})
	}
	return s
}

// missing is a null in a column of the type of like.
type missing struct{ like any }

// add appends a row of strings, bools, ints and floats. NaN becomes null.
func (s *sheet) add(row ...any) {
	for i, value := range row {
		c := &s.columns[i]
		absent, null := value.(missing)
		if null {
			value = absent.like
		}
		switch v := value.(type) {
		case string:
			c.Values = extend(c.Values, v)
		case bool:
			c.Values = extend(c.Values, v)
		case int:
			c.Values = extend(c.Values, int64(v))
		case float64:
			c.Values, null = extend(c.Values, v), math.IsNaN(v)
		}
		c.Null = append(c.Null, null)
	}
}

func extend[T any](values any, value T) []T {
	list, _ := values.([]T)
	return append(list, value)
}

func (s *sheet) print(w io.Writer) {
	fmt.Fprintf(w, "\n%s\n", s.title)
	line := func(cell func(frame.Column) string) {
		cells := make([]string, len(s.columns))
		for i, c := range s.columns {
			cells[i] = cell(c)
		}
		fmt.Fprintf(w, "  %s\n", strings.Join(cells, "\t"))
	}
	line(func(c frame.Column) string { return c.Name })
	for row := 0; row < s.columns[0].Len(); row += 1 + s.skip {
		line(func(c frame.Column) string { return cellText(c, row) })
	}
}

func cellText(c frame.Column, row int) string {
	if c.Null != nil && c.Null[row] {
		return "-"
	}
	if numbers, ok := c.Values.([]float64); ok {
		return fmt.Sprintf("%.7g", numbers[row])
	}
	return fmt.Sprint(reflect.ValueOf(c.Values).Index(row))
}
