package frame

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/apache/arrow/go/v15/parquet"
)

// These decode the values of a Parquet page. The library's decoders drop the
// errors of a page's start, allocate what a count claims, and refuse some sound pages.

// cursor is the unread part of a page. It panics if that is too short.
type cursor []byte

const pageEndsEarly = "a page ends early"

func (c *cursor) take(size int) []byte {
	if size < 0 || size > len(*c) {
		panic(pageEndsEarly)
	}
	taken := (*c)[:size:size]
	*c = (*c)[size:]
	return taken
}

// sized takes as many bytes as the first four say.
func (c *cursor) sized() []byte { return c.take(int(binary.LittleEndian.Uint32(c.take(4)))) }

func (c *cursor) uvarint() uint64 {
	x, size := binary.Uvarint(*c)
	if size <= 0 {
		panic(pageEndsEarly)
	}
	c.take(size)
	return x
}

func (c *cursor) zigzag() int64 {
	x := c.uvarint()
	return int64(x>>1) ^ -int64(x&1)
}

// packedAt is number i of a list that is packed in width bits each, lowest first.
func packedAt(packed []byte, i, width int) (x uint64) {
	for got, bit := 0, i*width; got < width; {
		x |= uint64(packed[bit/8]>>(bit%8)) << got
		got, bit = got+8-bit%8, bit+8-bit%8
	}
	return x & (1<<width - 1)
}

// runs decodes the RLE encoding, in which a run either repeats a number or packs several.
func runs[V any](out []V, c cursor, count, width int, value func(uint64) V) []V {
	if width > 32 {
		panic("a page has an impossible width")
	}
	for count > 0 {
		header := c.uvarint()
		length := int(min(header>>1, uint64(count)))
		if header&1 == 0 {
			repeated := value(packedAt(c.take((width+7)/8), 0, (width+7)/8*8))
			for range length {
				out = append(out, repeated)
			}
		} else {
			length = min(8*length, count)
			packed := c.take((length*width + 7) / 8)
			for i := range length {
				out = append(out, value(packedAt(packed, i, width)))
			}
		}
		count -= length
	}
	return out
}

// deltas decodes DELTA_BINARY_PACKED, and leaves the cursor after it.
func deltas[V int32 | int64](out []V, c *cursor, count int) []V {
	block, miniblocks, total, value := c.uvarint(), c.uvarint(), c.uvarint(), V(c.zigzag())
	if total != uint64(count) || block == 0 || block > 1<<24 || miniblocks == 0 || miniblocks > block {
		panic("a page has an impossible count")
	}
	length := int(block / miniblocks)
	out = append(out, value)
	for left := count - 1; left > 0; {
		least, widths := V(c.zigzag()), c.take(int(miniblocks))
		for ; left > 0 && len(widths) > 0; widths, left = widths[1:], left-length {
			width := int(widths[0])
			if width > 64 {
				panic("a page has an impossible width")
			}
			packed := c.take(length * width / 8)
			for i := range min(left, length) {
				value += least + V(packedAt(packed, i, width)) // may wrap, as the format allows
				out = append(out, value)
			}
		}
	}
	return out
}

// A decoder appends count values of one physical type, for a count above zero.
type decoder[V any] func(out []V, encoding parquet.Encoding, c cursor, count int) ([]V, error)

func unknownEncoding(encoding parquet.Encoding) error {
	return unsupported(fmt.Sprintf("it has encoding number %d, which cannot be read for its type: "+
		"write it again with the default encoding", encoding))
}

// fixedWidth decodes values that each take the same number of bytes.
func fixedWidth[V any](width int, value func([]byte) V) decoder[V] {
	return func(out []V, encoding parquet.Encoding, c cursor, count int) ([]V, error) {
		if encoding != parquet.Encodings.Plain && encoding != encodingByteStreamSplit {
			return nil, unknownEncoding(encoding)
		}
		data := c.take(count * width)
		if encoding == encodingByteStreamSplit {
			data = interleave(data, count)
		}
		for i := range count {
			out = append(out, value(data[i*width:][:width]))
		}
		return out, nil
	}
}

// interleave undoes BYTE_STREAM_SPLIT, which has the first bytes of all values, then the second bytes, and so on.
func interleave(streams []byte, count int) []byte {
	width, plain := len(streams)/count, make([]byte, len(streams))
	for i := range plain {
		plain[i] = streams[i%width*count+i/width]
	}
	return plain
}

func integers[V int32 | int64](plain decoder[V]) decoder[V] {
	return func(out []V, encoding parquet.Encoding, c cursor, count int) ([]V, error) {
		if encoding == parquet.Encodings.DeltaBinaryPacked {
			return deltas(out, &c, count), nil
		}
		return plain(out, encoding, c, count)
	}
}

var (
	decodeInt32s  = integers(fixedWidth(4, func(b []byte) int32 { return int32(binary.LittleEndian.Uint32(b)) }))
	decodeInt64s  = integers(fixedWidth(8, func(b []byte) int64 { return int64(binary.LittleEndian.Uint64(b)) }))
	decodeDoubles = fixedWidth(8, func(b []byte) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(b)) })
	decodeFloats  = fixedWidth(4, func(b []byte) float64 {
		return float64(math.Float32frombits(binary.LittleEndian.Uint32(b)))
	})
)

func decodeBools(out []bool, encoding parquet.Encoding, c cursor, count int) ([]bool, error) {
	switch encoding {
	case parquet.Encodings.RLE:
		return runs(out, c.sized(), count, 1, isSet), nil
	case parquet.Encodings.Plain:
		packed := c.take((count + 7) / 8)
		for i := range count {
			out = append(out, isSet(packedAt(packed, i, 1)))
		}
		return out, nil
	}
	return nil, unknownEncoding(encoding)
}

func isSet(bit uint64) bool {
	if bit > 1 {
		panic("a page has an impossible flag")
	}
	return bit == 1
}

// byteArrays decodes those of the given width, or of any if that is 0. A page may unpack to limit bytes.
func byteArrays(width, limit int) decoder[string] {
	return func(out []string, encoding parquet.Encoding, c cursor, count int) ([]string, error) {
		switch {
		case encoding == parquet.Encodings.DeltaByteArray:
			return prefixed(out, c, count, limit), nil
		case width > 0:
			return fixedWidth(width, func(b []byte) string { return string(b) })(out, encoding, c, count)
		case encoding == parquet.Encodings.DeltaLengthByteArray:
			for _, length := range deltas[int32](nil, &c, count) {
				out = append(out, string(c.take(int(length))))
			}
		case encoding == parquet.Encodings.Plain:
			for range count {
				out = append(out, string(c.sized()))
			}
		default:
			return nil, unknownEncoding(encoding)
		}
		return out, nil
	}
}

// prefixed decodes DELTA_BYTE_ARRAY, in which each value begins with a part of the one before.
func prefixed(out []string, c cursor, count, limit int) []string {
	shared, value := deltas[int32](nil, &c, count), ""
	for i, length := range deltas[int32](nil, &c, count) {
		if limit -= int(shared[i]); shared[i] < 0 || int(shared[i]) > len(value) || limit < 0 {
			panic("a page has an impossible prefix")
		}
		value = value[:shared[i]] + string(c.take(int(length)))
		out = append(out, value)
	}
	return out
}
