package frame

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/compress"
	"github.com/klauspost/compress/s2"
	"github.com/pierrec/lz4/v4"
)

// Numbers from parquet.thrift: the fields of PageHeader that we use, those of
// the three headers nested in it, and two values that the library does not name.
const (
	fieldRawSize, fieldSize, fieldCRC       = 2, 3, 4
	fieldData, fieldDictionary, fieldDataV2 = 5, 7, 8
	fieldCount, fieldEncoding, fieldLevels  = 1, 2, 3
	fieldEncodingV2, fieldIsCompressedV2    = 4, 7
	fieldDefinitionsV2, fieldRepetitionsV2  = 5, 6
	codecLZ4Raw, encodingByteStreamSplit    = 7, 9
)

// page is a part of a column chunk, decompressed.
type page struct {
	isDictionary bool
	count        int // of rows, or of a dictionary's entries
	encoding     parquet.Encoding
	defined      cursor // in a nullable column, runs of bits that are set for the rows with a value
	values       cursor
}

// pageReader replaces the library's, which is as fast, but allocates what a
// header claims, ignores page checksums and cannot read LZ4.
type pageReader struct {
	rest     []byte // of the chunk
	codec    compress.Compression
	nullable bool
	limit    int // on the size of a page
}

// next returns a page of no rows for a kind that holds no values.
func (r *pageReader) next() (page, error) {
	if len(r.rest) == 0 {
		return page{}, errors.New("its pages end early")
	}
	protocol, unread := compactProtocol(r.rest)
	header, err := readHeader(protocol, 1)
	if err != nil {
		return page{}, err
	}
	size, rawSize := int(header.number[fieldSize]), int(header.number[fieldRawSize])
	if size < 0 || size > unread.Len() || rawSize < 0 || rawSize > r.limit {
		return page{}, errors.New("a page has an impossible size")
	}
	body := unread.Next(size)[:size:size]
	r.rest = unread.Bytes()
	if crc, ok := header.number[fieldCRC]; ok && uint32(crc) != crc32.ChecksumIEEE(body) {
		return page{}, errors.New("a page's checksum does not match")
	}
	if h := header.nested[fieldDataV2]; h != nil {
		return r.dataPageV2(h, body, rawSize)
	}
	if body, err = r.inflate(body, rawSize); err != nil {
		return page{}, err
	}
	if h := header.nested[fieldData]; h != nil {
		return r.dataPage(h, body)
	}
	if h := header.nested[fieldDictionary]; h != nil {
		return page{isDictionary: true, count: int(h[fieldCount]), encoding: parquet.Encodings.Plain, values: body}, nil
	}
	return page{}, nil
}

func (r *pageReader) dataPage(h numbers, body cursor) (page, error) {
	p := page{count: int(h[fieldCount]), encoding: parquet.Encoding(h[fieldEncoding]), values: body}
	if !r.nullable || p.count == 0 {
		return p, nil
	}
	if levels := parquet.Encoding(h[fieldLevels]); levels != parquet.Encodings.RLE {
		return p, unknownEncoding(levels)
	}
	p.defined = p.values.sized()
	return p, nil
}

// dataPageV2 reads the kind of page whose levels are not compressed.
func (r *pageReader) dataPageV2(h numbers, body cursor, rawSize int) (p page, err error) {
	p = page{count: int(h[fieldCount]), encoding: parquet.Encoding(h[fieldEncodingV2]), values: body}
	p.values.take(int(h[fieldRepetitionsV2])) // some writers give them even to a flat column
	p.defined = p.values.take(int(h[fieldDefinitionsV2]))
	rawSize -= len(body) - len(p.values)
	if compressed, stated := h[fieldIsCompressedV2]; len(p.values) > 0 && (compressed == 1 || !stated) {
		p.values, err = r.inflate(p.values, rawSize)
	}
	return p, err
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
