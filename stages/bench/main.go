// Command bench times fvsa against CHOLMOD, OpenBLAS and pyMOTO, for `make bench`.
//
// We and the peer take turns in each of several rounds, so that both meet the
// same machine. docs/performance.md describes the method.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"runtime"

	"fvsa/stages"
)

// A bench is the programs under test and a folder to work in.
type bench struct {
	fvsa, peer, python string
	folder             string
	rounds             int
}

func main() {
	log.SetFlags(0)
	b := new(bench)
	flag.StringVar(&b.fvsa, "fvsa", "bin/fvsa", "the binary to time")
	flag.StringVar(&b.peer, "peer", "bin/peer", "peer/peer.c, compiled")
	flag.StringVar(&b.python, "python", ".tools/pymoto/bin/python", "a Python that has peer/requirements.txt")
	flag.IntVar(&b.rounds, "rounds", 5, "turns that each side takes")
	only := flag.String("only", "", "run only the cases whose names match this regular expression")
	flag.Parse()
	if err := b.run(*only); err != nil {
		log.Fatal("bench: ", err)
	}
}

func (b *bench) run(only string) error {
	wanted, err := regexp.Compile(only)
	if err != nil {
		return err
	}
	kernel, err := stages.Kernel()
	if err != nil {
		return err
	}
	// Beside the binary rather than in the temporary folder, which may be in memory.
	if b.folder, err = os.MkdirTemp(filepath.Dir(b.fvsa), "bench"); err != nil {
		return err
	}
	defer os.RemoveAll(b.folder)

	fmt.Printf("%d threads, %s kernel. Medians of %d rounds, with their range.\n", runtime.GOMAXPROCS(0), kernel, b.rounds)
	for _, c := range cases {
		if !wanted.MatchString(c.name) {
			continue
		}
		fmt.Printf("\n== %s\n", c.name)
		if err := c.run(b); err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
	}
	return nil
}
