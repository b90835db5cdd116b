package engine

import (
	"slices"

	"fvsa/formats/table"
	"fvsa/pipeline/internal/rundir"
	"fvsa/stages/assemble"
	"fvsa/stages/selinv"
	"fvsa/stages/sensitivity"
	"fvsa/stages/solve"
	"fvsa/stages/update"
)

// Stage is one step of an iteration: what it reads, computes and writes. A
// run, a resume and the stage commands all work from these definitions.
type Stage struct {
	Name    string
	Summary string
	Inputs  []*Input
	Outputs []Output // in the order of writing; the last is Make's target
	// UsesHistory is set if the stage reads the rows before its iteration's.
	UsesHistory bool

	settings []string // the sections and keys of the problem that shape the outputs
	run      func(c *call) error
}

// Output is a table that a stage writes.
type Output struct {
	Table rundir.Table
	ahead int // 1 for a table of the next iteration
}

func (o Output) at(n int) rundir.File { return o.Table.At(n + o.ahead) }

// output finds how the stage declares a table.
func (s *Stage) output(t rundir.Table) (Output, bool) {
	if i := slices.IndexFunc(s.Outputs, func(o Output) bool { return o.Table == t }); i >= 0 {
		return s.Outputs[i], true
	}
	return Output{}, false
}

// Target is the table by which Make knows that the stage has run.
func (s *Stage) Target() rundir.Table { return s.Outputs[len(s.Outputs)-1].Table }

// Stages are the steps of an iteration, in order.
var Stages = []*Stage{Assemble, Solve, Selinv, Sensitivity, Filter, Update}

// The stages.
var (
	Assemble = &Stage{
		Name:    "assemble",
		Summary: "assemble the stiffness matrix of an iteration's design",
		Inputs:  reads(topology),
		Outputs: []Output{{stiffnesses.name, 0}},
		run: func(c *call) error {
			put(c, stiffnesses, assemble.Run(c.model(), get(c, topology)))
			return nil
		},
	}
	Solve = &Stage{
		Name:    "solve",
		Summary: "solve for the displacements under every load case",
		Inputs:  reads(stiffness, origin, previousModes),
		Outputs: []Output{
			{references.name, 0}, {spectra.name, 0}, {modeShapes.name, 0}, {responseValues.name, 0}, {adjoints.name, 0},
			{displacements.name, 0},
		},
		run: analyse,
	}
	Selinv = &Stage{
		Name:    "selinv",
		Summary: "compute the inverse of the stiffness matrix on that matrix's pattern",
		Inputs:  reads(stiffness, origin, previousInverse, invertedTopology),
		Outputs: []Output{{inverses.name, 0}},
		run: func(c *call) error {
			z, err := invert(c)
			put(c, inverses, z)
			return err
		},
	}
	Sensitivity = &Stage{
		Name:        "sensitivity",
		Summary:     "compute how much switching each element changes the compliance",
		Inputs:      reads(topology, displacement, inverse, responses, adjoint, frequencies, modes, planningStep),
		Outputs:     []Output{{sensitivities.name, 0}},
		UsesHistory: true,
		settings:    []string{"sensitivity"},
		run: func(c *call) error {
			s, err := sensitivity.Run(c.model(), c.plan(c.n).Sensitivity, sensitivity.Input{
				Topology: get(c, topology), Displacement: get(c, displacement), Inverse: get(c, inverse),
				Responses: get(c, responses), Adjoint: get(c, adjoint), Frequencies: get(c, frequencies), Modes: get(c, modes),
			})
			put(c, sensitivities, s)
			return err
		},
	}
	Filter = &Stage{
		Name:     "filter",
		Summary:  "smooth the sensitivities in space, and over iterations by momentum",
		Inputs:   reads(topology, alpha, previousFiltered),
		Outputs:  []Output{{filtereds.name, 0}},
		settings: []string{"filter", "update.keep_loaded"},
		run: func(c *call) error {
			put(c, filtereds, c.filter().Run(get(c, topology), get(c, alpha), get(c, previousFiltered)))
			return nil
		},
	}
	Update = &Stage{
		Name:    "update",
		Summary: "record the iteration, then choose the next design or end the run",
		Inputs: reads(
			topology, displacement, alpha, filtered, responses,
			previousTopology, previousStep, bestTopology, bestSensitivity, leadTopology, leadSensitivity,
		),
		Outputs:     []Output{{topologies.name, 1}, {steps.name, 0}},
		UsesHistory: true,
		// The step speaks for the whole iteration, whose other tables may be
		// a user's and record nothing.
		settings: []string{"sensitivity", "filter", "update"},
		run:      chooseDesign,
	}
)

func analyse(c *call) error {
	k, design := get(c, stiffness), get(c, origin)
	u, err := solve.RunFor(c.model(), k, design, c.n)
	if err != nil {
		return err
	}
	found, err := solve.Measure(c.model(), k, design, u, get(c, previousModes))
	putIfUsed(c, references, u)
	putIfUsed(c, spectra, found.Frequencies)
	putIfUsed(c, modeShapes, found.Modes)
	putIfUsed(c, responseValues, found.Responses)
	putIfUsed(c, adjoints, found.Adjoint)
	put(c, displacements, u)
	return err
}

// invert works from the factor, or from the previous inverse if it is given one.
func invert(c *call) (*table.Matrix, error) {
	k, design := get(c, stiffness), get(c, origin)
	before, z := get(c, invertedTopology), get(c, previousInverse)
	if !c.updateInverse {
		return selinv.Run(c.model(), k)
	}
	if z == nil || before == nil || design == nil {
		c.logf("inverted afresh: an update needs this iteration's topology, and the previous one's topology and inverse")
		return selinv.Run(c.model(), k)
	}
	z, fallback, err := selinv.Update(c.model(), k, design, before, z)
	if fallback != "" {
		c.logf("inverted afresh: %s", fallback)
	}
	return z, err
}

func chooseDesign(c *call) error {
	out, err := c.updater().Run(update.Input{
		Topology: get(c, topology), Previous: get(c, previousTopology), History: c.history[:c.n],
		Displacement: get(c, displacement), Sensitivity: get(c, alpha), Filtered: get(c, filtered),
		Best: get(c, bestTopology), BestSensitivity: get(c, bestSensitivity), Responses: get(c, responses),
		Lead: get(c, leadTopology), LeadSensitivity: get(c, leadSensitivity),
	})
	if err != nil {
		return err
	}
	if c.stop = out.Stop; out.Next != nil {
		put(c, topologies, out.Next)
	}
	put(c, steps, out.Step)
	return nil
}

// maker is the stage whose command writes one of the iteration tables, and the iteration to give it.
func maker(f rundir.File) (*Stage, int) {
	for _, stage := range Stages {
		if out, ok := stage.output(f.Table); ok {
			return stage, f.Iteration - out.ahead
		}
	}
	panic("no stage makes " + f.Table)
}
