package engine

import (
	"fmt"
	"io"

	"fvsa/formats/table"
	"fvsa/pipeline/internal/rundir"
	"fvsa/stages/update"
)

// call is one run of a stage: the tables that it read, and those that it made.
type call struct {
	*engine
	stage  *Stage
	n      int
	inputs map[*Input]*entry // nil for one that is not read
	made   []product         // in the order of writing
	stop   update.Stop       // set by a stage that ends the run

	notes func() table.Notes // they take time to compute, so the writer asks for them
}

// product is a table that a stage made.
type product struct {
	file rundir.File
	*entry
	notes func() table.Notes
}

// get is the table for one of the stage's inputs, or the zero value if it goes without.
func get[T any](c *call, in input[T]) T { return in.definition.in(c.inputs[in.Input]) }

// put gives one of the stage's outputs. Make's target must come last.
func put[T any](c *call, d *definition[T], value T) {
	out, declared := c.stage.output(d.name)
	if !declared {
		panic(c.stage.Name + " does not declare " + string(d.name))
	}
	c.made = append(c.made, product{out.at(c.n), d.entry(value), c.notes})
}

// putIfUsed is put for a table that only some problems have.
func putIfUsed[T any](c *call, d *definition[T], value T) {
	if c.uses(d.name.At(c.n)) {
		put(c, d, value)
	}
}

// compute gathers a stage's inputs and runs it.
func (e *engine) compute(stage *Stage, n int) (c *call, err error) {
	c = &call{engine: e, stage: stage, n: n, inputs: map[*Input]*entry{}}
	for _, input := range stage.Inputs {
		if c.inputs[input], err = e.fetch(input, n); err != nil {
			return nil, err
		}
	}
	c.notes = e.provenance(stage, c.inputs)
	if err := stage.run(c); err != nil {
		return nil, fmt.Errorf("%s, iteration %d: %w", stage.Name, n, err)
	}
	return c, nil
}

// target is what the call made for Make's target.
func (c *call) target() product { return c.made[len(c.made)-1] }

// writer encodes the table with its footer.
func (p product) writer(c *codec) func(io.Writer) error {
	return func(w io.Writer) error { return p.encode(c, w, notesOf(p.file, p.notes())) }
}
