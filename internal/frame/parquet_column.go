package frame

import (
	"errors"
	"slices"

	"github.com/apache/arrow/go/v15/parquet"
)

// columnReader gathers a column from its pages. It grows only as values turn up.
type columnReader[V any] struct {
	decode     decoder[V]
	dictionary []V // of the present chunk
	values     []V
	null       []bool // as far as the last page with a null
	defined    []bool // by row of the present page
}

func readColumn[V any](s *parquetSource, field int, decode decoder[V]) (Column, error) {
	rows, nullable := int(s.meta.NumRows), s.meta.Schema.Column(field).MaxDefinitionLevel() > 0
	r := columnReader[V]{decode: decode, values: make([]V, 0, min(rows, len(s.data)))}
	for group := range s.meta.RowGroups {
		data, meta, err := s.chunk(group, field)
		if err != nil {
			return Column{}, err
		}
		pages := &pageReader{rest: data, codec: meta.Compression(), nullable: nullable, limit: maxExpansion(s.data)}
		if err := r.readChunk(pages, int(min(meta.NumValues(), int64(rows-len(r.values))))); err != nil {
			return Column{}, err
		}
	}
	if r.null != nil {
		r.padNulls(len(r.values))
	}
	return Column{Values: r.values, Null: r.null}, nil
}

func (r *columnReader[V]) padNulls(rows int) {
	r.null = append(r.null, make([]bool, rows-len(r.null))...)
}

func (r *columnReader[V]) readChunk(pages *pageReader, rows int) error {
	for r.dictionary = nil; rows > 0; {
		p, err := pages.next()
		switch {
		case err != nil, p.count == 0:
		case p.count < 0, p.count > rows && !p.isDictionary:
			err = errors.New("a page has an impossible count")
		case p.isDictionary:
			r.dictionary, err = r.decode(nil, p.encoding, p.values, p.count)
		case pages.nullable:
			rows, err = rows-p.count, r.readNullable(p)
		default:
			rows, err = rows-p.count, r.readValues(p, p.count)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *columnReader[V]) readValues(p page, count int) (err error) {
	switch {
	case count == 0: // a page of nulls need have no bytes
	case p.encoding == parquet.Encodings.RLEDict || p.encoding == parquet.Encodings.PlainDict:
		width := int(p.values.take(1)[0])
		r.values = runs(r.values, p.values, count, width, r.lookUp)
	default:
		r.values, err = r.decode(r.values, p.encoding, p.values, count)
	}
	return err
}

func (r *columnReader[V]) lookUp(index uint64) V {
	if index >= uint64(len(r.dictionary)) {
		panic("a page has a value that its dictionary lacks")
	}
	return r.dictionary[index]
}

// readNullable reads the values of a page, and moves them apart to make room for its nulls.
func (r *columnReader[V]) readNullable(p page) error {
	r.defined = runs(r.defined[:0], p.defined, p.count, 1, isSet)
	start, count := len(r.values), 0
	for _, defined := range r.defined {
		if defined {
			count++
		}
	}
	if err := r.readValues(p, count); err != nil || count == p.count {
		return err
	}
	r.values = append(r.values, make([]V, p.count-count)...)
	r.padNulls(len(r.values))
	values, null := r.values[start:], r.null[start:]
	for row, defined := range slices.Backward(r.defined) {
		if null[row] = !defined; defined {
			count--
			values[row], values[count] = values[count], values[row]
		}
	}
	return nil
}
