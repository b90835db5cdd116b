package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// A job is a problem file with overrides.
type job struct {
	file string
	set  []string
}

func (j job) with(set ...string) job { return job{j.file, slices.Concat(j.set, set)} }

// arguments are those of the run into out.
func (j job) arguments(out string) []string {
	args := []string{"run", j.file, "--out", out}
	for _, setting := range j.set {
		args = append(args, "--set", setting)
	}
	return args
}

// optimise runs the real binary for a number of iterations.
func (b *bench) optimise(j job, out string, iterations int, flags ...string) (usage, error) {
	fixedLength := job{file: j.file}.with("update.patience=1000", "update.polish=false").
		with(j.set...).with(fmt.Sprint("update.max_iterations=", iterations))
	return watch(exec.Command(b.fvsa, append(fixedLength.arguments(out), flags...)...))
}

// usage is what a process took.
type usage struct {
	seconds float64
	memory  float64 // resident bytes at the peak; 0 on a system without /proc
}

func watch(process *exec.Cmd) (used usage, err error) {
	var messages bytes.Buffer
	process.Stderr = &messages
	start := time.Now()
	if err := process.Start(); err != nil {
		return used, err
	}
	done := make(chan error)
	go func() { done <- process.Wait() }()
	// The figure from wait4 would include this process's own memory at the fork.
	for poll := time.Tick(20 * time.Millisecond); ; {
		select {
		case <-poll:
			used.memory = max(used.memory, highWaterMark(process.Process.Pid))
		case err := <-done:
			if used.seconds = time.Since(start).Seconds(); err != nil {
				err = fmt.Errorf("%v: %w\n%s", process, err, &messages)
			}
			return used, err
		}
	}
}

func highWaterMark(pid int) float64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid)) // gone once the process is
	_, line, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes float64
	_, _ = fmt.Sscan(line, &kibibytes)
	return 1024 * kibibytes
}

// wholeRuns collects what one job costs, round by round.
type wholeRuns struct {
	seconds      series // an iteration
	memory, disk float64
}

// warmUp is the iterations that also pay for the analysis and for fresh memory.
const warmUp = 2

// measure adds a round.
func (w *wholeRuns) measure(b *bench, j job, iterations int, flags ...string) error {
	out := filepath.Join(b.folder, "timed")
	defer os.RemoveAll(out)
	// One more than is timed, as the last has the cores to itself while it writes.
	used, err := b.optimise(j, out, warmUp+iterations+1, flags...)
	if err != nil {
		return err
	}
	took, err := meanInterval(out, warmUp-1, warmUp-1+iterations)
	if err != nil {
		return err
	}
	w.seconds, w.memory = append(w.seconds, took), max(w.memory, used.memory)

	files, err := filepath.Glob(tablePath(out, iterations, "*"))
	w.disk = 0
	for _, file := range files {
		info, err := os.Stat(file)
		if err != nil {
			return err
		}
		w.disk += float64(info.Size())
	}
	return err
}

// meanInterval is the seconds between the files that end iterations, so it includes all writing.
func meanInterval(run string, first, last int) (float64, error) {
	var ends [2]time.Time
	for i, iteration := range []int{first, last} {
		info, err := os.Stat(tablePath(run, iteration, "step"))
		if err != nil {
			return 0, err
		}
		ends[i] = info.ModTime()
	}
	return ends[1].Sub(ends[0]).Seconds() / float64(last-first), nil
}

func tablePath(run string, iteration int, name string) string {
	return filepath.Join(run, "iter", fmt.Sprintf("%04d", iteration), name+".parquet")
}
