package frame

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"
	"sync"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/memory"
	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/compress"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/klauspost/compress/s2"
)

// pageRows keeps a page of doubles in the cache between hashing and writing it.
const pageRows = 1 << 16

// IDs is a column that many files share. It is encoded only once.
type IDs struct {
	values []int32
	chunks func() []chunk // by row group
}

// chunk is one column of one row group, as it lies in the file.
type chunk struct {
	data []byte
	raw  int64 // its size before compression
}

// NewIDs wraps values, which must not change afterwards.
func NewIDs(values []int32) *IDs {
	return &IDs{values, sync.OnceValue(func() (chunks []chunk) {
		for group := 0; group*groupRows < len(values); group++ {
			var data bytes.Buffer
			lo, hi := groupRange(group, len(values))
			raw := writeChunk(&data, Column{Values: values}, lo, hi)
			chunks = append(chunks, chunk{data.Bytes(), raw})
		}
		return chunks
	})}
}

// pageEncoder holds the buffers that are reused from page to page.
type pageEncoder struct {
	io.Writer
	pages           file.PageWriter
	encoded, packed []byte
}

// Tell satisfies the page writer, whose offsets we do not use.
func (*pageEncoder) Tell() int64 { return 0 }

var pageEncoders = sync.Pool{New: func() any {
	e := new(pageEncoder)
	// Only an unknown codec fails, and the pages come compressed already.
	e.pages, _ = file.NewPageWriter(e, compress.Codecs.Uncompressed, 0, nil, 0, 0,
		memory.DefaultAllocator, false, nil, nil)
	return e
}}

// writeChunk writes rows lo to hi as pages and returns their size before
// compression. Errors are left for w to remember.
func writeChunk(w io.Writer, c Column, lo, hi int) (raw int64) {
	e := pageEncoders.Get().(*pageEncoder)
	e.Writer = w
	codec := codecOf(c)
	for ; lo < hi; lo += pageRows {
		rows := min(pageRows, hi-lo)
		data := e.encode(c, lo, lo+rows)
		size := len(data)
		if codec == compress.Codecs.Snappy {
			data = e.compress(data)
		}
		page := file.NewDataPageV1(memory.NewBufferBytes(data), int32(rows), encodingOf(c),
			parquet.Encodings.RLE, parquet.Encodings.RLE, int32(size))
		written, _ := e.pages.WriteDataPage(page)
		raw += written + int64(size-len(data))
	}
	e.Writer = nil
	pageEncoders.Put(e)
	return raw
}

func (e *pageEncoder) compress(data []byte) []byte {
	e.packed = slices.Grow(e.packed[:0], s2.MaxEncodedLen(len(data)))
	return s2.EncodeSnappy(e.packed, data)
}

// encode returns the body of a page, valid until the next call.
func (e *pageEncoder) encode(c Column, lo, hi int) []byte {
	if values, ok := c.Values.([]float64); ok && c.Null == nil {
		return arrow.Float64Traits.CastToBytes(values[lo:hi])
	}
	out := e.encoded[:0]
	if c.Null != nil {
		out = appendLevels(out, c.Null[lo:hi])
	}
	switch values := c.Values.(type) {
	case Constant:
		out = appendConstant(out, values.Value, hi-lo)
	case []int32:
		out = appendDeltas(out, present(values, c.Null, lo, hi))
	case []int64:
		out = append(out, arrow.Int64Traits.CastToBytes(present(values, c.Null, lo, hi))...)
	case []float64:
		out = append(out, arrow.Float64Traits.CastToBytes(present(values, c.Null, lo, hi))...)
	case []bool:
		out = appendBits(out, present(values, c.Null, lo, hi), true)
	case []string:
		for _, s := range present(values, c.Null, lo, hi) {
			out = append(binary.LittleEndian.AppendUint32(out, uint32(len(s))), s...)
		}
	}
	e.encoded = out
	return out
}

// present lists the values of rows lo to hi that are not null.
func present[T any](values []T, null []bool, lo, hi int) []T {
	if null == nil {
		return values[lo:hi]
	}
	var kept []T
	for i := lo; i < hi; i++ {
		if !null[i] {
			kept = append(kept, values[i])
		}
	}
	return kept
}

// appendLevels writes Parquet's definition levels as one bit-packed run.
func appendLevels(out []byte, null []bool) []byte {
	run := binary.AppendUvarint(nil, uint64(len(null)+7)/8<<1|1)
	run = appendBits(run, null, false)
	return append(binary.LittleEndian.AppendUint32(out, uint32(len(run))), run...)
}

// appendBits writes a bit for each flag, lowest first, set where it equals on.
func appendBits(out []byte, flags []bool, on bool) []byte {
	for group := range slices.Chunk(flags, 8) {
		var packed byte
		for i, flag := range group {
			var bit byte
			if flag == on {
				bit = 1
			}
			packed |= bit << i
		}
		out = append(out, packed)
	}
	return out
}

// repetitive reports whether samples from along the column shrink to a half.
func repetitive(values []float64) bool {
	const samples, sampleRows = 4, 256
	e := pageEncoders.Get().(*pageEncoder)
	defer pageEncoders.Put(e)
	var before, after int
	for i := range samples {
		sample := values[(2*i+1)*len(values)/(2*samples):]
		data := arrow.Float64Traits.CastToBytes(sample[:min(sampleRows, len(sample))])
		before, after = before+len(data), after+len(e.compress(data))
	}
	return 2*after < before
}
