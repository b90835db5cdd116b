// Package pqarrow_test times internal/frame against arrow's pqarrow. It is a
// module of its own because pqarrow needs gRPC, which fvsa does not.
package pqarrow_test

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/memory"
	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/compress"
	"github.com/apache/arrow/go/v15/parquet/pqarrow"

	"fvsa/internal/frame"
	"fvsa/pipeline"
)

// stored is a table in the forms from which each side starts.
type stored struct {
	name  string
	data  []byte
	frame frame.Frame
	arrow arrow.Table
}

// BenchmarkAgainstPqarrow writes and reads, in memory, the seven tables of an
// iteration of the MBB beam that has voids.
func BenchmarkAgainstPqarrow(b *testing.B) {
	tables := iteration(b)
	for _, peer := range []struct {
		name    string
		options func(stored) []parquet.WriterProperty
	}{
		{"defaults", func(stored) []parquet.WriterProperty { return nil }},
		{"tuned", tuned},
	} {
		b.Run("write/"+peer.name, func(b *testing.B) {
			var ours, theirs counter
			race(b, tables, func(t stored) error {
				return frame.Write(&ours, frame.Parquet, t.frame)
			}, func(t stored) error {
				properties := parquet.NewWriterProperties(peer.options(t)...)
				return pqarrow.WriteTable(t.arrow, &theirs, 1<<20, properties, pqarrow.DefaultWriterProps())
			})
			b.ReportMetric(float64(ours)/float64(b.N)/1e6, "MB")
			b.ReportMetric(float64(theirs)/float64(ours), "size-pqarrow/ours")
		})
	}
	b.Run("read", func(b *testing.B) {
		race(b, tables, func(t stored) error {
			_, err := decode(t.data)
			return err
		}, func(t stored) error {
			_, err := readTable(b, t.data)
			return err
		})
	})
}

// race gives the two sides every table in turn.
func race(b *testing.B, tables []stored, ours, peer func(stored) error) {
	var took [2]time.Duration
	for b.Loop() {
		for side, work := range []func(stored) error{ours, peer} {
			start := time.Now()
			for _, t := range tables {
				check(b, work(t))
			}
			took[side] += time.Since(start)
		}
	}
	b.ReportMetric(float64(took[0].Nanoseconds())/float64(b.N), "ns/op")
	b.ReportMetric(took[1].Seconds()/took[0].Seconds(), "time-pqarrow/ours")
}

// tuned asks for the encodings and codecs that frame chooses, with no statistics.
func tuned(t stored) []parquet.WriterProperty {
	options := []parquet.WriterProperty{parquet.WithDictionaryDefault(false), parquet.WithStats(false)}
	for _, field := range t.arrow.Schema().Fields() {
		if field.Type.ID() == arrow.INT32 {
			options = append(options, parquet.WithEncodingFor(field.Name, parquet.Encodings.DeltaBinaryPacked))
		}
		if field.Type.ID() != arrow.FLOAT64 || t.name == "stiffness.parquet" {
			options = append(options, parquet.WithCompressionFor(field.Name, compress.Codecs.Snappy))
		}
	}
	return options
}

func iteration(b *testing.B) (tables []stored) {
	out := b.TempDir()
	options := pipeline.Options{Overrides: []string{"update.evolution_rate=0.05", "update.max_iterations=13"}}
	_, err := pipeline.Run(b.Context(), "../../configs/paper/problems/mbb.toml", out, options)
	check(b, err)
	folder := filepath.Join(out, "iter", "0012")
	entries, err := os.ReadDir(folder)
	check(b, err)
	for _, entry := range entries {
		t := stored{name: entry.Name()}
		t.data, err = os.ReadFile(filepath.Join(folder, t.name))
		check(b, err)
		t.arrow, err = readTable(b, t.data)
		check(b, err)
		t.frame, err = decode(t.data)
		check(b, err)
		shareIDs(t.frame)
		tables = append(tables, t)
	}
	return tables
}

// shareIDs gives the columns the types that a run gives them.
func shareIDs(f frame.Frame) {
	for i, c := range f.Columns {
		switch values, isInt32 := c.Values.([]int32); {
		case !isInt32 || len(values) == 1:
		case c.Name == "iteration":
			f.Columns[i].Values = frame.Constant{Value: values[0], Rows: len(values)}
		default:
			f.Columns[i].Values = frame.NewIDs(values)
		}
	}
}

func decode(data []byte) (frame.Frame, error) {
	file, err := frame.Open("table", data)
	if err != nil {
		return frame.Frame{}, err
	}
	return file.Frame()
}

func readTable(b *testing.B, data []byte) (arrow.Table, error) {
	properties := pqarrow.ArrowReadProperties{}
	return pqarrow.ReadTable(b.Context(), bytes.NewReader(data), nil, properties, memory.DefaultAllocator)
}

// counter is an io.Writer that keeps only the size.
type counter int

func (c *counter) Write(p []byte) (int, error) {
	*c += counter(len(p))
	return len(p), nil
}

func check(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}
