package engine

import (
	"io"
	"sync"

	"github.com/zeebo/xxh3"

	"fvsa/formats/table"
	"fvsa/pipeline/internal/rundir"
	"fvsa/stages/assemble"
)

type codec = table.Codec

// The tables of an iteration. Each is also named in rundir.IterationTables.
var (
	topologies    = define(rundir.Topology, (*codec).EncodeTopology, plain((*codec).DecodeTopology), feedTopology)
	stiffnesses   = define(rundir.Stiffness, (*codec).EncodeStiffness, onPattern((*codec).DecodeStiffness), feedMatrix)
	displacements = define(rundir.Displacement, (*codec).EncodeDisplacement, plain((*codec).DecodeDisplacement), feedCases)
	references    = define(rundir.Reference, (*codec).EncodeReference, plain((*codec).DecodeReference), feedReference)
	inverses      = define(rundir.Inverse, (*codec).EncodeInverse, onPattern((*codec).DecodeInverse), feedMatrix)
	sensitivities = define(rundir.Sensitivity, (*codec).EncodeSensitivity, plain((*codec).DecodeSensitivity), feedAlpha)
	filtereds     = define(rundir.Filtered, (*codec).EncodeFiltered, plain((*codec).DecodeFiltered), feedFiltered)
	steps         = define(rundir.Step, (*codec).EncodeStep, plain((*codec).DecodeStep), feedStep)

	responseValues = define(rundir.Responses, (*codec).EncodeResponses, plain((*codec).DecodeResponses), feedResponses)
	adjoints       = define(rundir.Adjoint, (*codec).EncodeAdjoint, plain((*codec).DecodeAdjoint), feedCases)

	spectra    = define(rundir.Frequencies, (*codec).EncodeFrequencies, plain((*codec).DecodeFrequencies), feedSpectrum)
	modeShapes = define(rundir.Modes, (*codec).EncodeModes, plain((*codec).DecodeModes), feedModes)
)

// definition is how one table, a T in memory, is written and identified.
type definition[T any] struct {
	name   rundir.Table
	encode func(*codec, io.Writer, T, table.Notes) error
	feed   func(*xxh3.Hasher, T)
}

type decoder[T any] func(e *engine, file *table.File, iteration int) (T, error)

// decoders read a file as the table of a given name.
var decoders = map[rundir.Table]decoder[*entry]{}

func define[T any](
	name rundir.Table, encode func(*codec, io.Writer, T, table.Notes) error, decode decoder[T], feed func(*xxh3.Hasher, T),
) *definition[T] {
	d := &definition[T]{name, encode, feed}
	decoders[name] = func(e *engine, file *table.File, iteration int) (*entry, error) {
		value, err := decode(e, file, iteration)
		return d.entry(value), err
	}
	return d
}

func plain[T any](decode func(*codec, *table.File, int) (T, error)) decoder[T] {
	return func(e *engine, file *table.File, n int) (T, error) { return decode(e.codec, file, n) }
}

func onPattern[T any](decode func(*codec, *table.File, *table.Pattern) (T, error)) decoder[T] {
	return func(e *engine, file *table.File, _ int) (T, error) {
		return decode(e.codec, file, assemble.Pattern(e.model()))
	}
}

// entry is a table in memory, of whichever definition.
type entry struct {
	value   any
	encode  func(*codec, io.Writer, table.Notes) error
	digest  func() string
	foreign bool // its file is the user's
}

func (d *definition[T]) entry(value T) *entry {
	return &entry{
		value:  value,
		encode: func(c *codec, w io.Writer, notes table.Notes) error { return d.encode(c, w, value, notes) },
		digest: sync.OnceValue(func() string { return digest(d.feed, value) }),
	}
}

// in is the table in an entry, or the zero value for no entry.
func (d *definition[T]) in(e *entry) (value T) {
	if e != nil {
		value = e.value.(T)
	}
	return value
}
