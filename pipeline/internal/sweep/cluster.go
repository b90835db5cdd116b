package sweep

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"fvsa/internal/fault"
)

// cluster speaks to Slurm, through its commands, about the jobs of one sweep.
// They are known by their name, so no list of them can be lost.
type cluster struct {
	folder  string // for scripts and logs
	jobName string
	since   time.Time
}

func newCluster(folder string) (*cluster, error) {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return nil, fault.Input("sbatch is not on PATH; run this where jobs can be submitted, or without --executor slurm")
	}
	folder, err := filepath.Abs(folder)
	if err == nil {
		err = os.MkdirAll(folder, 0o777)
	}
	if err != nil {
		return nil, err
	}
	real, err := filepath.EvalSymlinks(folder)
	return &cluster{folder, "fvsa-" + digest([]byte(real)), time.Now()}, err
}

// call runs one of Slurm's commands, with no shell between.
func call(ctx context.Context, program string, args ...string) (string, error) {
	command := exec.CommandContext(ctx, program, args...)
	// A user's default filters would hide our jobs from us.
	command.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return strings.HasPrefix(entry, "SQUEUE_") || strings.HasPrefix(entry, "SCANCEL_")
	})
	output, err := command.Output()
	if failure, ok := errors.AsType[*exec.ExitError](err); ok && len(failure.Stderr) > 0 {
		err = errors.New(string(bytes.TrimSpace(failure.Stderr)))
	}
	if err != nil {
		return "", fmt.Errorf("%s failed: %w", program, err)
	}
	return string(output), nil
}

var arrayLimits = regexp.MustCompile(`(?i)\b(?:MaxArraySize|max_array_tasks)\s*=\s*(\d+)`)

// arrayLimit is the most tasks that an array may have.
func (c *cluster) arrayLimit(ctx context.Context) (int, error) {
	config, err := call(ctx, "scontrol", "show", "config")
	if err != nil {
		return 0, err
	}
	var limits []int
	for _, match := range arrayLimits.FindAllStringSubmatch(config, -1) {
		limit, _ := strconv.Atoi(match[1])
		limits = append(limits, limit)
	}
	if len(limits) == 0 || slices.Min(limits) == 0 {
		return 0, errors.New("this cluster allows no job arrays; " +
			"ask for MaxArraySize to be set, or run without --executor slurm")
	}
	return slices.Min(limits), nil
}

// submit queues an array of the script and returns its id. Our options come
// last, so that they win.
func (c *cluster) submit(ctx context.Context, tasks int, options []string, script ...string) (string, error) {
	defaults := []string{"--requeue", "--output=" + c.logPattern(), "--open-mode=append"}
	ours := []string{"--parsable", "--job-name=" + c.jobName, "--chdir=" + c.folder, fmt.Sprintf("--array=0-%d", tasks-1)}
	output, err := call(ctx, "sbatch", slices.Concat(defaults, options, ours, script)...)
	id, _, _ := strings.Cut(strings.TrimSpace(output), ";")
	return id, err
}

// logPattern names a log for each array. Slurm expands % anywhere in its path,
// the working directory included, unless the path has a backslash.
func (c *cluster) logPattern() string {
	if strings.Contains(c.folder, `\`) {
		return strings.ReplaceAll(c.folder, `\`, `\\`) + "/tasks.log"
	}
	return strings.ReplaceAll(c.folder, "%", "%%") + "/%A.log"
}

// backlog counts what is waiting or running.
type backlog struct{ arrays, tasks int }

// queue rides out a controller that is busy or restarting.
func (c *cluster) queue(ctx context.Context) (backlog, error) {
	for attempt := 1; ; attempt++ {
		output, err := call(ctx, "squeue", "--me", "--all", "--name="+c.jobName, "--array", "--noheader", "--format=%F")
		if err == nil {
			arrays := slices.Sorted(strings.FieldsSeq(output)) // one entry a task
			return backlog{tasks: len(arrays), arrays: len(slices.Compact(arrays))}, nil
		}
		if attempt == 10 || c.pause(ctx) != nil {
			return backlog{}, fmt.Errorf("%w; tasks that were submitted go on, and the same command takes them up again", err)
		}
	}
}

// pause waits longer as the sweep ages, to spare the controller.
func (c *cluster) pause(ctx context.Context) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(min(max(time.Since(c.since)/20, 250*time.Millisecond), 30*time.Second)):
		return nil
	}
}

func (c *cluster) cancel() error {
	_, err := call(context.Background(), "scancel", "--me", "--name="+c.jobName)
	return err
}
