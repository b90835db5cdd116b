package main

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"time"

	"fvsa/formats/table"
)

// A peer is a running peer/peer.c.
type peer struct {
	process *exec.Cmd
	in      io.WriteCloser
	out     *bufio.Reader

	entries, flops float64
	core           string // OpenBLAS's name for its kernel
	threads        int
}

func (p *peer) String() string { return fmt.Sprintf("%s kernel, %d threads", p.core, p.threads) }

// bestPeer tries every thread count, and OpenBLAS's own choice of kernel as well
// as any that the environment forces, and keeps the fastest.
func (b *bench) bestPeer(repeats int, args ...string) (*peer, error) {
	environments := [][]string{os.Environ()}
	if os.Getenv("OPENBLAS_CORETYPE") != "" {
		forces := func(setting string) bool { return strings.HasPrefix(setting, "OPENBLAS_") }
		environments = append(environments, slices.DeleteFunc(os.Environ(), forces))
	}
	var best peer
	var least float64
	for _, environment := range environments {
		p, err := startPeer(b.peer, args, environment)
		if err != nil {
			return nil, err
		}
		loser := p
		for p.threads = 1; p.threads <= runtime.GOMAXPROCS(0); p.threads *= 2 {
			took, err := p.time(repeats)
			if err != nil {
				return nil, err
			}
			if best.process == nil || took < least {
				if best.process != p.process {
					loser = best
				}
				best, least = p, took
			}
		}
		loser.stop()
	}
	return &best, nil
}

func startPeer(path string, args, environment []string) (p peer, err error) {
	p.process = exec.Command(path, args...)
	// CHOLMOD's own OpenMP threads only fight with OpenBLAS's.
	p.process.Env, p.process.Stderr = append(environment, "OMP_THREAD_LIMIT=1"), os.Stderr
	if p.in, err = p.process.StdinPipe(); err != nil {
		return p, err
	}
	out, err := p.process.StdoutPipe()
	if err != nil {
		return p, err
	}
	p.out = bufio.NewReader(out)
	if err := p.process.Start(); err != nil {
		return p, err
	}
	if _, err := fmt.Fscan(p.out, &p.entries, &p.flops, &p.core); err != nil {
		return p, fmt.Errorf("the peer did not start: %w", err)
	}
	return p, nil
}

// time is the median of several repeats, in seconds.
func (p *peer) time(repeats int) (float64, error) {
	fmt.Fprintln(p.in, p.threads, repeats)
	times := make(series, repeats)
	for i := range times {
		if _, err := fmt.Fscan(p.out, &times[i]); err != nil {
			return 0, fmt.Errorf("the peer stopped: %w", err)
		}
	}
	time.Sleep(200 * time.Millisecond) // OpenBLAS's threads spin for a while after their work
	return times.median(), nil
}

func (p *peer) stop() {
	if p.process != nil {
		p.in.Close()
		_ = p.process.Wait() // its figures are in
	}
}

// writeForPeer saves a matrix with its free dofs numbered from 0.
func writeForPeer(path string, k *table.Matrix) error {
	free := slices.Compact(slices.Clone(k.Pattern.Row))
	renumber := func(dofs []int32) []int32 {
		numbers := make([]int32, len(dofs))
		for i, dof := range dofs {
			at, _ := slices.BinarySearch(free, dof)
			numbers[i] = int32(at)
		}
		return numbers
	}
	var data []byte
	sizes := []int64{int64(len(free)), int64(len(k.Value))}
	for _, part := range []any{sizes, renumber(k.Pattern.Row), renumber(k.Pattern.Col), k.Value} {
		var err error
		if data, err = binary.Append(data, binary.NativeEndian, part); err != nil {
			return err
		}
	}
	return os.WriteFile(path, data, 0o644)
}
