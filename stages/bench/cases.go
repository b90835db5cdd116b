package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"strconv"

	"fvsa/stages/internal/dense"
)

// problems use the paper's rule, so that every iteration is an exact one of a 0/1 design.
const problems = "configs/paper/problems/"

var (
	mbb     = job{file: problems + "mbb.toml"}
	vectors = "output.keep=vectors"
	fineMBB = mbb.with("mesh.elements=[1000,300]", vectors)
)

var cases = []struct {
	name string
	run  func(*bench) error
}{
	{"product", product},
	{"64x32", benchmarkCase{
		job: job{file: problems + "dataset-cantilever.toml"}, repeats: 21, iterations: 100, whole: 3,
	}.run},
	{"300x100", benchmarkCase{
		job: mbb, repeats: 9, iterations: 20, factor: 0.4, whole: 1, memory: 500, disk: 8, againstFOCI: true, withCGM: true,
	}.run},
	{"1000x300", benchmarkCase{
		job: fineMBB, repeats: 3, iterations: 3, factor: 0.4, whole: 1.25, memory: 1500,
		againstFOCI: true, againstOneThread: true, withActive: true,
	}.run},
	{"48x16x16", benchmarkCase{
		job: job{file: problems + "cantilever-3d.toml"}.with(vectors), repeats: 3, iterations: 3,
		factor: 0.9, entries: 1.2, memory: 2000,
	}.run},
	{"tetrahedra", tetrahedra},
	{"million", million},
	{"stress-limit", stressLimit},
	{"search-48x16x16", block{[3]int{48, 16, 16}, 0.25}.againstDirect},
	{"search-96x32x32", block{[3]int{96, 32, 32}, 0.25}.againstMultigrid},
	{"search-128x64x64", block{[3]int{128, 64, 64}, 0.15}.alone},
	{"search-bracket", fineBracket},
}

func product(b *bench) error {
	const n, repeats = 512, 101
	p, err := b.bestPeer(repeats, "product", strconv.Itoa(n))
	if err != nil {
		return err
	}
	defer p.stop()
	x, y, c := dense.New(n, n), dense.New(n, n), dense.New(n, n)
	for i := range x.Data {
		x.Data[i], y.Data[i] = rand.Float64(), rand.Float64()
	}
	var theirs, ours series
	for range b.rounds {
		took, err := p.time(repeats)
		if err != nil {
			return err
		}
		theirs = append(theirs, p.flops/took/1e9)
		ours = append(ours, p.flops/typical(repeats, func() { dense.MulSub(c, x, y.Plain()) })/1e9)
	}
	report(fmt.Sprintf("OpenBLAS (%v), GFLOP/s", p), theirs)
	report("fvsa, GFLOP/s", ours)
	atLeast(0.85, "512³ product, speed / OpenBLAS's", ours.over(theirs))
	return nil
}

// meshBracket has Gmsh mesh the bracket, with its elements scaled in length.
func (b *bench) meshBracket(scale float64) (override string, err error) {
	mesh := filepath.Join(b.folder, "bracket-3d.msh")
	gmsh := exec.Command("gmsh", "-3", "data/meshes/bracket-3d.geo", "-clscale", fmt.Sprint(scale), "-o", mesh)
	if messages, err := gmsh.CombinedOutput(); err != nil {
		return "", fmt.Errorf("gmsh, which meshes this case: %w\n%s", err, messages)
	}
	return "mesh.file=" + mesh, nil
}

func tetrahedra(b *bench) error {
	mesh, err := b.meshBracket(1)
	if err != nil {
		return err
	}
	bracket := job{file: problems + "bracket-3d.toml"}.with(mesh, vectors)
	return benchmarkCase{job: bracket, repeats: 5, iterations: 5, factor: 0.9, entries: 1.2, memory: 2000}.run(b)
}

// fineBracket has about 500,000 tetrahedra.
func fineBracket(b *bench) error {
	mesh, err := b.meshBracket(0.45)
	if err != nil {
		return err
	}
	bracket := job{file: "data/meshes/bracket-3d.toml"}
	return b.searchAlone(bracket.with(mesh, vectors, "update.volume=0.25", "filter.radius="))
}

// million has no peer: it asks how our own time and memory grow.
func million(b *bench) error {
	const small, large = 300 * 100, 1740 * 580
	var coarse, fine wholeRuns
	for range min(b.rounds, 3) {
		if err := coarse.measure(b, mbb.with(vectors), 20); err != nil {
			return err
		}
		if err := fine.measure(b, mbb.with("mesh.elements=[1740,580]", vectors), 3); err != nil {
			return err
		}
	}
	exponent := fine.seconds.over(coarse.seconds)
	for i, ratio := range exponent {
		exponent[i] = math.Log(ratio) / math.Log(float64(large)/small)
	}
	report("whole exact iteration at 1740×580, s", fine.seconds)
	atMost(1.5, "exponent of N in its growth from 300×100", exponent)
	atMost(6000, "peak memory, MB", series{fine.memory / 1e6})
	return nil
}
