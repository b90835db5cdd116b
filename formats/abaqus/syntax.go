package abaqus

import (
	"iter"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A block is a keyword line and the data lines under it.
type block struct {
	line
	key        string            // normalised, as in SOLIDSECTION
	parameters map[string]string // by normalised name
	data       []line
	instance   string // the name of the one that it belongs to, if any
}

func parseKeyword(l line) *block {
	words := fields(l.text[1:])
	b := &block{line: l, key: normalise(words.at(0)), parameters: map[string]string{}}
	for _, word := range words.from(1) {
		if name, value, _ := strings.Cut(word, "="); name != "" {
			b.parameters[normalise(name)] = unquote(value)
		}
	}
	return b
}

// String is the keyword as the deck spells it, in capitals.
func (b *block) String() string {
	keyword, _, _ := strings.Cut(b.text, ",")
	return strings.ToUpper(strings.TrimSpace(keyword))
}

func (b *block) has(parameter string) bool {
	_, ok := b.parameters[parameter]
	return ok
}

// option is the normalised value of a parameter.
func (b *block) option(parameter string) string { return normalise(b.parameters[parameter]) }

// without is the keyword line less one parameter.
func (b *block) without(parameter string) string {
	return strings.Join(slices.DeleteFunc(fields(b.text), func(word string) bool {
		name, _, _ := strings.Cut(word, "=")
		return normalise(name) == parameter
	}), ", ")
}

// normalise drops what means nothing in a keyword or name: case, spaces, quotes.
func normalise(s string) string {
	return strings.ToUpper(strings.Join(strings.Fields(strings.ReplaceAll(s, `"`, "")), ""))
}

func unquote(s string) string { return strings.Trim(strings.TrimSpace(s), `"`) }

// A row is the fields of a line, without any empty ones at its end.
type row []string

func fields(s string) row {
	r := make(row, 0, strings.Count(s, ",")+1)
	quoted, start := false, 0
	for i := range len(s) + 1 {
		if i == len(s) || s[i] == ',' && !quoted {
			r, start = append(r, strings.TrimSpace(s[start:i])), i+1
		} else if s[i] == '"' {
			quoted = !quoted
		}
	}
	for len(r) > 0 && r[len(r)-1] == "" {
		r = r[:len(r)-1]
	}
	return r
}

func (r row) at(i int) string {
	if i < len(r) {
		return r[i]
	}
	return ""
}

func (r row) from(i int) row { return r[min(i, len(r)):] }

// A cursor is the line being read. It keeps the first error, after which values
// are zero and loops over rows end.
type cursor struct {
	at  line
	err error
}

func (c *cursor) fail(format string, args ...any) {
	if c.err == nil {
		c.err = c.at.errorf(format, args...)
	}
}

// anyWidth lets rows have any number of fields.
const anyWidth = math.MaxInt

// rows moves through a block's data lines, which may have up to width fields.
func (c *cursor) rows(b *block, width int) iter.Seq[row] {
	return func(yield func(row) bool) {
		for _, c.at = range b.data {
			r := fields(c.at.text)
			if len(r) > width {
				c.fail("%d values, where a line of %s has at most %d; is there a decimal comma?", len(r), b, width)
			}
			if c.err != nil || len(r) > 0 && !yield(r) {
				return
			}
		}
	}
}

var fortranExponent = regexp.MustCompile(`^([-+]?[0-9.]+)(?:[dD]([-+]?[0-9]+)|([-+][0-9]+))$`)

// number parses a field as Fortran would: it is 0 if empty, and may be 1.5D3 or 1.5+3.
func (c *cursor) number(field string) float64 {
	if field == "" {
		return 0
	}
	x, err := strconv.ParseFloat(field, 64)
	if err != nil {
		x, err = strconv.ParseFloat(fortranExponent.ReplaceAllString(field, "${1}E$2$3"), 64)
	}
	if err != nil || !(math.Abs(x) < 1e50) {
		c.fail("expected a finite number, found %.40q; separate values with commas", field)
		return 0
	}
	return x
}

// values parses all the fields of a block, whose lines hold up to eight each.
func (c *cursor) values(b *block) (values []float64) {
	const width = 8
	for r := range c.rows(b, width) {
		for len(values)%width != 0 {
			values = append(values, 0)
		}
		for _, field := range r {
			values = append(values, c.number(field))
		}
	}
	return values
}

// vector parses the first three fields.
func (c *cursor) vector(r row) vector {
	return vector{X: c.number(r.at(0)), Y: c.number(r.at(1)), Z: c.number(r.at(2))}
}

func (c *cursor) integer(field string) int64 {
	n, err := strconv.ParseInt(field, 10, 64)
	if err != nil || n < 0 {
		c.fail("expected a whole number, found %.40q; separate values with commas", field)
		return 0
	}
	return n
}

// require returns the value of a parameter that the keyword must have.
func (c *cursor) require(b *block, parameter string) string {
	if b.parameters[parameter] == "" {
		c.fail("%s needs a value for %s; add it", b, parameter)
	}
	return b.parameters[parameter]
}
