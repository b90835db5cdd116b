package engine

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
)

// Make 3.81, which macOS ships, compares times in whole seconds. So it misses a
// file that changed within the second in which a table was made from it.

var coarseVersion = regexp.MustCompile(`^GNU Make 3\.(80|81)`)

// seesWholeSeconds asks Make for its version.
func (d Drive) seesWholeSeconds(ctx context.Context) bool {
	version, _ := exec.CommandContext(ctx, d.Make[0], "--version").Output() // a lasting failure shows later
	return coarseVersion.Match(version)
}

// barelyOlder reports whether the first file is the older, but of the same second.
func barelyOlder(first, second string) bool {
	a, errA := os.Stat(first)
	b, errB := os.Stat(second)
	return errA == nil && errB == nil && a.ModTime().Before(b.ModTime()) && a.ModTime().Unix() == b.ModTime().Unix()
}

// overlooked lists the targets of iteration n that are out of date by less than Make can see.
func (d *driver) overlooked(n int) (targets []string) {
	mesh, _ := filepath.Glob(d.dir.Join("mesh/*." + d.problem.Output.Format)) // the rules refuse a path with a pattern
	for _, stage := range Stages {
		command, _ := commandOf(stage)
		sources := slices.DeleteFunc(slices.Concat(mesh, strings.Fields(command)), func(path string) bool {
			info, err := os.Stat(path)
			return err != nil || info.IsDir() || path == os.Getenv("fvsa_program")
		})
		for _, input := range stage.Inputs {
			sources = append(sources, d.dir.PathOf(input.table.At(input.at(d.engine, n))))
		}
		target := d.dir.PathOf(stage.Target().At(n))
		if slices.ContainsFunc(sources, func(source string) bool { return barelyOlder(target, source) }) {
			targets = append(targets, string(stage.Target()))
		}
	}
	return targets
}

// awaitNextSecond lets Make tell whatever is written from now on from all that was before.
func awaitNextSecond() {
	const clockLag = 20 * time.Millisecond // files take their times from a coarser clock
	time.Sleep(time.Until(time.Now().Truncate(time.Second).Add(time.Second + clockLag)))
}
