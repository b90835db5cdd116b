package engine

import "fvsa/pipeline/internal/rundir"

// Input is a table that a stage reads.
type Input struct {
	Name  string // of its flag, and of its digest in the output's footer
	About string // for help; empty if it has no flag
	table rundir.Table
	// at is the iteration whose table is read at iteration n, or none.
	at         func(e *engine, n int) int
	optional   bool // the stage can do without it
	unrecorded bool // the output's footer does not mention it
}

// input is an Input whose table is a T.
type input[T any] struct {
	*Input
	definition *definition[T]
}

func (d *definition[T]) input(name, about string, at func(*engine, int) int) input[T] {
	return input[T]{&Input{Name: name, About: about, table: d.name, at: at}, d}
}

func (in *Input) untyped() *Input { return in }

// reads lists inputs of any types.
func reads(inputs ...interface{ untyped() *Input }) (all []*Input) {
	for _, in := range inputs {
		all = append(all, in.untyped())
	}
	return all
}

func optional[T any](in input[T]) input[T]   { in.optional = true; return in }
func unrecorded[T any](in input[T]) input[T] { in.unrecorded = true; return in }

const none = -1

// The inputs.
var (
	topology     = topologies.input("topology", "the design", current)
	stiffness    = stiffnesses.input("stiffness", "the stiffness matrix", current)
	displacement = displacements.input("displacement", "the displacements", current)
	inverse      = inverses.input("inverse", "the selective inverse", ifUsed(rundir.Inverse))
	alpha        = sensitivities.input("sensitivity", "the sensitivities", current)
	filtered     = filtereds.input("filtered", "the filtered values", current)

	responses     = responseValues.input("responses", "what the design reaches", ifUsed(rundir.Responses))
	adjoint       = adjoints.input("adjoint", "the adjoint solution", ifUsed(rundir.Adjoint))
	frequencies   = spectra.input("frequencies", "the natural frequencies", ifUsed(rundir.Frequencies))
	modes         = modeShapes.input("modes", "their mode shapes", ifUsed(rundir.Modes))
	previousModes = optional(modeShapes.input("previous-modes", "those of the iteration before", previousIfItVibrates))

	// origin ties a table to its design even after the matrices are pruned.
	origin = optional(topologies.input("topology", "the design behind the stiffness matrix", current))

	previousTopology = topologies.input("previous-topology", "the previous design", previous)
	previousFiltered = filtereds.input("previous-filtered", "the previous filtered values", previous)
	previousStep     = steps.input("previous-step", "", previous)
	planningStep     = steps.input("previous-step", "", previousWhenItSetsTheMethod)

	// Whether these are read depends on choices that must leave no trace in a table.
	bestTopology = unrecorded(
		topologies.input("best-topology", "the best design so far, for the finishing pass", best))
	bestSensitivity = unrecorded(sensitivities.input("best-sensitivity", "that design's sensitivities", best))
	leadTopology    = unrecorded(
		topologies.input("lead-topology", "the best design of the present attempt", lead))
	leadSensitivity = unrecorded(sensitivities.input("lead-sensitivity", "that design's sensitivities", lead))
	previousInverse = unrecorded(optional(
		inverses.input("previous-inverse", "the inverse that --update starts from", inverted)))
	invertedTopology = unrecorded(optional(
		topologies.input("previous-topology", "the design behind that inverse", inverted)))
)

func current(_ *engine, n int) int  { return n }
func previous(_ *engine, n int) int { return n - 1 }
func best(e *engine, n int) int     { return e.plan(n).Best }
func lead(e *engine, n int) int     { return e.plan(n).Lead }
func inverted(e *engine, n int) int { return onlyIf(e.updateInverse, n-1) }

func ifUsed(t rundir.Table) func(*engine, int) int {
	return func(e *engine, n int) int { return onlyIf(e.uses(t.At(n)), n) }
}

func previousIfItVibrates(e *engine, n int) int { return onlyIf(e.uses(rundir.Modes.At(n)), n-1) }

func previousWhenItSetsTheMethod(e *engine, n int) int { return onlyIf(e.plan(n).ByPhase, n-1) }

func onlyIf(condition bool, iteration int) int {
	if condition {
		return iteration
	}
	return none
}
