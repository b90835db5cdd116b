package pipeline_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"slices"

	"fvsa/formats/problem"
	"fvsa/pipeline"
	"fvsa/stages"
	"fvsa/stages/assemble"
	"fvsa/stages/filter"
	"fvsa/stages/mesh"
	"fvsa/stages/selinv"
	"fvsa/stages/sensitivity"
	"fvsa/stages/solve"
	"fvsa/stages/update"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func ExampleRun() {
	out := must(os.MkdirTemp("", "beam"))
	defer os.RemoveAll(out)

	options := pipeline.Options{Overrides: []string{"update.volume=0.7"}}
	result := must(pipeline.Run(context.Background(), "testdata/beam.toml", out, options))
	fmt.Printf("%s at volume %.2f with compliance %.0f\n", result.Stop, result.Volume, result.Compliance)
	// Output: converged at volume 0.70 with compliance 24
}

func ExampleOpen() {
	dir := must(pipeline.Open("testdata/version1/parquet"))
	for _, step := range must(dir.History()) {
		fmt.Printf("iteration %d: volume %.2f, compliance %.2f\n", step.Iteration, step.Volume, step.Compliance)
	}

	// Alpha is the compliance with an element solid, less that with it void.
	alpha := must(dir.Sensitivity(0)).Alpha
	e := slices.Index(alpha, slices.Max(alpha))
	centroid, solid := must(dir.Mesh()).Elements[e].Centroid, must(dir.Topology(1)).Solid[e]
	fmt.Printf("least useful: the element at %.1f; solid in iteration 1: %v\n", centroid[:2], solid)
	// Output:
	// iteration 0: volume 1.00, compliance 11.31
	// iteration 1: volume 0.93, compliance 11.65
	// least useful: the element at [4.5 2.5]; solid in iteration 1: false
}

func Example_badInput() {
	options := pipeline.Options{Overrides: []string{"update.volume=30"}}
	_, err := pipeline.Run(context.Background(), "testdata/beam.toml", "never-made", options)
	fmt.Println(errors.Is(err, pipeline.ErrInput))
	// Output: true
}

// The stages are functions from tables to tables, and need no run directory.
func Example_oneIteration() {
	text := must(os.ReadFile("testdata/beam.toml"))
	start := must(mesh.Run(mesh.Input{Problem: must(problem.Parse("beam.toml", text, nil))}))
	p, design := start.Problem, start.Topology
	model := stages.NewModel(start.Mesh, p.Material.SoftKill)

	k := assemble.Run(model, design)
	u := must(solve.Run(model, k, design.Iteration))
	z := must(selinv.Run(model, k))
	alpha := must(sensitivity.Run(model, p.Sensitivity, sensitivity.Input{Topology: design, Displacement: u, Inverse: z}))
	filtered := filter.New(start.Mesh, p).Run(design, alpha, nil)
	out := must(update.New(start.Mesh, p).Run(update.Input{
		Topology: design, Displacement: u, Sensitivity: alpha, Filtered: filtered,
	}))

	voids := 0
	for _, solid := range out.Next.Solid {
		if !solid {
			voids++
		}
	}
	fmt.Printf("compliance %.2f; the next design has %d voids\n", out.Step.Compliance, voids)
	// Output: compliance 19.77; the next design has 10 voids
}
