package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"fvsa/internal/text"
)

// record is a line of a CSV file that is not blank, trimmed and in lower case.
type record struct {
	line  int
	cells []string
}

func (r record) cell(i int) string {
	if i < len(r.cells) {
		return r.cells[i]
	}
	return ""
}

// readCSV takes a table with a header, below any titles, or a bare block of 0
// and 1 drawn in a spreadsheet. The separator is the one that makes it either.
func (s *Start) readCSV(data []byte) error {
	data = text.Clean(data)
	var block []record
	for _, separator := range ",;\t| " {
		records := splitCSV(data, separator)
		for i, header := range records {
			if slices.Contains(header.cells, "element") && slices.Contains(header.cells, "solid") {
				return s.readRecords(header, records[i+1:])
			}
		}
		if block == nil {
			block = findBlock(records)
		}
	}
	if block != nil {
		return s.readBlock(block)
	}
	return errors.New("is not a starting design: use a Parquet, Arrow or CSV table with the columns element and solid, " +
		"a PNG picture, or a CSV block of 0 and 1 at least three cells wide")
}

func splitCSV(data []byte, separator rune) (records []record) {
	reader := csv.NewReader(bytes.NewReader(data))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = separator, -1, true
	reader.TrimLeadingSpace = separator != '\t'
	for {
		cells, err := reader.Read()
		if err == io.EOF { // with lazy quotes and ragged rows there is no other error
			return records
		}
		for i, cell := range cells {
			cells[i] = strings.ToLower(strings.TrimSpace(cell))
		}
		for len(cells) > 0 && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		// A comment has a space, which tells it from a spreadsheet's #N/A.
		if len(cells) > 0 && !strings.HasPrefix(cells[0]+" ", "# ") {
			line, _ := reader.FieldPos(0)
			records = append(records, record{line, cells})
		}
	}
}

func (s *Start) readRecords(header record, records []record) error {
	element, solid := slices.Index(header.cells, "element"), slices.Index(header.cells, "solid")
	for _, i := range []int{element, solid} {
		if slices.Contains(header.cells[i+1:], header.cells[i]) {
			return fmt.Errorf("line %d: has two columns named %q: drop one", header.line, header.cells[i])
		}
	}
	ids, flags := make([]int32, len(records)), make([]bool, len(records))
	for i, r := range records {
		id, whole := parseID(r.cell(element))
		flag, known := parseFlag(r.cell(solid))
		switch {
		case !whole:
			return fmt.Errorf("line %d: element is %q: it must be a whole number, without thousands separators", r.line,
				r.cell(element))
		case !known:
			return fmt.Errorf("line %d: solid is %q: it must be true, false, 1 or 0", r.line, r.cell(solid))
		case id < 0 || id >= float64(len(records)):
			return fmt.Errorf("line %d: has element %s, but there are %d rows: count from 0, and give every element a row",
				r.line, r.cell(element), len(records))
		}
		ids[i], flags[i] = int32(id), flag
	}
	rows, err := rowsByID(ids, len(ids), func(id int) string { return fmt.Sprint("element ", id) })
	s.Solid = arrange(flags, rows)
	return err
}

// findBlock drops titles, and returns the rest if it begins like a block of 0
// and 1. Two columns do not count, as they could be a table without its header.
func findBlock(records []record) []record {
	for i, r := range records {
		flags := 0
		for _, cell := range r.cells {
			if _, known := parseFlag(cell); known {
				flags++
			}
		}
		if len(r.cells) >= 3 && 2*flags > len(r.cells) {
			return records[i:]
		}
		if len(r.cells) >= 3 || flags > 0 {
			break
		}
	}
	return nil
}

func (s *Start) readBlock(records []record) error {
	s.Width, s.Height = len(records[0].cells), len(records)
	for _, r := range records {
		if len(r.cells) != s.Width {
			return fmt.Errorf("line %d: has %d cells where line %d has %d: fill the whole block with 0 and 1", r.line,
				len(r.cells), records[0].line, s.Width)
		}
		for i, cell := range r.cells {
			flag, known := parseFlag(cell)
			if !known {
				return fmt.Errorf("line %d: cell %d is %q: use only 0 and 1, or add a header with element and solid",
					r.line, i+1, cell)
			}
			s.Solid = append(s.Solid, flag)
		}
	}
	return nil
}

// parseNumber takes a decimal point or comma, and the marks with which a
// spreadsheet keeps a number as text.
func parseNumber(cell string) (float64, bool) {
	x, err := strconv.ParseFloat(strings.Replace(strings.Trim(cell, `='"`), ",", ".", 1), 64)
	return x, err == nil
}

// parseID may misread "1,000" as 1, but then that id is repeated and refused.
func parseID(cell string) (float64, bool) {
	x, ok := parseNumber(cell)
	return x, ok && x == math.Trunc(x)
}

// parseFlag knows how spreadsheets spell TRUE and FALSE in the main European languages.
func parseFlag(cell string) (flag, known bool) {
	switch cell {
	case "true", "t", "yes", "y", "solid", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar":
		return true, true
	case "false", "f", "no", "n", "void", "falsch", "faux", "falso", "onwaar":
		return false, true
	}
	x, ok := parseNumber(cell)
	return x == 1, ok && (x == 0 || x == 1)
}
