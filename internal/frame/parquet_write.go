package frame

import (
	"bytes"
	"encoding/binary"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/compress"
	"github.com/apache/arrow/go/v15/parquet/metadata"
	"github.com/apache/arrow/go/v15/parquet/schema"
)

const (
	parquetMagic = "PAR1"
	groupRows    = 1 << 20
)

// writeParquet lays the file out itself, from the library's page writer and
// metadata builder. The library's column writers copy every value and encode the
// same ids again for every file, which would take a large share of an iteration:
// see checks/pqarrow and docs/performance.md.
func writeParquet(out *sink, f Frame) ([]byte, error) {
	builder, err := newFooterBuilder(f)
	if err != nil {
		return nil, err
	}
	_, _ = out.Write([]byte(parquetMagic))
	for group := 0; group*groupRows < f.Rows(); group++ {
		if err := writeRowGroup(out, f, group, builder.AppendRowGroup()); err != nil {
			return nil, err
		}
	}
	meta, err := builder.Finish()
	if err != nil {
		return nil, err
	}
	var footer bytes.Buffer
	if _, err := meta.WriteTo(&footer, nil); err != nil {
		return nil, err
	}
	return append(binary.LittleEndian.AppendUint32(footer.Bytes(), uint32(footer.Len())), parquetMagic...), nil
}

func newFooterBuilder(f Frame) (*metadata.FileMetaDataBuilder, error) {
	options := []parquet.WriterProperty{parquet.WithCreatedBy("fvsa")}
	fields := make(schema.FieldList, len(f.Columns))
	for i, c := range f.Columns {
		fields[i] = parquetField(c)
		options = append(options,
			parquet.WithEncodingFor(c.Name, encodingOf(c)), parquet.WithCompressionFor(c.Name, codecOf(c)))
	}
	root, err := schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1)
	if err != nil {
		return nil, err
	}
	var pairs metadata.KeyValueMetadata
	for _, key := range f.keys() {
		if err := pairs.Append(key, f.Meta[key]); err != nil {
			return nil, err
		}
	}
	return metadata.NewFileMetadataBuilder(schema.NewSchema(root), parquet.NewWriterProperties(options...), pairs), nil
}

func parquetField(c Column) schema.Node {
	repetition := parquet.Repetitions.Required
	if c.Null != nil {
		repetition = parquet.Repetitions.Optional
	}
	switch c.Values.(type) {
	case []int32, *IDs, Constant:
		return schema.NewInt32Node(c.Name, repetition, -1)
	case []int64:
		return schema.NewInt64Node(c.Name, repetition, -1)
	case []float64:
		return schema.NewFloat64Node(c.Name, repetition, -1)
	case []bool:
		return schema.NewBooleanNode(c.Name, repetition, -1)
	}
	return schema.MustPrimitive(schema.NewPrimitiveNodeLogical(
		c.Name, repetition, schema.StringLogicalType{}, parquet.Types.ByteArray, -1, -1))
}

func writeRowGroup(out *sink, f Frame, group int, meta *metadata.RowGroupMetaDataBuilder) error {
	lo, hi := groupRange(group, f.Rows())
	meta.SetNumRows(hi - lo)
	var size int64
	for _, c := range f.Columns {
		start := out.Tell()
		var raw int64
		if ids, ok := c.Values.(*IDs); ok {
			chunk := ids.chunks()[group]
			_, _ = out.Write(chunk.data)
			raw = chunk.raw
		} else {
			raw = writeChunk(out, c, lo, hi)
		}
		size += raw
		info := metadata.ChunkMetaInfo{
			NumValues: int64(hi - lo), IndexPageOffset: -1, DataPageOffset: start,
			CompressedSize: out.Tell() - start, UncompressedSize: raw,
		}
		chunk := meta.NextColumnChunk()
		if constant, ok := c.Values.(Constant); ok {
			chunk.SetStats(constant.bounds())
		}
		if err := chunk.Finish(info, false, false, metadata.EncodingStats{}, nil); err != nil {
			return err
		}
	}
	return meta.Finish(size, int16(group))
}

func groupRange(group, rows int) (lo, hi int) {
	return group * groupRows, min(rows, (group+1)*groupRows)
}

// bounds lets a query over many files skip those of other iterations.
func (c Constant) bounds() metadata.EncodedStatistics {
	value := binary.LittleEndian.AppendUint32(nil, uint32(c.Value))
	stats := metadata.EncodedStatistics{Signed: true}
	stats.SetMin(value)
	stats.SetMax(value)
	stats.SetNullCount(0)
	return stats
}

// encodingOf stores 32-bit integers, which are mostly ids, as differences.
func encodingOf(c Column) parquet.Encoding {
	switch c.Values.(type) {
	case []int32, *IDs, Constant:
		return parquet.Encodings.DeltaBinaryPacked
	}
	return parquet.Encodings.Plain
}

// codecOf compresses all but doubles that do not repeat.
func codecOf(c Column) compress.Compression {
	if values, ok := c.Values.([]float64); ok && !repetitive(values) {
		return compress.Codecs.Uncompressed
	}
	return compress.Codecs.Snappy
}
