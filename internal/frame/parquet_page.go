package frame

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"

	"github.com/apache/arrow/go/v15/arrow/memory"
	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/compress"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/schema"
	"github.com/klauspost/compress/s2"
	"github.com/pierrec/lz4/v4"
)

// Numbers from parquet.thrift: the fields of PageHeader that we use, those of
// the three headers nested in it, and two values that the library does not name.
const (
	fieldRawSize, fieldSize, fieldCRC       = 2, 3, 4
	fieldData, fieldDictionary, fieldDataV2 = 5, 7, 8
	fieldCount, fieldEncoding, fieldLevels  = 1, 2, 3
	fieldNullsV2, fieldEncodingV2           = 2, 4
	fieldLevelsSizeV2, fieldIsCompressedV2  = 5, 7
	codecLZ4Raw, encodingByteStreamSplit    = 7, 9
)

// pageReader feeds the library's value decoders. It replaces the library's page
// reader, which is as fast, but allocates what a header claims, ignores page
// checksums and cannot read LZ4 or the BYTE_STREAM_SPLIT that DuckDB may write.
type pageReader struct {
	file.PageReader // for the methods that a column reader never calls

	rest  []byte // of the chunk
	codec compress.Compression
	leaf  *schema.Column
	limit int // on the size of a page
	page  file.Page
	err   error
}

func (r *pageReader) Page() file.Page { return r.page }
func (r *pageReader) Err() error      { return r.err }

func (r *pageReader) Next() bool {
	for r.page = nil; r.page == nil && r.err == nil && len(r.rest) > 0; {
		r.page, r.err = r.next()
	}
	return r.err == nil && r.page != nil
}

// next returns nil for a kind of page that holds no values.
func (r *pageReader) next() (file.Page, error) {
	protocol, unread := compactProtocol(r.rest)
	header, err := readHeader(protocol, 1)
	if err != nil {
		return nil, err
	}
	size, rawSize := int(header.number[fieldSize]), int(header.number[fieldRawSize])
	if size < 0 || size > unread.Len() || rawSize < 0 || rawSize > r.limit {
		return nil, errors.New("a page has an impossible size")
	}
	body := unread.Next(size)[:size:size]
	r.rest = unread.Bytes()
	if crc, ok := header.number[fieldCRC]; ok && uint32(crc) != crc32.ChecksumIEEE(body) {
		return nil, errors.New("a page's checksum does not match")
	}
	if h := header.nested[fieldDataV2]; h != nil {
		return r.dataPageV2(h, body, rawSize)
	}
	if body, err = r.inflate(body, rawSize); err != nil {
		return nil, err
	}
	if h := header.nested[fieldData]; h != nil {
		return r.dataPage(h, body)
	}
	if h := header.nested[fieldDictionary]; h != nil {
		if int(h[fieldCount]) > len(body) {
			return nil, errors.New("a dictionary has an impossible size")
		}
		return file.NewDictionaryPage(memory.NewBufferBytes(body), h[fieldCount], parquet.Encoding(h[fieldEncoding])), nil
	}
	return nil, nil
}

func (r *pageReader) dataPage(h numbers, body []byte) (file.Page, error) {
	values := body
	if r.leaf.MaxDefinitionLevel() > 0 {
		values = body[4+int(binary.LittleEndian.Uint32(body)):]
	}
	encoding := parquet.Encoding(h[fieldEncoding])
	if encoding == encodingByteStreamSplit {
		encoding, body = parquet.Encodings.Plain, slices.Concat(body[:len(body)-len(values)], r.interleave(values))
	}
	page := file.NewDataPageV1(memory.NewBufferBytes(body), h[fieldCount], encoding,
		parquet.Encoding(h[fieldLevels]), parquet.Encodings.RLE, int32(len(body)))
	return page, r.checkValues(encoding, values, h[fieldCount])
}

// dataPageV2 reads the kind of page whose levels are not compressed.
func (r *pageReader) dataPageV2(h numbers, body []byte, rawSize int) (file.Page, error) {
	levels, values := body[:h[fieldLevelsSizeV2]], body[h[fieldLevelsSizeV2]:]
	if compressed, stated := h[fieldIsCompressedV2]; len(values) > 0 && (compressed == 1 || !stated) {
		var err error
		if values, err = r.inflate(values, rawSize-len(levels)); err != nil {
			return nil, err
		}
	}
	encoding := parquet.Encoding(h[fieldEncodingV2])
	if encoding == encodingByteStreamSplit {
		encoding, values = parquet.Encodings.Plain, r.interleave(values)
	}
	page := file.NewDataPageV2(memory.NewBufferBytes(slices.Concat(levels, values)), h[fieldCount],
		h[fieldNullsV2], h[fieldCount], encoding, int32(len(levels)), 0, int32(rawSize), false)
	return page, r.checkValues(encoding, values, h[fieldCount])
}

// interleave undoes BYTE_STREAM_SPLIT, which the library cannot read: it has the
// first bytes of all values, then the second bytes, and so on.
func (r *pageReader) interleave(streams []byte) []byte {
	width := r.leaf.PhysicalType().ByteSize()
	if r.leaf.PhysicalType() == parquet.Types.FixedLenByteArray {
		width = r.leaf.TypeLength()
	}
	count, plain := len(streams)/width, make([]byte, len(streams))
	for i := range count * width {
		plain[i] = streams[i%width*count+i/width]
	}
	return plain
}

// checkValues refuses what the library's decoders cannot read, or would read
// only after allocating from a count.
func (r *pageReader) checkValues(encoding parquet.Encoding, values []byte, count int32) error {
	if count < 0 || int(count) > r.limit {
		return errors.New("a page has an impossible count")
	}
	switch encoding {
	case parquet.Encodings.DeltaByteArray:
		return unsupported("it has the DELTA_BYTE_ARRAY encoding, which cannot be read: " +
			"write it again with the default encoding")
	case parquet.Encodings.DeltaBinaryPacked, parquet.Encodings.DeltaLengthByteArray:
		header := bytes.NewReader(values)
		block, _ := binary.ReadUvarint(header)
		miniblocks, _ := binary.ReadUvarint(header)
		total, _ := binary.ReadUvarint(header)
		if block > 1<<16 || miniblocks == 0 || miniblocks > block || total > uint64(count) {
			return errors.New("a page has an impossible count")
		}
	}
	return nil
}

func (r *pageReader) inflate(body []byte, size int) (raw []byte, err error) {
	switch r.codec {
	case compress.Codecs.Uncompressed:
		raw = body
	case compress.Codecs.Snappy:
		if stated, _ := s2.DecodedLen(body); stated == size {
			raw, err = s2.Decode(nil, body)
		}
	case codecLZ4Raw:
		var n int
		raw = make([]byte, size)
		n, err = lz4.UncompressBlock(body, raw)
		raw = raw[:n]
	default:
		codec, unknown := compress.GetCodec(r.codec)
		if unknown != nil {
			return nil, unsupported(fmt.Sprintf(
				"it is compressed with %v, which cannot be read: write it again with snappy or zstd", r.codec))
		}
		stream := codec.NewReader(bytes.NewBuffer(body))
		defer stream.Close()
		raw, err = io.ReadAll(io.LimitReader(stream, int64(size)+1))
	}
	if err == nil && len(raw) != size {
		err = errors.New("a page is not of the size that its header gives")
	}
	return raw[:len(raw):len(raw)], err
}
