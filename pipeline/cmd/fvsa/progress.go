package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"fvsa/formats/table"
)

// progress shows a run's iterations or a study's tasks: as a bar on a terminal,
// and elsewhere as plain lines that a log file can hold.
type progress struct {
	out      io.Writer
	terminal bool
	bar      *progressbar.ProgressBar
	shown    time.Time
}

// The least time between two reports.
const (
	barInterval  = 50 * time.Millisecond
	lineInterval = time.Second
)

func newProgress(out io.Writer) *progress {
	file, ok := out.(*os.File)
	return &progress{out: out, terminal: ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"}
}

func (p *progress) iteration(step table.Step, expected int) {
	if !p.terminal {
		if p.due(lineInterval) {
			fmt.Fprintln(p.out, describeStep(step))
		}
		return
	}
	if p.due(barInterval) {
		p.draw(briefStep(step), step.Iteration+1, expected+1)
	}
}

// task is always shown, as the next one may be minutes away.
func (p *progress) task(name string, done, total int) {
	if p.terminal {
		p.draw(fmt.Sprintf("%-34s", name), done, total)
	} else {
		fmt.Fprintf(p.out, "%d of %d: %s\n", done+1, total, name)
	}
}

func (p *progress) draw(description string, done, total int) {
	if p.bar == nil {
		p.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(p.out), progressbar.OptionSetWidth(16),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(true))
	}
	p.bar.ChangeMax(total) // a full bar would draw no more
	p.bar.Describe(description)
	_ = p.bar.Set(done)
}

func (p *progress) due(interval time.Duration) bool {
	if time.Since(p.shown) < interval {
		return false
	}
	p.shown = time.Now()
	return true
}

func (p *progress) log(line string) {
	p.close()
	fmt.Fprintln(p.out, line)
}

// close takes the bar off the screen, until the next iteration.
func (p *progress) close() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}

// briefStep leaves room for the bar in 80 columns.
func briefStep(step table.Step) string {
	phase := cmp.Or(step.Phase, "iteration")
	if step.Polish {
		phase = "finishing"
	}
	if step.Utilisation != 0 {
		return fmt.Sprintf("%-9s %3d  limit %-7.4g volume %.3f", phase, step.Iteration, step.Utilisation, step.Volume)
	}
	if step.Objective != 0 {
		return fmt.Sprintf("%-9s %3d  goal %-8.5g volume %.3f", phase, step.Iteration, step.Objective, step.Volume)
	}
	return fmt.Sprintf("%-9s %3d  C %-11.6g volume %.3f", phase, step.Iteration, step.Compliance, step.Volume)
}
