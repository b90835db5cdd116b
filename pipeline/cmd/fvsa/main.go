// Command fvsa finds the stiffest shape for a given amount of material.
//
// This package holds flags, messages and exit codes only. Each command has a
// file of its own and a line in commands.go.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"

	"fvsa/internal/fault"
	"fvsa/pipeline/internal/engine"
	"fvsa/pipeline/internal/memory"
)

// The exit statuses.
const (
	exitSuccess  = 0
	exitFailure  = 1
	exitBadInput = 2
	exitUnsound  = 3
)

func main() {
	keepHeapSmall()
	os.Exit(execute(interruptible(), commands(), os.Args[1:], os.Stdout, os.Stderr))
}

// keepHeapSmall stops the heap from doubling between collections. It is a few
// large arrays without pointers, so collecting often costs little.
func keepHeapSmall() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(10)
		if _, limited := memory.AddressSpace(); !limited {
			ballast = make([]byte, 192<<20)
		}
	}
}

// ballast spares a small problem a collection at every iteration. It is never
// touched, so it takes up no memory.
var ballast []byte //nolint:unused // being reachable is its job

// interruptible is cancelled by the first Ctrl-C or SIGTERM. A second one ends
// the process at once.
func interruptible() context.Context {
	ctx, restore := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, func() {
		restore()
		time.Sleep(time.Second / 2) // most commands have ended by then
		fmt.Fprintln(os.Stderr, "\nfvsa: stopping; interrupt again to stop at once")
	})
	return ctx
}

// execute runs one command line and returns the exit status.
func execute(ctx context.Context, commands []*cli.Command, args []string, stdout, stderr io.Writer) int {
	err := fault.Catch(func() error { return dispatch(ctx, newApp(commands, stdout, stderr), args) })
	if err == nil {
		return exitSuccess
	}
	if errors.Is(err, engine.ErrOutOfDate) {
		return exitFailure // an answer, for make -q
	}
	if err == context.Canceled { //nolint:errorlint // a wrapped one says more
		err = errors.New("interrupted")
	}
	fmt.Fprintln(stderr, "fvsa:", err)
	if _, limited := memory.AddressSpace(); limited && errors.Is(err, fault.ErrMemory) {
		fmt.Fprintln(stderr, "fvsa: ulimit -v or ulimit -d limits this process; raise that limit first")
	}
	if fault.IsInput(err) {
		return exitBadInput
	} else if errors.Is(err, errUnsound) {
		return exitUnsound
	}
	return exitFailure
}
