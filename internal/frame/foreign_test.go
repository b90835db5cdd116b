package frame

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/compress"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/schema"

	"fvsa/internal/fault"
)

var foreignValues = []int64{5, 3, 3, 9, 5, 3, 1 << 40, 3}

// writeForeign uses the library's own writer, for a nullable column "x" whose
// second row is null.
func writeForeign(w io.Writer, options ...parquet.WriterProperty) error {
	fields := schema.FieldList{schema.NewInt64Node("x", parquet.Repetitions.Optional, -1)}
	root := schema.MustGroup(schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1))
	writer := file.NewParquetWriter(w, root, file.WithWriterProps(parquet.NewWriterProperties(options...)))
	column, err := writer.AppendRowGroup().NextColumn()
	if err != nil {
		return err
	}
	_, err = column.(*file.Int64ColumnChunkWriter).WriteBatch(foreignValues, []int16{1, 0, 1, 1, 1, 1, 1, 1, 1}, nil)
	return errors.Join(err, writer.Close())
}

func foreignFiles(t testing.TB) (files [][]byte) {
	plain := parquet.WithDictionaryDefault(false)
	for _, options := range [][]parquet.WriterProperty{
		{plain},
		{parquet.WithCompression(compress.Codecs.Snappy)},
		{parquet.WithCompression(compress.Codecs.Gzip), parquet.WithDataPageVersion(parquet.DataPageV2)},
		{parquet.WithCompression(compress.Codecs.Zstd), plain, parquet.WithEncoding(parquet.Encodings.DeltaBinaryPacked)},
	} {
		var data bytes.Buffer
		if err := writeForeign(&data, options...); err != nil {
			t.Fatal(err)
		}
		files = append(files, data.Bytes())
	}
	return files
}

// unprotectedFiles have no seal to stop corruption from reaching the decoders.
func unprotectedFiles(t testing.TB) [][]byte {
	files := foreignFiles(t)
	for _, format := range formats {
		files = append(files, bytes.ReplaceAll(encode(t, format, sample()), []byte("-seal"), []byte("-----")))
	}
	return files
}

func TestForeignFiles(t *testing.T) {
	want := slices.Insert(cells(Column{Values: foreignValues}), 1, nil)
	for i, data := range foreignFiles(t) {
		if f, err := decode(data); err != nil || !slices.Equal(cells(f.Columns[0]), want) {
			t.Errorf("file %d: got %v, %v", i, f, err)
		}
	}
}

// The library's file writer is not used because of this. If it changes, it could be.
func TestTheLibrarysWriterClosesItsSink(t *testing.T) {
	disk := &fullDisk{room: 1 << 20}
	if err := writeForeign(disk); err != nil || !disk.closed {
		t.Errorf("got %v, closed %v", err, disk.closed)
	}
}

func TestAnUnreadableCodecIsNamedWithTheCure(t *testing.T) {
	f, err := Open("file", foreignFiles(t)[0])
	if err != nil {
		t.Fatal(err)
	}
	const hadoopLZ4 = 5
	f.source.(*parquetSource).meta.RowGroups[0].Columns[0].MetaData.Codec = hadoopLZ4
	_, err = f.Column("x")
	if errors.Is(err, ErrDamaged) || !fault.IsInput(err) ||
		!strings.Contains(err.Error(), "LZ4, which cannot be read: write it again") {
		t.Errorf("got %v", err)
	}
}

func TestAColumnShorterThanTheFooterSaysIsDamage(t *testing.T) {
	f, err := Open("file", foreignFiles(t)[0])
	if err != nil {
		t.Fatal(err)
	}
	f.Rows++
	if _, err := f.Column("x"); !errors.Is(err, ErrDamaged) {
		t.Errorf("got %v", err)
	}
}

// checkHarmless demands an input error or a table, and bounded memory.
func checkHarmless(t *testing.T, data []byte) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := decode(data)
	runtime.ReadMemStats(&after)
	if err != nil && !fault.IsInput(err) {
		t.Fatalf("not an input error: %v", err)
	}
	if used := after.TotalAlloc - before.TotalAlloc; used > 8*uint64(maxExpansion(data)) {
		t.Fatalf("%d bytes took %d of memory: %v", len(data), used, err)
	}
}

// A large count is put at every offset, in the spelling of each format.
func TestNoCountDecidesAnAllocation(t *testing.T) {
	if testing.Short() {
		t.Skip("long")
	}
	for _, sound := range unprotectedFiles(t) {
		counts := []string{"\xfe\xff\xff\xff\x07", "\xfc\xff\xff\xff\x2f"} // a Thrift number, and a list
		if Sniff(sound) == Arrow {
			counts = []string{"\xf0\xff\xff\x7f", "\x00\x00\xf0\x00"}
		}
		for at := range sound {
			for _, count := range counts {
				data := bytes.Clone(sound)
				copy(data[at:], count)
				checkHarmless(t, data)
			}
		}
	}
}

// pyarrowFiles has one for each encoding.
func pyarrowFiles(t testing.TB) (files [][]byte) {
	paths, _ := filepath.Glob("testdata/*.*")
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err == nil {
			_, err = decode(data)
		}
		if err != nil {
			t.Fatal(path, err)
		}
		files = append(files, data)
	}
	return files
}

// A decoder must find the fault itself, and not by running off the end of a slice.
func TestAFlippedBitInAnyPageGivesAPlainErrorOrValues(t *testing.T) {
	if testing.Short() {
		t.Skip("long")
	}
	refusals := 0
	for _, data := range pyarrowFiles(t) {
		footer, err := footerOf(data, parquetMagic)
		for bit := 0; err == nil && bit < 8*(len(data)-len(footer)-8); bit++ {
			data[bit/8] ^= 1 << (bit % 8)
			if _, err := decode(data); err != nil {
				if refusals++; !fault.IsInput(err) || strings.Contains(err.Error(), "runtime error") {
					t.Errorf("bit %d of %d bytes: %v", bit, len(data), err)
				}
			}
			data[bit/8] ^= 1 << (bit % 8)
		}
	}
	if refusals == 0 {
		t.Error("no flip was noticed")
	}
}

func FuzzOpen(f *testing.F) {
	for _, data := range append(unprotectedFiles(f), pyarrowFiles(f)...) {
		f.Add(data)
	}
	f.Fuzz(checkHarmless)
}
