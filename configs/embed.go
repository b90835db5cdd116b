// Package configs holds the example problems, for a binary with no checkout.
package configs

import "embed"

// Files has the problem files of this folder.
//
//go:embed mbb.toml cantilever.toml dataset-cantilever.toml tie-beam.toml tie-beam-fine.toml
//go:embed l-bracket.toml bridge.toml cantilever-3d.toml heat-sink.toml wall-bracket.toml
//go:embed stress-bracket.toml motor-beam.toml casting.toml
var Files embed.FS
