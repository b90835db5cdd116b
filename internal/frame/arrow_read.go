package frame

import (
	"bytes"
	"fmt"
	"reflect"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/decimal128"
	"github.com/apache/arrow/go/v15/arrow/decimal256"
	"github.com/apache/arrow/go/v15/arrow/float16"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"
)

type arrowSource struct {
	reader  *ipc.FileReader
	batches []arrow.Record // read when the first column is asked for
}

func (f *File) openArrow(data []byte) error {
	if bytes.HasPrefix(data, []byte(arrowStreamMark)) {
		return unsupported("is an Arrow stream, not an Arrow file: " +
			"write it with pyarrow.ipc.new_file, to_feather or write_ipc")
	}
	footer, err := footerOf(data, arrowMagic)
	if err != nil {
		return err
	}
	f.Rows = surveyArrow(data, footer)
	reader, err := ipc.NewFileReader(bytes.NewReader(data), ipc.WithAllocator(boundedAllocator(maxExpansion(data))))
	if err != nil {
		return fmt.Errorf("%w (%w)", errSchema, err)
	}
	f.Meta = reader.Schema().Metadata().ToMap()
	for _, field := range reader.Schema().Fields() {
		f.Fields = append(f.Fields, Field{field.Name, arrowType(field.Type)})
	}
	f.source = &arrowSource{reader: reader}
	return nil
}

// arrowType spells the common types as Parquet does.
func arrowType(kind arrow.DataType) string {
	switch kind.ID() {
	case arrow.BOOL:
		return "boolean"
	case arrow.FLOAT32:
		return "float"
	case arrow.FLOAT64:
		return "double"
	case arrow.STRING, arrow.LARGE_STRING, arrow.STRING_VIEW:
		return "string"
	}
	return fmt.Sprint(kind)
}

func (s *arrowSource) column(field int) (Column, error) {
	for i := len(s.batches); i < s.reader.NumRecords(); i++ {
		batch, err := s.reader.RecordAt(i)
		if err != nil {
			return Column{}, err
		}
		s.batches = append(s.batches, batch)
	}
	parts := mapped(s.batches, func(batch arrow.Record) arrow.Array { return batch.Column(field) })
	if len(parts) == 0 {
		parts = append(parts, array.NewBuilder(memory.DefaultAllocator, s.reader.Schema().Field(field).Type).NewArray())
	}
	var c Column
	for _, part := range parts {
		values, err := arrowValues(part)
		if err != nil {
			return c, err
		}
		if c.Values != nil {
			values = reflect.AppendSlice(reflect.ValueOf(c.Values), reflect.ValueOf(values)).Interface()
		}
		c.Values = values
	}
	c.Null = arrowNulls(parts, c.Len())
	return c, nil
}

// arrowNulls returns nil if no row is null.
func arrowNulls(parts []arrow.Array, rows int) (null []bool) {
	start := 0
	for _, part := range parts {
		coded, isCoded := part.(*array.Dictionary)
		if part.NullN() > 0 || isCoded && coded.Dictionary().NullN() > 0 {
			if null == nil {
				null = make([]bool, rows)
			}
			for i := range part.Len() {
				null[start+i] = isNull(part, i) || isCoded && isNull(coded.Dictionary(), coded.GetValueIndex(i))
			}
		}
		start += part.Len()
	}
	return null
}

func isNull(a arrow.Array, i int) bool { return a.DataType().ID() == arrow.NULL || a.IsNull(i) }

func arrowValues(a arrow.Array) (any, error) {
	switch a := a.(type) {
	case *array.Null:
		return make([]float64, a.Len()), nil
	case *array.Boolean:
		return collect(a.Len(), a.Value), nil
	case *array.Int8:
		return cast[int32](a.Int8Values()), nil
	case *array.Int16:
		return cast[int32](a.Int16Values()), nil
	case *array.Int32:
		return a.Int32Values(), nil
	case *array.Int64:
		return a.Int64Values(), nil
	case *array.Uint8:
		return cast[int32](a.Uint8Values()), nil
	case *array.Uint16:
		return cast[int32](a.Uint16Values()), nil
	case *array.Uint32:
		return cast[int64](a.Uint32Values()), nil
	case *array.Uint64:
		return unsigned64(a.Uint64Values()), nil
	case *array.Float16:
		return mapped(a.Values(), func(x float16.Num) float64 { return half(x.Uint16()) }), nil
	case *array.Float32:
		return cast[float64](a.Float32Values()), nil
	case *array.Float64:
		return a.Float64Values(), nil
	case *array.Decimal128:
		return mapped(a.Values(), func(x decimal128.Num) float64 { return decimal(x.BigInt(), scaleOf(a)) }), nil
	case *array.Decimal256:
		return mapped(a.Values(), func(x decimal256.Num) float64 { return decimal(x.BigInt(), scaleOf(a)) }), nil
	case interface{ Value(int) string }:
		return collect(a.(arrow.Array).Len(), a.Value), nil
	case *array.Dictionary:
		return lookUp(a)
	}
	return nil, unreadableType(arrowType(a.DataType()))
}

func scaleOf(a arrow.Array) int32 { return a.DataType().(arrow.DecimalType).GetScale() }

func collect[T any](n int, at func(int) T) (values []T) {
	for i := range n {
		values = append(values, at(i))
	}
	return values
}

// lookUp expands a dictionary column, such as a pandas categorical.
func lookUp(a *array.Dictionary) (any, error) {
	values, err := arrowValues(a.Dictionary())
	if err != nil {
		return nil, err
	}
	from := reflect.ValueOf(values)
	to := reflect.MakeSlice(from.Type(), a.Len(), a.Len())
	for i := range a.Len() {
		if a.IsValid(i) {
			to.Index(i).Set(from.Index(a.GetValueIndex(i)))
		}
	}
	return to.Interface(), nil
}
