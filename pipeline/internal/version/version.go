// Package version says which fvsa this is.
package version

import (
	"cmp"
	"runtime/debug"
)

// release is set by the linker in the Makefile's builds.
var release string

// String is the release or, failing that, the version of the module, which may
// be a dependency of another program. It is never empty.
func String() string {
	var module string
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append([]*debug.Module{&info.Main}, info.Deps...) {
			if m.Path == "fvsa" {
				module = m.Version
			}
		}
	}
	return cmp.Or(release, module, "(devel)")
}
