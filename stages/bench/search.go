package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"fvsa/formats/table"
	"fvsa/internal/phase"
	"fvsa/internal/solver"
)

// This file times whole runs of the default search. They take minutes, so each runs once.

// A search is what one such run cost and gave.
type search struct {
	usage
	Iterations int     `json:"iterations"`
	Compliance float64 `json:"compliance"`
	Verdict    string  `json:"verdict"`
	lateExact  series  // seconds, of each exact iteration of the finishing pass
}

func (b *bench) search(j job) (s search, err error) {
	out := filepath.Join(b.folder, "search")
	defer os.RemoveAll(out)
	if s.usage, err = watch(exec.Command(b.fvsa, j.arguments(out)...)); err != nil {
		return s, err
	}
	text, err := os.ReadFile(filepath.Join(out, "result.json"))
	if err == nil {
		err = json.Unmarshal(text, &s)
	}
	if err != nil {
		return s, err
	}
	run, err := openParts(out)
	if err != nil {
		return s, err
	}
	for _, step := range run.history {
		if isLateAndExact(step) {
			took, err := meanInterval(out, step.Iteration-1, step.Iteration)
			if err != nil {
				return s, err
			}
			s.lateExact = append(s.lateExact, took)
		}
	}
	return s, nil
}

func isLateAndExact(step table.Step) bool {
	return step.Phase == phase.Finish && !solver.Path(step.Solver).Iterative()
}

func (s search) print(who string) {
	fmt.Printf("%s: %d iterations in %.0f s and %.0f MB; compliance %.5g, %s\n",
		who, s.Iterations, s.seconds, s.memory/1e6, s.Compliance, s.Verdict)
	if len(s.lateExact) > 0 {
		report("one late exact iteration, s", s.lateExact)
	}
}

// A block is the cantilever of block.toml, at a size and a volume.
type block struct {
	cells  [3]int
	volume float64
}

func (c block) job() job {
	x, y, z := c.cells[0], c.cells[1], c.cells[2]
	return job{file: "stages/bench/block.toml"}.with(fmt.Sprintf("mesh.elements=[%d,%d,%d]", x, y, z),
		fmt.Sprintf("load.0.box=[[%d,0,0],[%d,0,%d]]", x, x, z), fmt.Sprint("update.volume=", c.volume))
}

func (c block) alone(b *bench) error { return b.searchAlone(c.job()) }

func (b *bench) searchAlone(j job) error {
	ours, err := b.search(j)
	if err == nil {
		ours.print("fvsa")
	}
	return err
}

// againstDirect tries the method for this size, and the one for larger meshes.
func (c block) againstDirect(b *bench) error {
	var direct search
	for _, method := range []string{solver.Direct, solver.Auto, solver.Lean} {
		ours, err := b.search(c.job().with("solver.method=" + method))
		if err != nil {
			return err
		}
		if ours.print(method); method == solver.Direct {
			direct = ours
		} else {
			compare(ours, direct, "the direct method's")
		}
	}
	return nil
}

func (c block) againstMultigrid(b *bench) error {
	ours, err := b.search(c.job())
	if err != nil {
		return err
	}
	ours.print("fvsa")
	theirs, err := c.simp(b)
	if err != nil {
		return err
	}
	theirs.print("pyMOTO")
	compare(ours, theirs, "pyMOTO's")
	report("late exact iteration / pyMOTO's iteration",
		series{ours.lateExact.median() * float64(theirs.Iterations) / theirs.seconds})
	return nil
}

func compare(ours, theirs search, whose string) {
	report("time / "+whose, series{ours.seconds / theirs.seconds})
	report("peak memory / "+whose, series{ours.memory / theirs.memory})
	fmt.Printf("%-62s %.4f\n", "compliance / "+whose, ours.Compliance/theirs.Compliance)
}

// simp runs the peer, and has fvsa analyse its design, so that both are judged by one model.
func (c block) simp(b *bench) (search, error) {
	design := filepath.Join(b.folder, "simp.csv")
	var printed strings.Builder
	process := exec.Command(b.python, "stages/bench/peer/simp.py",
		fmt.Sprint(c.cells[0]), fmt.Sprint(c.cells[1]), fmt.Sprint(c.cells[2]), fmt.Sprint(c.volume), design)
	process.Stdout = &printed
	used, err := watch(process)
	if err != nil {
		return search{}, err
	}
	s, err := b.search(c.job().with("initial.file="+design, "update.rule=beso", "update.max_iterations=1",
		"solver.method=multigrid", "update.keep_loaded=false"))
	if s.usage = used; err == nil {
		s.Iterations, err = strconv.Atoi(strings.TrimSpace(printed.String()))
	}
	return s, err
}
