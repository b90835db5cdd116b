package frame

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math/big"
	"strings"
	"sync"

	"github.com/apache/arrow/go/v15/arrow/memory"
	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/metadata"
	"github.com/apache/arrow/go/v15/parquet/schema"
	"github.com/apache/thrift/lib/go/thrift"
)

type parquetSource struct {
	data []byte
	meta *metadata.FileMetaData
}

func (f *File) openParquet(data []byte) error {
	footer, err := footerOf(data, parquetMagic)
	if err != nil {
		return err
	}
	// The decoder allocates each list from its count, so see first that the items are there.
	protocol, _ := compactProtocol(footer)
	if err := thrift.SkipDefaultDepth(context.Background(), protocol, thrift.STRUCT); err != nil {
		return fmt.Errorf("its footer cannot be read: %w", err)
	}
	meta, err := parseFooter(footer)
	if err != nil {
		return fmt.Errorf("its footer cannot be read: %w", err)
	}
	for _, pair := range meta.KeyValueMetadata() {
		f.Meta[pair.GetKey()] = pair.GetValue()
	}
	for i := range meta.Schema.NumColumns() {
		leaf := meta.Schema.Column(i)
		f.Fields = append(f.Fields, Field{leaf.Path(), parquetType(leaf)})
	}
	f.Rows, f.source = int(meta.NumRows), &parquetSource{data, meta}
	return nil
}

func parseFooter(footer []byte) (_ *metadata.FileMetaData, err error) {
	defer func() {
		if failure := recover(); failure != nil { // as the library does on a logical type newer than itself
			err = fmt.Errorf("%w (%v)", errSchema, failure)
		}
	}()
	return metadata.NewFileMetaData(footer, nil)
}

func parquetType(leaf *schema.Column) string {
	if leaf.MaxRepetitionLevel() > 0 || leaf.MaxDefinitionLevel() > 1 {
		return "nested"
	}
	switch logical := leaf.LogicalType().(type) {
	case *schema.IntLogicalType:
		if logical.IsSigned() {
			return fmt.Sprint("int", logical.BitWidth())
		}
		return fmt.Sprint("uint", logical.BitWidth())
	case *schema.DecimalLogicalType:
		return fmt.Sprintf("decimal(%d, %d)", logical.Precision(), logical.Scale())
	case schema.NoLogicalType:
		return strings.ToLower(leaf.PhysicalType().String())
	}
	name, _, _ := strings.Cut(leaf.LogicalType().String(), "(")
	return strings.ToLower(name)
}

// chunk returns the bytes of one column of one row group.
func (s *parquetSource) chunk(group, field int) ([]byte, *metadata.ColumnChunkMetaData, error) {
	meta, err := s.meta.RowGroup(group).ColumnChunk(field)
	if err != nil {
		return nil, nil, err
	}
	start, size := meta.DataPageOffset(), meta.TotalCompressedSize()
	if at := meta.DictionaryPageOffset(); at > 0 && (at < start || start == 0) {
		start = at
	}
	if start < 0 || size < 0 || size > int64(len(s.data))-start {
		return nil, nil, errors.New("it lies outside the file")
	}
	return s.data[start:][:size:size], meta, nil
}

func (s *parquetSource) compare(field int, chunks []chunk) error {
	for group, want := range chunks {
		if data, _, _ := s.chunk(group, field); !bytes.Equal(data, want.data) {
			return errors.New("they differ")
		}
	}
	return nil
}

func (s *parquetSource) column(field int) (Column, error) {
	leaf := s.meta.Schema.Column(field)
	c, err := s.stored(field, leaf)
	if err != nil {
		return c, err
	}
	switch logical := leaf.LogicalType().(type) {
	case *schema.DecimalLogicalType:
		c.Values = decimals(c.Values, logical.Scale())
	case *schema.IntLogicalType:
		if !logical.IsSigned() {
			c.Values = unsigned(c.Values)
		}
	case schema.Float16LogicalType:
		c.Values = mapped(c.Values.([]string), func(s string) float64 {
			if s == "" { // a null
				return 0
			}
			return half(binary.LittleEndian.Uint16([]byte(s)))
		})
	}
	return c, nil
}

