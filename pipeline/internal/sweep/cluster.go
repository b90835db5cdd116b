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
	folder      string // for scripts and logs
	jobName     string
	environment []string // of the commands
	note        func(format string, args ...any)

	since   time.Time
	reasons []string // for waiting, that the user has been told
	proven  bool     // jobs of ours have been queued, so the setup is right
}

func newCluster(folder string, note func(string, ...any)) (*cluster, error) {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return nil, fault.Input("sbatch is not on PATH; run this where jobs can be submitted, or without --executor slurm")
	}
	environment, err := slurmEnvironment()
	if err != nil {
		return nil, err
	}
	folder, err = filepath.Abs(folder)
	if err == nil {
		err = os.MkdirAll(folder, 0o777)
	}
	if err != nil {
		return nil, err
	}
	real, err := filepath.EvalSymlinks(folder)
	return &cluster{
		folder: folder, jobName: "fvsa-" + digest([]byte(real)), environment: environment, note: note, since: time.Now(),
	}, err
}

// slurmEnvironment is the user's, less what would hide our jobs from us or make sbatch wait for them.
func slurmEnvironment() ([]string, error) {
	environment := slices.DeleteFunc(os.Environ(), func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		return strings.HasPrefix(name, "SQUEUE_") || strings.HasPrefix(name, "SCANCEL_") ||
			name == "SBATCH_WAIT" || name == "SBATCH_CLUSTERS" || name == "SLURM_CLUSTERS"
	})
	// Only sbatch reads the first of these, and every command the second.
	for _, variable := range []string{"SBATCH_CLUSTERS", "SLURM_CLUSTERS"} {
		switch name := os.Getenv(variable); {
		case strings.Contains(name, ",") || strings.EqualFold(name, "all"):
			return nil, fault.Input("%s is %q, but a sweep runs on one cluster; name that one, or unset it", variable, name)
		case name != "":
			return append(environment, "SLURM_CLUSTERS="+name), nil
		}
	}
	return environment, nil
}

// call runs one of Slurm's commands, with no shell between.
func (c *cluster) call(ctx context.Context, program string, args ...string) (string, error) {
	command := exec.CommandContext(ctx, program, args...)
	command.Env = c.environment
	output, err := command.Output()
	if failure, ok := errors.AsType[*exec.ExitError](err); ok && len(failure.Stderr) > 0 {
		err = errors.New(string(bytes.TrimSpace(failure.Stderr)))
	}
	if err != nil {
		return "", fmt.Errorf("%s failed: %w", program, err)
	}
	return string(output), nil
}

// ask is call for a command that can be repeated without harm.
func (c *cluster) ask(ctx context.Context, program string, args ...string) (string, error) {
	for failures := 1; ; failures++ {
		output, err := c.call(ctx, program, args...)
		if err == nil || !c.waitOut(ctx, err, failures) {
			return output, err
		}
	}
}

// passing matches the errors of a controller that is busy or restarting.
var passing = regexp.MustCompile(
	`(?i)timed out|unable to contact|temporarily|try again|connection|zero bytes|standby|transport endpoint`)

// waitOut reports whether a command that has failed so many times in a row is worth
// another try, and if so waits first: ever longer, and about four minutes in all.
func (c *cluster) waitOut(ctx context.Context, err error, failures int) bool {
	const mostFailures = 10
	if ctx.Err() != nil || failures >= mostFailures || !c.proven && !passing.MatchString(err.Error()) {
		return false
	}
	if failures == 1 {
		c.note("%v; trying again", err)
	}
	return sleep(ctx, time.Second<<failures/4) == nil
}

var arrayLimits = regexp.MustCompile(`(?i)\b(?:MaxArraySize|max_array_tasks)\s*=\s*(\d+)`)

// arrayLimit is the most tasks that an array may have.
func (c *cluster) arrayLimit(ctx context.Context) (int, error) {
	config, err := c.ask(ctx, "scontrol", "show", "config")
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
	output, err := c.call(ctx, "sbatch", slices.Concat(defaults, options, ours, script)...)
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

// ours are the arguments that select this sweep's jobs. Older versions of Slurm lack --me.
func (c *cluster) ours() []string {
	return []string{"--user=" + strconv.Itoa(os.Getuid()), "--name=" + c.jobName}
}

// task is one line of the queue.
type task struct {
	array         string // its job id
	index         int
	state, reason string
}

// queue lists the tasks that are waiting or running, unless a filter asks for others.
func (c *cluster) queue(ctx context.Context, filters ...string) (tasks []task, err error) {
	format := []string{"--all", "--array", "--noheader", "--format=%F|%K|%T|%r"}
	output, err := c.ask(ctx, "squeue", slices.Concat(c.ours(), format, filters)...)
	if err != nil {
		return nil, fmt.Errorf("%w; tasks that were submitted go on, and the same command takes them up again", err)
	}
	for line := range strings.Lines(output) {
		if fields := strings.SplitN(strings.TrimSpace(line), "|", 4); len(fields) == 4 { // not the cluster's name
			index, _ := strconv.Atoi(fields[1])
			tasks = append(tasks, task{fields[0], index, fields[2], fields[3]})
		}
	}
	c.proven = c.proven || len(tasks) > 0
	return tasks, nil
}

// arraysOf lists the ids of the arrays that the tasks belong to.
func arraysOf(tasks []task) (ids []string) {
	for _, t := range tasks {
		if !slices.Contains(ids, t.array) {
			ids = append(ids, t.array)
		}
	}
	return ids
}

// explain says why no task runs, once for each of Slurm's reasons.
func (c *cluster) explain(tasks []task) {
	if slices.ContainsFunc(tasks, func(t task) bool { return t.state != "PENDING" }) {
		return
	}
	for _, t := range tasks {
		if t.reason != "None" && !slices.Contains(c.reasons, t.reason) {
			c.reasons = append(c.reasons, t.reason)
			c.note("no task is running; job %s is pending, and Slurm's reason is %s", t.array, t.reason)
		}
	}
}

// pause waits longer as the sweep ages, to spare the controller.
func (c *cluster) pause(ctx context.Context) error {
	return sleep(ctx, min(max(time.Since(c.since)/20, 250*time.Millisecond), 30*time.Second))
}

func sleep(ctx context.Context, duration time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(duration):
		return nil
	}
}

// cancel follows Ctrl-C, so it tries for half a minute only.
func (c *cluster) cancel() error {
	ctx, stop := context.WithTimeout(context.Background(), 30*time.Second)
	defer stop()
	if _, err := c.ask(ctx, "scancel", c.ours()...); err != nil {
		return fmt.Errorf("%w; to stop the tasks: scancel --name=%s", err, c.jobName)
	}
	return nil
}
