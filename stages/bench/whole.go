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

// optimise runs the real binary for a number of iterations, and returns its peak
// resident memory in bytes: 0 on a system without /proc.
func (b *bench) optimise(j job, out string, iterations int, flags ...string) (peak float64, err error) {
	args := append([]string{"run", j.file, "--out", out}, flags...)
	fixedLength := j.with(fmt.Sprint("update.max_iterations=", iterations), "update.patience=1000", "update.polish=false")
	for _, setting := range fixedLength.set {
		args = append(args, "--set", setting)
	}
	var messages bytes.Buffer
	process := exec.Command(b.fvsa, args...)
	process.Stderr = &messages
	if err := process.Start(); err != nil {
		return 0, err
	}
	done := make(chan error)
	go func() { done <- process.Wait() }()
	// The figure from wait4 would include this process's own memory at the fork.
	for poll := time.Tick(20 * time.Millisecond); ; {
		select {
		case <-poll:
			peak = max(peak, highWaterMark(process.Process.Pid))
		case err := <-done:
			if err != nil {
				err = fmt.Errorf("fvsa %s: %w\n%s", strings.Join(args, " "), err, &messages)
			}
			return peak, err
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

// measure adds a round. An iteration's time is the mean interval between the files
// that end iterations, so it includes all writing.
func (w *wholeRuns) measure(b *bench, j job, iterations int, flags ...string) error {
	out := filepath.Join(b.folder, "timed")
	defer os.RemoveAll(out)
	// One more than is timed, as the last has the cores to itself while it writes.
	peak, err := b.optimise(j, out, warmUp+iterations+1, flags...)
	if err != nil {
		return err
	}
	var ends [2]time.Time
	for i, iteration := range []int{warmUp - 1, warmUp - 1 + iterations} {
		info, err := os.Stat(tablePath(out, iteration, "step"))
		if err != nil {
			return err
		}
		ends[i] = info.ModTime()
	}
	w.seconds, w.memory = append(w.seconds, ends[1].Sub(ends[0]).Seconds()/float64(iterations)), max(w.memory, peak)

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

func tablePath(run string, iteration int, name string) string {
	return filepath.Join(run, "iter", fmt.Sprintf("%04d", iteration), name+".parquet")
}
