// Package quality measures the default search: on a suite against the best
// designs known, and on random problems against the other update rules.
package quality

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"fvsa/internal/phase"
	"fvsa/pipeline/internal/chart"
	"fvsa/pipeline/internal/rundir"
)

// Options choose the problems, and where they go.
type Options struct {
	Suite string // the folder of its problem files and best.csv
	Out   string
	Part  string // all, suite, random or quick
	Seed  uint64
	Count int    // of random problems
	Case  string // if not empty, the only problem to run
	Jobs  int
}

// The quick part.
var quickSuite = []string{"cantilever-20", "heat", "minimal-30", "tie-beam"}

const quickCount = 4

// Run prints a row for each problem and draws the designs. Its error lists
// every requirement that was missed.
func Run(ctx context.Context, o Options, w io.Writer) error {
	suite, wholeSuite, random, err := o.choose()
	if err != nil {
		return err
	}
	all := slices.Concat(suite, random)
	for _, t := range all {
		if err := t.write(ctx, o.Out); err != nil {
			return err
		}
	}
	var misses []string
	if len(suite) > 0 {
		fmt.Fprintf(w, "Compliance over the best known\n%s\n", suiteHeading)
		if err := o.runAll(ctx, suite, func(t *trial) { fmt.Fprintln(w, t.suiteRow()) }); err != nil {
			return err
		}
		fmt.Fprintf(w, "%s\n\n", suiteSummary(suite))
		misses = suiteMisses(suite, wholeSuite)
	}
	if len(random) > 0 {
		fmt.Fprintf(w, "Compliance over the better rival's, with seed %d\n%s\n", o.Seed, randomHeading)
		if err := o.runAll(ctx, random, func(t *trial) { fmt.Fprintln(w, t.randomRow()) }); err != nil {
			return err
		}
		fmt.Fprintf(w, "%s\n\n", randomSummary(random))
		misses = append(misses, randomMisses(random)...)
	}
	sheet := filepath.Join(o.Out, "designs.png")
	if err := drawSheet(sheet, all); err != nil {
		return err
	}
	fmt.Fprintf(w, "The designs are in %s, and the problem files beside it.\n", sheet)
	if len(misses) > 0 {
		return fmt.Errorf("requirements missed: %d\n  %s", len(misses), strings.Join(misses, "\n  "))
	}
	return nil
}

// choose lists the problems that the options ask for.
func (o Options) choose() (suite []*trial, wholeSuite bool, random []*trial, err error) {
	if o.Jobs < 1 || o.Count < 1 {
		return nil, false, nil, errors.New("-jobs and -count must be at least 1")
	}
	if suite, err = readSuite(o.Suite); err != nil {
		return nil, false, nil, err
	}
	size, count := len(suite), o.Count
	switch o.Part {
	case "all":
	case "suite":
		count = 0
	case "random":
		suite = nil
	case "quick":
		count = min(count, quickCount)
		suite = slices.DeleteFunc(suite, func(t *trial) bool { return !slices.Contains(quickSuite, t.name) })
		for _, t := range suite {
			t.rules = []string{phase.Auto} // the best known value is its yardstick
		}
	default:
		return nil, false, nil, fmt.Errorf("there is no part %q; choose all, suite, random or quick", o.Part)
	}
	for i := range count {
		random = append(random, generate(o.Seed, i))
	}
	unwanted := func(t *trial) bool { return o.Case != "" && t.name != o.Case }
	suite, random = slices.DeleteFunc(suite, unwanted), slices.DeleteFunc(random, unwanted)
	if len(suite)+len(random) == 0 {
		return nil, false, nil, fmt.Errorf("the part %q has no problem %q", o.Part, o.Case)
	}
	return suite, len(suite) == size, random, nil
}

// runAll runs trials side by side, and reports them in order as they end.
func (o Options) runAll(ctx context.Context, trials []*trial, report func(*trial)) error {
	var group errgroup.Group
	group.SetLimit(o.Jobs)
	reported := make(chan struct{})
	close(reported)
	for _, t := range trials {
		ended, before, after := make(chan struct{}), reported, make(chan struct{})
		group.Go(func() error {
			defer close(ended)
			t.run(ctx, o.Out)
			return ctx.Err()
		})
		go func() {
			defer close(after)
			<-ended
			<-before
			if ctx.Err() == nil {
				report(t)
			}
		}()
		reported = after
	}
	<-reported
	return group.Wait()
}

// drawSheet saves the default search's designs as one picture.
func drawSheet(path string, trials []*trial) error {
	sheet := chart.Pictures{Columns: 10}
	for _, t := range trials {
		if auto := t.auto(); auto.err == nil {
			label := fmt.Sprint(t.name, " ", figure(t.ratio(phase.Auto)), " ", auto.Verdict)
			sheet.Panels = append(sheet.Panels, chart.Panel{Label: label, Image: auto.picture})
		}
	}
	return rundir.WriteFile(path, func(w io.Writer) error { return chart.Write(w, chart.PNG, sheet) })
}
