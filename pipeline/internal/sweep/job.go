package sweep

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/zeebo/xxh3"

	"fvsa/formats/problem"
	"fvsa/internal/fault"
	"fvsa/pipeline"
	"fvsa/pipeline/internal/memory"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/settings"
)

// job is all that a process on any machine needs to run a case.
type job struct {
	Dir       string
	Problem   source
	Overrides []string
}

// source is a problem file as it was when the sweep was planned.
type source struct {
	Path   string
	Digest string
	text   []byte   // nil for a deck
	legacy []string // overrides that bring back the first release's defaults
}

func readSource(path string) (source, error) {
	text, err := memory.ReadFile(path)
	if err != nil {
		return source{}, fault.Input("%w; a sweep file's paths start from its own folder", err)
	}
	content := text
	if p, err := settings.ParseLegacy(path, text, nil); err == nil {
		content = settings.Canonical(p) // comments and layout may change, and later releases add keys
		// That form is the same for the paper's rule as for none, which now means another.
		if problem.Stated(text, nil)("update.rule") {
			content = append(content, "rule"...)
		}
	}
	if isDeck(path) {
		text = nil
	}
	legacy, _ := settings.LegacyOverrides(path, text) // a file that does not parse fails its cases
	return source{path, digest(content), text, legacy}, nil
}

func isDeck(path string) bool { return strings.EqualFold(filepath.Ext(path), ".inp") }

func digest(data []byte) string { return fmt.Sprintf("%016x", xxh3.Hash(data)) }

// check parses the problem with the overrides, without reading other files.
func (j job) check() error {
	if isDeck(j.Problem.Path) {
		_, err := problem.Parse(j.Problem.Path, nil, append([]string{"mesh.file=deck.inp"}, j.Overrides...))
		return err
	}
	_, err := problem.Parse(j.Problem.Path, j.Problem.text, j.Overrides)
	return err
}

func started(dir string) bool { return rundir.Exists(filepath.Join(dir, rundir.ProblemFile)) }

func resultOf(dir string) (*rundir.Result, error) { return (&rundir.Dir{Path: dir}).Result() }

func (j job) done() bool {
	_, err := resultOf(j.Dir)
	return err == nil
}

// ended reports whether the case is done or has failed.
func (j job) ended() bool { return j.done() || rundir.Exists(errorFile(j.Dir)) }

// errorFile lies beside the run directory, which a refused case never gets.
func errorFile(dir string) string { return dir + ".error" }

// run starts or resumes a case, and records its failure. It returns an error
// only if the sweep cannot go on.
func (j job) run(ctx context.Context) error {
	if j.done() || ctx.Err() != nil {
		return ctx.Err()
	}
	if err := os.Remove(errorFile(j.Dir)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	err := fault.Catch(func() error { return j.optimise(ctx) })
	if err == nil || ctx.Err() != nil || errors.Is(err, rundir.ErrLocked) {
		return ctx.Err()
	}
	return rundir.WriteBytes(errorFile(j.Dir), []byte(err.Error()+"\n"))
}

func (j job) optimise(ctx context.Context) error {
	if started(j.Dir) {
		_, err := pipeline.Resume(ctx, j.Dir, pipeline.Options{})
		return err
	}
	now, err := readSource(j.Problem.Path)
	if err != nil {
		return err
	}
	if now.Digest != j.Problem.Digest {
		return fault.Input("%s changed while the sweep ran; undo the change, and run the sweep again", j.Problem.Path)
	}
	_, err = pipeline.Run(ctx, j.Problem.Path, j.Dir, pipeline.Options{Overrides: j.Overrides})
	return err
}
