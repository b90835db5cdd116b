// Package pipeline optimises a problem into a run directory, resumes one, and
// reads one. A panic, even in a callback, comes back as an error.
package pipeline

import (
	"context"

	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/pipeline/internal/engine"
	"fvsa/pipeline/internal/rundir"
)

// Options adjust Run and Resume. The zero value changes nothing and is silent.
// Callbacks are made on the caller's goroutine.
type Options struct {
	// Overrides are settings of the problem file, as "key=value".
	Overrides []string
	// Progress is called after each iteration, whose files may still be on
	// their way to the disk. expected is a guess at the run's total.
	Progress func(step table.Step, expected int)
	// Log receives notes and warnings, a line at a time.
	Log func(line string)
}

// Result is the contents of result.json.
type Result = rundir.Result

// Figures are the peak values and the mass of a design, as part of a Result.
type Figures = rundir.Figures

// Goal is the objective or a limit with the value reached, as part of a Result.
type Goal = rundir.Goal

// ErrInput is found by [errors.Is] in every error that the user can cure by
// changing a file or a setting, also those of the stages and formats packages.
// The command exits with 2 for these.
var ErrInput = fault.ErrInput

// ErrLocked is wrapped by the error for a directory that has another writer.
var ErrLocked = rundir.ErrLocked

// Run optimises the problem in a file. The directory out must be new or empty.
// If ctx ends first, the error wraps its cause and the run can be resumed.
func Run(ctx context.Context, problemPath, out string, options Options) (*Result, error) {
	return catch(func() (*Result, error) { return engine.Run(ctx, problemPath, out, engine.Options(options)) })
}

// Resume takes a run to the same end, byte for byte, as if it had never been
// stopped. It computes again what is missing or damaged. If dir holds no run,
// the error wraps fs.ErrNotExist.
func Resume(ctx context.Context, dir string, options Options) (*Result, error) {
	return catch(func() (*Result, error) { return engine.Resume(ctx, dir, engine.Options(options)) })
}

// catch is fault.Catch for work that has a result.
func catch[T any](work func() (T, error)) (result T, err error) {
	err = fault.Catch(func() (err error) {
		result, err = work()
		return err
	})
	return result, err
}
