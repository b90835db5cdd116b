package frame

import (
	"errors"
	"slices"
	"testing"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/thrift/lib/go/thrift"
)

// pageV2 spells out an uncompressed page of the second version.
func pageV2(t *testing.T, rows int32, encoding parquet.Encoding, repetitions, definitions, values string) []byte {
	protocol, written := compactProtocol(nil)
	ctx, body := t.Context(), repetitions+definitions+values
	write := func(fields ...int32) error {
		err := protocol.WriteStructBegin(ctx, "")
		for i, value := range fields {
			err = errors.Join(err, protocol.WriteFieldBegin(ctx, "", thrift.I32, int16(i+1)), protocol.WriteI32(ctx, value))
		}
		return err
	}
	const kind = 3
	if err := errors.Join(
		write(kind, int32(len(body)), int32(len(body))),
		protocol.WriteFieldBegin(ctx, "", thrift.STRUCT, fieldDataV2),
		write(rows, 0, rows, int32(encoding), int32(len(definitions)), int32(len(repetitions))),
		protocol.WriteFieldStop(ctx), protocol.WriteFieldStop(ctx),
	); err != nil {
		t.Fatal(err)
	}
	return append(written.Bytes(), body...)
}

// readPages reads them as a nullable column of three 64-bit integers.
func readPages(t *testing.T, pages ...[]byte) (Column, error) {
	f, err := Open("file", encode(t, Parquet, Frame{Columns: []Column{{"x", make([]int64, 3), make([]bool, 3)}}}))
	if err != nil {
		t.Fatal(err)
	}
	source := f.source.(*parquetSource)
	source.data = slices.Concat(pages...)
	meta := source.meta.RowGroups[0].Columns[0].MetaData
	meta.Codec, meta.DataPageOffset, meta.TotalCompressedSize = 0, 0, int64(len(source.data))
	return f.Column("x")
}

// Runs of levels, and the numbers 5, 6 and 8 as differences.
const (
	threeZeros, threeOnes = "\x06\x00", "\x06\x01"
	deltaStart            = "\x80\x01\x04\x03\x0a\x02"
	deltas568             = deltaStart + "\x01\x00\x00\x00" + "\x02\x00\x00\x00"
)

// The format allows these, though pyarrow does not write them.
func TestUnusualPages(t *testing.T) {
	delta, numbers := parquet.Encodings.DeltaBinaryPacked, []any{int64(5), int64(6), int64(8)}
	page := func(definitions, values string) []byte { return pageV2(t, 3, delta, "", definitions, values) }
	for name, c := range map[string]struct {
		pages []byte
		want  []any
	}{
		"an ordinary page":         {page(threeOnes, deltas568), numbers},
		"needless repetitions":     {pageV2(t, 3, delta, threeZeros, threeOnes, deltas568), numbers},
		"only nulls, and no bytes": {page(threeZeros, ""), []any{nil, nil, nil}},
		"widths of unused blocks":  {page(threeOnes, deltaStart+"\x01\xff\x07\x41"+"\x02\x00\x00\x00"), numbers},
		"pages of no rows": {slices.Concat(
			pageV2(t, 0, parquet.Encodings.Plain, "", "", ""), pageV2(t, 0, delta, "", "", ""), page(threeOnes, deltas568),
		), numbers},
	} {
		if got, err := readPages(t, c.pages); err != nil || !slices.Equal(cells(got), c.want) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestPagesThatContradictThemselvesAreDamage(t *testing.T) {
	e := parquet.Encodings
	for name, page := range map[string][]byte{
		"too few levels":   pageV2(t, 3, e.DeltaBinaryPacked, "", "\x04\x01", deltas568),
		"a level of two":   pageV2(t, 3, e.DeltaBinaryPacked, "", "\x06\x02", deltas568),
		"too many rows":    pageV2(t, 4, e.Plain, "", "\x08\x00", ""),
		"too few values":   pageV2(t, 3, e.Plain, "", threeOnes, "12345678"),
		"too few deltas":   pageV2(t, 3, e.DeltaBinaryPacked, "", threeOnes, "\x80\x01\x04\x01\x0a"),
		"too wide a delta": pageV2(t, 3, e.DeltaBinaryPacked, "", threeOnes, deltaStart+"\x41\x00\x00\x00"),
		"no dictionary":    pageV2(t, 3, e.RLEDict, "", threeOnes, "\x01"+threeZeros),
	} {
		if got, err := readPages(t, page); !errors.Is(err, ErrDamaged) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}
