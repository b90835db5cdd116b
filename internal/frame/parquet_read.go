package frame

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/apache/arrow/go/v15/parquet"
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
		return readColumn(s, field, decodeBools)
	case parquet.Types.Int32:
		return readColumn(s, field, decodeInt32s)
	case parquet.Types.Int64:
		return readColumn(s, field, decodeInt64s)
	case parquet.Types.Float:
		return readColumn(s, field, decodeFloats)
	case parquet.Types.Double:
		return readColumn(s, field, decodeDoubles)
	case parquet.Types.ByteArray:
		return readColumn(s, field, byteArrays(0, maxExpansion(s.data)))
	case parquet.Types.FixedLenByteArray:
		return readColumn(s, field, byteArrays(leaf.TypeLength(), maxExpansion(s.data)))
	}
	return Column{}, unreadableType(parquetType(leaf))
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
