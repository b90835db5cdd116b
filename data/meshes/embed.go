// Package meshes holds the examples' meshes, for a binary with no checkout.
package meshes

import "embed"

// Files has each mesh that an example names, with the geometry it was made from.
//
//go:embed l-bracket.msh l-bracket.geo wall-bracket.stl wall-bracket.geo
var Files embed.FS
