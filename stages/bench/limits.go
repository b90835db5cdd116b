package main

import (
	"os"
	"path/filepath"
)

// stressLimit times iterations of the phase refine beside those of the finishing pass.
// Both start from one design and have exact values, so the limit is all that differs.
func stressLimit(b *bench) error {
	const iterations = 10
	quick := filepath.Join(b.folder, "quick")
	defer os.RemoveAll(quick)
	for _, c := range []struct {
		name string
		job  job
	}{
		{"300×100", job{file: "configs/mbb.toml"}.with(vectors)},
		{"48×16×16", job{file: "configs/cantilever-3d.toml"}.with(vectors)},
	} {
		// An early cut gives a design at the target volume.
		const steps = 60
		if _, err := b.optimise(c.job, quick, steps+1); err != nil {
			return err
		}
		plain := c.job.with("update.rule=finish", "update.polish=true",
			"initial.file="+tablePath(quick, steps, "topology"))
		limited := plain.with("limit.0={kind=stress,max=1e-6}") // out of reach, so that it always counts
		var without, with wholeRuns
		for range b.rounds {
			if err := without.measure(b, plain, iterations); err != nil {
				return err
			}
			if err := with.measure(b, limited, iterations); err != nil {
				return err
			}
		}
		atMost(1.5, "iteration with a stress limit / plain exact one, "+c.name, with.seconds.over(without.seconds))
		if err := os.RemoveAll(quick); err != nil {
			return err
		}
	}
	return nil
}
