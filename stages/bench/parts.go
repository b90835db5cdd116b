package main

import (
	"errors"
	"io"
	"os"
	"path/filepath"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/stages"
	"fvsa/stages/assemble"
	"fvsa/stages/filter"
	"fvsa/stages/internal/fem"
	"fvsa/stages/selinv"
	"fvsa/stages/sensitivity"
	"fvsa/stages/solve"
	"fvsa/stages/update"
)

// parts runs the stages of a run directory's problem in this process.
type parts struct {
	run     string
	problem *problem.Problem
	history []table.Step
	model   *stages.Model
	codec   *table.Codec
	filter  *filter.Filter
	updater *update.Updater
}

func openParts(run string) (*parts, error) {
	text, err := os.ReadFile(filepath.Join(run, "problem.toml"))
	if err != nil {
		return nil, err
	}
	p, err := problem.Parse("problem.toml", text, nil)
	if err != nil {
		return nil, err
	}
	mesh, err := table.DecodeMesh(func(name string) (*table.File, error) {
		return openTable(filepath.Join(run, "mesh", name+".parquet"))
	})
	if err != nil {
		return nil, err
	}
	file, err := openTable(filepath.Join(run, "history.parquet"))
	if err != nil {
		return nil, err
	}
	codec := table.NewCodec(mesh, table.Parquet)
	history, err := codec.DecodeHistory(file)
	model := stages.NewModel(mesh, p.Material.SoftKill)
	return &parts{run, p, history, model, codec, filter.New(mesh, p), update.New(mesh, p)}, err
}

func openTable(path string) (*table.File, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return table.Open(path, data)
}

// design reads an iteration's topology.
func (p *parts) design(iteration int) (*table.Topology, error) {
	file, err := openTable(tablePath(p.run, iteration, "topology"))
	if err != nil {
		return nil, err
	}
	return p.codec.DecodeTopology(file, iteration)
}

var partNames = []string{
	"assemble", "factorise", "solve", "selinv", "sensitivity", "filter", "update", "encode", "cgm-2j",
}

// partTimes has a series for each of partNames.
type partTimes map[string]series

// measure adds a round: the median of each part over several iterations.
func (t partTimes) measure(p *parts, design *table.Topology, repeats int, withCGM bool) error {
	round := partTimes{}
	for range repeats {
		if err := p.iterate(design, withCGM, round); err != nil {
			return err
		}
	}
	for name, times := range round {
		t[name] = append(t[name], times.median())
	}
	return nil
}

// iterate times the stages in their real order, so that each finds the caches as
// it would in a run.
func (p *parts) iterate(design *table.Topology, withCGM bool, times partTimes) (err error) {
	part := func(name string, work func()) {
		if err == nil {
			times[name] = append(times[name], seconds(work))
		}
	}
	var k *table.Matrix
	in, next := sensitivity.Input{Topology: design}, update.Input{Topology: design, History: p.history[:design.Iteration]}
	part("assemble", func() { k = assemble.Run(p.model, design) })
	part("factorise", func() { _, err = fem.Of(p.model).Inverter(k) })
	part("solve", func() { in.Displacement, err = solve.Run(p.model, k, 0) })
	part("selinv", func() { in.Inverse, err = selinv.Run(p.model, k) })
	part("sensitivity", func() { next.Sensitivity, err = sensitivity.Run(p.model, p.problem.Sensitivity, in) })
	part("filter", func() { next.Filtered = p.filter.Run(design, next.Sensitivity, nil) })
	next.Displacement = in.Displacement
	part("update", func() { _, err = p.updater.Run(next) })
	part("encode", func() {
		err = errors.Join(
			p.codec.EncodeTopology(io.Discard, design, nil), p.codec.EncodeStiffness(io.Discard, k, nil),
			p.codec.EncodeDisplacement(io.Discard, in.Displacement, nil), p.codec.EncodeInverse(io.Discard, in.Inverse, nil),
			p.codec.EncodeSensitivity(io.Discard, next.Sensitivity, nil), p.codec.EncodeFiltered(io.Discard, next.Filtered, nil))
	})
	if withCGM {
		cgm := problem.Sensitivity{Method: "cgm", Steps: 2, Preconditioner: "jacobi", Start: "equilibrium", VoidFactor: 1}
		part("cgm-2j", func() { _, err = sensitivity.Run(p.model, cgm, in) })
	}
	return err
}
