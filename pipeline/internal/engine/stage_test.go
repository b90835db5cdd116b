package engine

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"fvsa/formats/table"
	"fvsa/pipeline/internal/rundir"
	"fvsa/pipeline/internal/runtest"
)

// addSplitStage adds a stage with two outputs for the length of a test, as the
// manual says to add one.
func addSplitStage(t *testing.T) *Stage {
	define := func(name rundir.Table) *definition[*table.Filtered] {
		return define(name, (*codec).EncodeFiltered, plain((*codec).DecodeFiltered), feedFiltered)
	}
	before, after := define("before_momentum"), define("after_momentum")
	split := &Stage{
		Name:    "split",
		Inputs:  reads(filtered),
		Outputs: []Output{{before.name, 0}, {after.name, 0}},
		run: func(c *call) error {
			f := get(c, filtered)
			put(c, before, &table.Filtered{Iteration: c.n, Filtered: f.Filtered, Alpha: f.Filtered})
			put(c, after, &table.Filtered{Iteration: c.n, Filtered: f.Alpha, Alpha: f.Alpha})
			return nil
		},
	}
	stages, tables := Stages, rundir.IterationTables
	t.Cleanup(func() { Stages, rundir.IterationTables = stages, tables })
	Stages = slices.Insert(slices.Clone(stages), len(stages)-1, split)
	rundir.IterationTables = slices.Insert(slices.Clone(tables), len(tables)-1, before.name, after.name)
	return split
}

func TestStageWithTwoOutputsRunsResumesAndIsRepaired(t *testing.T) {
	split := addSplitStage(t)
	want := runtest.Contents(t, run(t))
	runtest.Same(t, chain(t), want)

	out := run(t, "update.max_iterations=3")
	mustResume(t, out, "update.max_iterations=500")
	runtest.Same(t, out, want)

	for _, output := range split.Outputs {
		path := filepath.Join(out, "iter/0002", string(output.Table)+".parquet")
		check(t, os.Truncate(path, 10))
		if found := faults(t, out); len(found) != 1 || found[0].Path != path {
			t.Fatalf("after cutting %s short, verify finds %v", path, found)
		}
		mustResume(t, out)
		runtest.Same(t, out, want)
	}
}

func TestEveryIterationTableHasADefinitionAndAMaker(t *testing.T) {
	for _, name := range rundir.IterationTables {
		if stage, _ := maker(name.At(1)); decoders[name] == nil {
			t.Errorf("%s, which %s writes, has no definition", name, stage.Name)
		}
	}
}
