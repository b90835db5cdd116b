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
	"time"

	"fvsa/internal/fault"
	"fvsa/pipeline/internal/rundir"
)

// Slurm runs cases as job arrays, on nodes that see this program, the problem
// files and the sweep's directory at the same paths.
type Slurm struct {
	Options      []string `toml:"options"`        // for sbatch
	ArraySize    int      `toml:"array_size"`     // most tasks in an array; 0 for the cluster's limit
	CasesPerTask int      `toml:"cases_per_task"` // 0 for 1

	Note func(message string) `toml:"-"` // is told what is submitted, and what holds it up; may be nil
}

// TaskCommand is the hidden command by which this program calls RunTask.
const TaskCommand = "sweep-task"

// taskScript is the same for every sweep: all that varies is an argument, or is
// in the file that an argument names.
const taskScript = "#!/bin/sh\nexec \"$@\"\n"

// slurmFolder holds the tasks' lists and logs.
const slurmFolder = "slurm"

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
				"submit from that cluster, or name it in SLURM_CLUSTERS", option)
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
	c, err := newCluster(filepath.Join(out, slurmFolder), s.note)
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
	sent := map[string][][]job{} // by the array's id
	unsent, failures := len(left), 0
	accepted := func(id string) {
		s.note("submitted job %s, an array of %d, named %s", id, len(arrays[0]), c.jobName)
		unsent, failures, c.proven = max(0, unsent-len(arrays[0])*perTask), 0, true
		sent[id], arrays = arrays[0], arrays[1:]
	}
	for {
		queued, err := c.queue(ctx)
		if err != nil {
			return err
		}
		ids := arraysOf(queued)
		// An sbatch that timed out may have been heard all the same.
		if i := slices.IndexFunc(ids, func(id string) bool { return sent[id] == nil }); i >= 0 && failures > 0 {
			accepted(ids[i])
		}
		progress(max(0, len(jobs)-unsent-len(queued)*perTask))
		c.explain(queued)
		if len(arrays) == 0 && len(ids) == 0 {
			return s.awaitResults(ctx, c, sent)
		}
		if len(arrays) > 0 && len(ids) < arraysQueued {
			id, err := s.submit(ctx, c, arrays[0])
			if err == nil {
				accepted(id)
				continue
			}
			if failures++; len(ids) > 0 {
				failures = 1 // a limit on queued jobs lifts as ours end
			} else if !c.waitOut(ctx, err, failures) {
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
	if len(queued) > 0 {
		s.note("waiting for %d tasks that an earlier command submitted, named %s", len(queued), c.jobName)
	}
	for err == nil && len(queued) > 0 {
		c.explain(queued)
		if err = c.pause(ctx); err == nil {
			queued, err = c.queue(ctx)
		}
	}
	return err
}

// fileSystemLag outlasts the minute for which NFS may remember that a file is absent.
const fileSystemLag = 90 * time.Second

// awaitResults waits for a shared file system to show what the tasks wrote. Only one
// that Slurm calls completed is sure to have left a result or an error for each case.
func (s Slurm) awaitResults(ctx context.Context, c *cluster, sent map[string][][]job) error {
	completed, err := c.queue(ctx, "--states=COMPLETED")
	var late []job
	for _, t := range completed {
		if array := sent[t.array]; t.index < len(array) {
			late = append(late, array[t.index]...)
		}
	}
	if late = slices.DeleteFunc(late, job.ended); len(late) > 0 {
		s.note("waiting for the file system to show the results of %d cases", len(late))
	}
	for deadline := time.Now().Add(fileSystemLag); err == nil && len(late) > 0 && time.Now().Before(deadline); {
		err = sleep(ctx, time.Second)
		late = slices.DeleteFunc(late, job.ended)
	}
	return err
}

func (s Slurm) submit(ctx context.Context, c *cluster, tasks [][]job) (id string, err error) {
	program, err := os.Executable()
	if err != nil {
		return "", err
	}
	data, err := json.Marshal(tasks)
	if err != nil {
		return "", err
	}
	// Named by content, so that a file is never changed under a waiting task.
	list, script := filepath.Join(c.folder, digest(data)+".json"), filepath.Join(c.folder, "task.sh")
	if err := cmp.Or(rundir.WriteBytes(list, data), rundir.WriteBytes(script, []byte(taskScript))); err != nil {
		return "", err
	}
	return c.submit(ctx, len(tasks), s.Options, script, program, TaskCommand, list)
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
