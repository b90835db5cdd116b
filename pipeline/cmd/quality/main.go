// Command quality measures the default search: see docs/quality.md. Run it from
// the top of the repository, or with `make quality`.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"fvsa/pipeline/internal/quality"
)

func main() {
	o := quality.Options{Suite: "data/suite"}
	flag.StringVar(&o.Out, "out", "runs/quality", "write the problem files and the contact sheet in `DIR`")
	flag.StringVar(&o.Part, "part", "all", "all, suite, random or quick")
	flag.Uint64Var(&o.Seed, "seed", 1, "of the random problems")
	flag.IntVar(&o.Count, "count", 100, "how many random problems")
	flag.StringVar(&o.Case, "case", "", "run only the problem of this `NAME`, such as mbb-25 or random-017")
	flag.IntVar(&o.Jobs, "jobs", runtime.GOMAXPROCS(0), "problems at a time")
	flag.Parse()
	if flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second interrupt ends the process at once
	if err := quality.Run(ctx, o, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "quality:", err)
		os.Exit(1)
	}
}
