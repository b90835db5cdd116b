package main

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"text/tabwriter"

	"fvsa/formats/table"
	"fvsa/stages/assemble"
	"fvsa/stages/internal/fem"
)

// A benchmarkCase sets one problem against CHOLMOD's factorisation of its matrix.
type benchmarkCase struct {
	job        job
	repeats    int // of each part in a round
	iterations int // of each whole run in a round

	// Targets, or 0 for none: three multiples of CHOLMOD's figure, and two sizes in MB.
	factor, entries, whole, memory, disk float64

	againstFOCI, againstOneThread, withCGM, withActive bool
}

// A timedDesign is a design from which iterations are timed, and their figures.
type timedDesign struct {
	name   string
	job    job
	design *table.Topology
	parts  partTimes
	whole  wholeRuns
}

// extras are the whole runs that only some cases make, all from the design with voids.
type extras struct{ exact, foci, oneThread, active wholeRuns }

// developed is an iteration by which a quick run has reached its volume.
const developed = 12

func (c benchmarkCase) run(b *bench) error {
	quick := filepath.Join(b.folder, "quick")
	defer os.RemoveAll(quick)
	if _, err := b.optimise(c.job.with("update.evolution_rate=0.05", vectors), quick, developed+1); err != nil {
		return err
	}
	ours, err := openParts(quick)
	if err != nil {
		return err
	}
	solid := &timedDesign{name: "solid", job: c.job, parts: partTimes{}}
	fromVoids := c.job.with("initial.file=" + tablePath(quick, developed, "topology"))
	voids := &timedDesign{name: "with voids", job: fromVoids, parts: partTimes{}}
	for s, iteration := range map[*timedDesign]int{solid: 0, voids: developed} {
		if s.design, err = ours.design(iteration); err != nil {
			return err
		}
	}
	matrix := filepath.Join(quick, "matrix")
	if err := writeForPeer(matrix, assemble.Run(ours.model, solid.design)); err != nil {
		return err
	}
	cholmod, err := b.bestPeer(c.repeats, "factor", matrix)
	if err != nil {
		return err
	}
	defer cholmod.stop()
	if err := ours.iterate(voids.design, c.withCGM, partTimes{}); err != nil { // builds the index maps
		return err
	}

	var theirs series
	var more extras
	for range b.rounds {
		took, err := cholmod.time(c.repeats)
		if err != nil {
			return err
		}
		theirs = append(theirs, took)
		if err := c.round(b, ours, solid, voids, &more); err != nil {
			return err
		}
	}
	printSizes(ours, solid, cholmod, theirs)
	printTimes(solid, voids)
	c.checkTargets(float64(fem.Of(ours.model).Analysis().Entries)/cholmod.entries, theirs, solid, voids, &more)
	return nil
}

func (c benchmarkCase) round(b *bench, ours *parts, solid, voids *timedDesign, more *extras) error {
	for _, s := range []*timedDesign{solid, voids} {
		if err := s.parts.measure(ours, s.design, c.repeats, c.withCGM); err != nil {
			return err
		}
		runtime.GC() // now, rather than beside the timed run
		if err := s.whole.measure(b, s.job, c.iterations); err != nil {
			return err
		}
	}
	if c.againstFOCI {
		if err := more.exact.measure(b, voids.job.with(vectors), c.iterations); err != nil {
			return err
		}
		if err := more.foci.measure(b, voids.job.with(vectors, "sensitivity.method=foci"), c.iterations); err != nil {
			return err
		}
	}
	if c.withActive {
		if err := more.active.measure(b, voids.job.with("solver.method=active"), c.iterations); err != nil {
			return err
		}
	}
	if c.againstOneThread {
		return more.oneThread.measure(b, voids.job, c.iterations, "--threads", "1")
	}
	return nil
}

func printSizes(ours *parts, solid *timedDesign, cholmod *peer, theirs series) {
	model := fem.Of(ours.model)
	fmt.Printf("%d elements, %d free dofs\n", len(model.Mesh.Elements), model.Mesh.Dofs()-len(model.Mesh.Supports))
	line := func(who string, entries, flops, seconds float64) {
		fmt.Printf("%s: %.3g M entries in L, %.3g GFLOP, %.2f ms, %.1f GFLOP/s\n",
			who, entries/1e6, flops/1e9, 1e3*seconds, flops/seconds/1e9)
	}
	line(fmt.Sprintf("CHOLMOD (%v)", cholmod), cholmod.entries, cholmod.flops, theirs.median())
	line("fvsa", float64(model.Analysis().Entries), model.Analysis().Flops, solid.parts["factorise"].median())
}

func printTimes(designs ...*timedDesign) {
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', tabwriter.AlignRight)
	defer w.Flush()
	names := partNames[:len(designs[0].parts)]
	fmt.Fprint(w, "ms\t")
	for _, name := range names {
		fmt.Fprint(w, name, "\t")
	}
	fmt.Fprintln(w, "whole iteration\t")
	for _, s := range designs {
		fmt.Fprint(w, s.name, "\t")
		for _, name := range names {
			fmt.Fprintf(w, "%.2f\t", 1e3*s.parts[name].median())
		}
		fmt.Fprintf(w, "%.2f\t\n", 1e3*s.whole.seconds.median())
	}
}

func (c benchmarkCase) checkTargets(entries float64, theirs series, solid, voids *timedDesign, more *extras) {
	for _, s := range []*timedDesign{solid, voids} {
		factorise := s.parts["factorise"]
		atMost(c.factor, "factorisation / CHOLMOD's, "+s.name, factorise.over(theirs))
		atMost(2.2, "selected inversion / our factorisation, "+s.name, s.parts["selinv"].over(factorise))
		atMost(c.whole, "whole exact iteration / CHOLMOD's factorisation, "+s.name, s.whole.seconds.over(theirs))
	}
	if c.withActive {
		atMost(0.6, "the same on the active nodes", more.active.seconds.over(theirs))
	}
	if c.withCGM {
		atMost(1, "CGM-2J / our factorisation", voids.parts["cgm-2j"].over(voids.parts["factorise"]))
	}
	if c.againstFOCI {
		atMost(3, "whole exact iteration / FOCI's, vectors only", more.exact.seconds.over(more.foci.seconds))
	}
	if c.againstOneThread {
		atLeast(1.7, "whole exact iteration on one thread / on all", more.oneThread.seconds.over(voids.whole.seconds))
	}
	atMost(c.entries, "entries in L / CHOLMOD's", series{entries})
	atMost(c.memory, "peak memory, MB", series{max(solid.whole.memory, voids.whole.memory) / 1e6})
	atMost(c.disk, "disk for an iteration, MB", series{max(solid.whole.disk, voids.whole.disk) / 1e6})
}