// stored decodes a column by its physical type.
func (s *parquetSource) stored(field int, leaf *schema.Column) (Column, error) {
	if kind := parquetType(leaf); kind == "nested" {
		return Column{}, unreadableType(kind)
	}
	switch leaf.PhysicalType() {
	case parquet.Types.Boolean:
		return readColumn(s, field, same[bool])
	case parquet.Types.Int32:
		return readColumn(s, field, same[int32])
	case parquet.Types.Int64:
		return readColumn(s, field, same[int64])
	case parquet.Types.Float:
		return readColumn(s, field, cast[float64, float32])
	case parquet.Types.Double:
		return readColumn(s, field, same[float64])
	case parquet.Types.ByteArray:
		return readColumn(s, field, texts[parquet.ByteArray])
	case parquet.Types.FixedLenByteArray:
		return readColumn(s, field, texts[parquet.FixedLenByteArray])
	}
	return Column{}, unreadableType(parquetType(leaf))
}

func same[T any](values []T) []T { return values }

func texts[T ~[]byte](values []T) []string {
	return mapped(values, func(b T) string { return string(b) })
}

func unsigned(values any) any {
	if narrow, ok := values.([]int32); ok {
		return cast[int64](cast[uint32](narrow))
	}
	return unsigned64(cast[uint64](values.([]int64)))
}

func decimals(values any, scale int32) []float64 {
	switch values := values.(type) {
	case []int32:
		return decimals(cast[int64](values), scale)
	case []int64:
		return mapped(values, func(digits int64) float64 { return decimal(big.NewInt(digits), scale) })
	}
	return mapped(values.([]string), func(s string) float64 { // big-endian, two's complement
		digits := new(big.Int).SetBytes([]byte(s))
		if s != "" && s[0] >= 0x80 {
			digits.Sub(digits, new(big.Int).Lsh(big.NewInt(1), uint(8*len(s))))
		}
		return decimal(digits, scale)
	})
}

type batchReader[T any] interface {
	ReadBatch(size int64, values []T, definitions, repetitions []int16) (rows int64, read int, err error)
}

var readBuffers = sync.Pool{New: func() any { return memory.NewResizableBuffer(memory.DefaultAllocator) }}

// readColumn decodes a column in batches, so that it grows only as values turn up.
func readColumn[T, V any](s *parquetSource, field int, convert func([]T) []V) (Column, error) {
	leaf, rows := s.meta.Schema.Column(field), int(s.meta.NumRows)
	values := make([]V, 0, min(rows, len(s.data)))
	var null []bool
	batch, defined := make([]T, min(rows, 4096)), make([]int16, min(rows, 4096))
	for group := range s.meta.RowGroups {
		data, meta, err := s.chunk(group, field)
		if err != nil {
			return Column{}, err
		}
		pages := &pageReader{rest: data, codec: meta.Compression(), leaf: leaf, limit: maxExpansion(s.data)}
		reader := file.NewColumnReader(leaf, pages, boundedAllocator(pages.limit), &readBuffers)
		for left := min(meta.NumValues(), int64(rows-len(values))); left > 0; {
			count, read, err := reader.(batchReader[T]).ReadBatch(min(left, int64(len(batch))), batch, defined, nil)
			if err != nil || count == 0 {
				return Column{}, cmp.Or(err, reader.Err(), errors.New("its pages end early"))
			}
			left -= count
			decoded := convert(batch[:read])
			if read < int(count) {
				null = append(null, make([]bool, len(values)-len(null))...)
				for _, level := range defined[:count] {
					null = append(null, level == 0)
				}
				decoded = spread(decoded, null[len(values):])
			}
			values = append(values, decoded...)
		}
	}
	if null != nil {
		null = append(null, make([]bool, len(values)-len(null))...)
	}
	return Column{Values: values, Null: null}, nil
}

// spread makes room among the values for the null rows.
func spread[V any](values []V, null []bool) []V {
	out := make([]V, len(null))
	for row := range out {
		if !null[row] {
			out[row], values = values[0], values[1:]
		}
	}
	return out
}
