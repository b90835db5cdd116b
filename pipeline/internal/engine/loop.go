package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"fvsa/formats/table"
	"fvsa/pipeline/internal/rundir"
	"fvsa/stages/update"
)

// Options are the choices and callbacks of Run and Resume.
type Options struct {
	Overrides []string
	// Progress is told of each iteration, and how many the run may have in all.
	Progress func(step table.Step, expected int)
	Log      func(line string)
}

// loop takes a run through its iterations, writing behind the computation.
type loop struct {
	*engine
	progress func(table.Step, int)
	writer   *writer

	// What an earlier process left: the last iteration with any table, and the
	// last with a step. Both are none in a new run.
	lastBegun, lastEnded int
	changed              bool // a table has been written, so any old result is gone
	historyWritten       time.Time
}

// iterate takes iteration n through the stages. Its result is empty unless the
// run stops there.
func (l *loop) iterate(ctx context.Context, n int) (stop update.Stop, err error) {
	for _, stage := range Stages {
		if err := cmp.Or(l.writer.err(), ctx.Err()); err != nil {
			return "", err
		}
		if needed, err := l.needs(stage, n); err != nil {
			return "", err
		} else if !needed {
			continue
		}
		c, err := l.compute(stage, n)
		if err == nil && c.stop != "" {
			err = l.dropAfter(n)
		}
		if err != nil {
			return "", err
		}
		for _, made := range c.made {
			l.save(made)
		}
		stop = c.stop
	}
	return stop, nil
}

// run iterates from the end of the history until the update stops.
func (l *loop) run(ctx context.Context) (*rundir.Result, error) {
	l.writer = newWriter()
	defer l.writer.close()
	for n := len(l.history); ; n++ {
		stop, err := l.iterate(ctx, n)
		if err != nil {
			return nil, l.halt(err)
		}
		l.advance(n)
		if stop != "" {
			if err := l.writer.flush(); err != nil {
				return nil, l.halt(err)
			}
			result, err := l.finish(stop, writeIfChanged)
			if err != nil {
				return nil, l.resumable(err)
			}
			return result, nil
		}
	}
}

// historyInterval spares fast runs from writing all their rows at every iteration.
const historyInterval = time.Second

// advance adds iteration n to the history and tells the user.
func (l *loop) advance(n int) {
	step := steps.in(l.tables[rundir.Step.At(n)])
	l.history = append(l.history, step)
	l.forget(n)
	if !l.changed {
		return
	}
	if time.Since(l.historyWritten) >= historyInterval {
		l.saveHistory()
	}
	l.warnIfBroken(step)
	if l.progress != nil {
		l.progress(step, l.plan(n+1).Expected)
	}
}

// save takes a table into memory and queues its file. A user's table stays as
// it is, and so does one of ours that already holds these values.
func (l *loop) save(made product) {
	f := made.file
	if old := l.tables[f]; old != nil && (old.foreign || old.digest() == made.digest()) {
		return
	}
	l.tables[f] = made.entry
	if !l.changed {
		l.changed = true
		l.writer.add(l.dir.RemoveResult)
		l.saveHistory()
	}
	if l.keeps(f) {
		path, write := l.dir.PathOf(f), made.writer(l.codec)
		l.writer.add(func() error { return rundir.WriteUnsynced(path, write) })
	}
}

func (l *loop) saveHistory() {
	rows := l.history // later rows are appended, which leaves these alone
	l.writer.add(func() error {
		// The steps hold the same rows, so a reader that keeps the file open
		// on Windows need not stop the run.
		_ = l.writeHistory(rows)
		return nil
	})
	if len(rows) > 0 {
		l.historyWritten = time.Now()
	}
}

// halt leaves the directory as complete as it can, and says how to go on.
func (l *loop) halt(cause error) error {
	if l.changed {
		l.saveHistory()
	}
	if err := l.writer.flush(); err != nil {
		return l.resumable(err)
	}
	if errors.Is(cause, context.Canceled) {
		return l.resumable(interruption{len(l.history)})
	}
	return cause
}

func (l *loop) resumable(err error) error {
	return fmt.Errorf("%w\nTo go on from there: fvsa resume %s", err, rundir.Quote(l.dir.Path))
}

// interruption is context.Canceled in the user's terms.
type interruption struct{ iteration int }

func (i interruption) Error() string { return fmt.Sprintf("interrupted in iteration %d", i.iteration) }
func (interruption) Unwrap() error   { return context.Canceled }
