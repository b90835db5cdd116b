package show

import (
	"bufio"
	"io"
	"regexp"
	"strings"
)

// CSV prints a header and the first rows, with every digit that a number needs.
func (t *Table) CSV(w io.Writer, rows int) error {
	all, err := t.file.Frame()
	if err != nil {
		return err
	}
	out, header := bufio.NewWriter(w), names(all.Columns)
	for i, name := range header {
		header[i] = csvText(name)
	}
	err = writeRecord(out, header)
	for row := 0; err == nil && row < min(rows, t.file.Rows); row++ {
		record := cells(all.Columns, row, "")
		for i, c := range all.Columns {
			if _, isText := c.Values.([]string); isText {
				record[i] = csvText(record[i])
			}
		}
		err = writeRecord(out, record)
	}
	return out.Flush() // it remembers the first error
}

func writeRecord(out *bufio.Writer, record []string) error {
	line := strings.Join(record, ",")
	if line == "" {
		line = `""` // readers skip a blank line
	}
	_, err := out.WriteString(line + "\n")
	return err
}

// csvText puts an apostrophe before text that a spreadsheet would run as a formula.
// Unlike encoding/csv it also quotes semicolons and tabs, at which a spreadsheet
// may start a new cell, and so a formula.
func csvText(text string) string {
	if isFormula(text) {
		text = "'" + text
	}
	if strings.ContainsAny(text, ",;\t\"\r\n") || strings.HasPrefix(text, " ") {
		text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// isFormula is false for a signed number, which a spreadsheet only reads.
func isFormula(text string) bool {
	text = strings.TrimSpace(text)
	return strings.IndexAny(text, "=+-@") == 0 && !signedNumber.MatchString(text)
}

var signedNumber = regexp.MustCompile(`^[+-](\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)
