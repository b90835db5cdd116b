package sweep

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fvsa/internal/fault"
	"fvsa/pipeline/internal/rundir"
)

// Slurm runs cases as job arrays, on nodes that see this program, the problem
// files and the sweep's directory at the same paths.
type Slurm struct {
	Options      []string `toml:"options"`        // for sbatch
	ArraySize    int      `toml:"array_size"`     // most tasks in an array; 0 for the cluster's limit
	CasesPerTask int      `toml:"cases_per_task"` // 0 for 1

	Note func(message string) `toml:"-"` // is told what is submitted; may be nil
}

// TaskCommand is the hidden command by which this program calls RunTask.
const TaskCommand = "sweep-task"

// taskScript is the same for every sweep: all that varies is an argument, or is
// in the file that an argument names.
const taskScript = "#!/bin/sh\nexec \"$@\"\n"

// arraysQueued keeps the nodes busy while one array ends, without flooding the queue.
const arraysQueued = 2

func (s Slurm) check() error {
	if s.ArraySize < 0 || s.CasesPerTask < 0 {
		return errors.New("[slurm] array_size and cases_per_task cannot be negative")
	}
	for _, option := range s.Options {
		if !strings.HasPrefix(option, "-") || option == "--" {
			return fmt.Errorf(`[slurm] options has %q; write each option with its value, as in "--partition=short"`, option)
		}
		if strings.HasPrefix(option, "--cluster=") || strings.HasPrefix(option, "--clusters=") ||
			strings.HasPrefix(option, "-M") {
			return fmt.Errorf("[slurm] options has %q, which would hide the jobs from this command; "+
				"submit from that cluster", option)
		}
	}
	return nil
}

func (s Slurm) note(format string, args ...any) {
	if s.Note != nil {
		s.Note(fmt.Sprintf(format, args...))
	}
}

func (s Slurm) execute(ctx context.Context, out string, jobs []job, progress func(ended int)) error {
	c, err := newCluster(filepath.Join(out, "slurm"))
	if err != nil {
		return err
	}
	if err = s.feed(ctx, c, jobs, progress); ctx.Err() != nil {
		return cmp.Or(c.cancel(), ctx.Err())
	}
	return err
}

// feed submits the jobs an array at a time, and waits for the last.
func (s Slurm) feed(ctx context.Context, c *cluster, jobs []job, progress func(ended int)) error {
	limit, err := c.arrayLimit(ctx)
	if err != nil {
		return err
	}
	if err := s.awaitEarlier(ctx, c); err != nil {
		return err
	}
	left := slices.DeleteFunc(slices.Clone(jobs), job.done)
	perTask := cmp.Or(s.CasesPerTask, 1)
	tasks := slices.Collect(slices.Chunk(left, perTask))
	arrays := slices.Collect(slices.Chunk(tasks, min(limit, cmp.Or(s.ArraySize, limit))))
	for unsent := len(left); ; {
		queued, err := c.queue(ctx)
		if err != nil {
			return err
		}
		progress(max(0, len(jobs)-unsent-queued.tasks*perTask))
		if len(arrays) == 0 && queued.arrays == 0 {
			return nil
		}
		if len(arrays) > 0 && queued.arrays < arraysQueued {
			err := s.submit(ctx, c, arrays[0])
			if err == nil {
				unsent, arrays = max(0, unsent-len(arrays[0])*perTask), arrays[1:]
				continue
			}
			// A limit on queued jobs lifts as ours end.
			if queued.arrays == 0 {
				return fmt.Errorf("%w; check options and array_size under [slurm]", err)
			}
		}
		if err := c.pause(ctx); err != nil {
			return err
		}
	}
}

// awaitEarlier lets the tasks of a sweep command that was killed run out.
func (s Slurm) awaitEarlier(ctx context.Context, c *cluster) error {
	queued, err := c.queue(ctx)
	if queued.tasks > 0 {
		s.note("waiting for %d tasks that an earlier command submitted, named %s", queued.tasks, c.jobName)
	}
	for err == nil && queued.tasks > 0 {
		if err = c.pause(ctx); err == nil {
			queued, err = c.queue(ctx)
		}
	}
	return err
}

func (s Slurm) submit(ctx context.Context, c *cluster, tasks [][]job) error {
	program, err := os.Executable()
	if err != nil {
		return err
	}
	data, err := json.Marshal(tasks)
	if err != nil {
		return err
	}
	// Named by content, so that a file is never changed under a waiting task.
	list, script := filepath.Join(c.folder, digest(data)+".json"), filepath.Join(c.folder, "task.sh")
	if err := cmp.Or(rundir.WriteBytes(list, data), rundir.WriteBytes(script, []byte(taskScript))); err != nil {
		return err
	}
	id, err := c.submit(ctx, len(tasks), s.Options, script, program, TaskCommand, list)
	if err == nil {
		s.note("submitted job %s, an array of %d, named %s", id, len(tasks), c.jobName)
	}
	return err
}

// RunTask runs the cases of one task of an array, given the array's file.
// A task that is requeued resumes them.
func RunTask(ctx context.Context, list string, task int) error {
	data, err := os.ReadFile(list)
	if err != nil {
		return err
	}
	var tasks [][]job
	if err := json.Unmarshal(data, &tasks); err != nil || task < 0 || task >= len(tasks) {
		return fault.Input("%s has no task %d; run 'fvsa sweep' again", list, task)
	}
	for _, j := range tasks[task] {
		if err := j.run(ctx); err != nil {
			return err
		}
	}
	return nil
}
