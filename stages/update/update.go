// Package update records an iteration in the history and chooses the next
// design. A run is a list of phases, each with a rule of its own: see rule.go.
package update

import (
	"cmp"
	"math"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/fault"
	"fvsa/internal/manufacture"
	"fvsa/internal/meshdata"
	"fvsa/internal/phase"
	"fvsa/internal/solver"
	"fvsa/stages"
	"fvsa/stages/internal/cone"
	"fvsa/stages/internal/design"
	"fvsa/stages/internal/fem"
)

// Input is all that one update depends on.
type Input struct {
	Topology     *table.Topology
	Previous     *table.Topology // nil at iteration 0
	Displacement *table.Displacement
	Sensitivity  *table.Sensitivity
	Filtered     *table.Filtered
	History      []table.Step // the rows before this iteration's

	// Best and BestSensitivity belong to the iteration that the last row of
	// History names as best. They are nil while it names none.
	Best            *table.Topology
	BestSensitivity *table.Sensitivity
	// Lead and LeadSensitivity belong to the iteration that Plan.Lead names, if any.
	// Only a problem with [manufacture] keys needs them.
	Lead            *table.Topology
	LeadSensitivity *table.Sensitivity

	Responses *table.Responses // nil unless the mesh has any
}

// Output is an iteration's row of the history and what follows it.
type Output struct {
	Step table.Step
	Next *table.Topology // nil when the run stops
	Stop Stop            // empty while it goes on
}

// Updater serves every iteration of a run, one call at a time. Nothing that
// one call leaves in it affects the next.
type Updater struct {
	mesh     *table.Mesh
	settings problem.Update
	problem  *problem.Problem
	softKill float64
	space    *design.Space
	ranking  *ranking
	radius   *float64
	model    *fem.Handle
	thrifty  bool               // iterations are dear
	rules    *manufacture.Rules // nil without [manufacture]
	made     *made
	layout   continuation // zero, unless an attempt has one of its own

	// These are volumes, in units of the mean element.
	target    float64 // for the least volume, each call sets its own
	tolerance float64 // how near the target counts as on it
	step      float64 // most net change in an iteration
	swaps     float64 // most additions beyond that
}

// made is what an updater makes on first use, and shares with those of its attempts.
type made struct {
	anatomy   *anatomy
	means     map[float64]*cone.Mean // by radius
	freeRules *manufacture.Rules
}

// rounding keeps a product such as 100 × 0.29 from falling short of 29.
const rounding = 1e-9

// New prepares the update of a problem that is solved on a model from stages.NewModel.
func New(mesh *table.Mesh, p *problem.Problem) *Updater {
	return NewOn(stages.NewModel(mesh, p.Material.SoftKill), p)
}

// NewOn is New for the model that the other stages use, whatever its solver.
func NewOn(model *stages.Model, p *problem.Problem) *Updater {
	mesh := fem.Of(model).Mesh
	n := float64(len(mesh.Elements))
	space := design.NewSpace(mesh, p.Update.KeepLoaded)
	u := &Updater{
		mesh:     mesh,
		settings: p.Update,
		problem:  p,
		softKill: p.Material.SoftKill,
		space:    space,
		ranking:  newRanking(mesh, space),
		radius:   p.Filter.Radius,
		model:    model,
		thrifty:  solver.IsForLargeMeshes(p.Solver.Method),
		rules:    manufacture.New(mesh, manufacture.Keys(p.Manufacture), p.Update.KeepLoaded),
		made:     &made{means: map[float64]*cone.Mean{}},
		target:   n * p.Update.Volume,
		step:     n * p.Update.EvolutionRate,
		swaps:    n*p.Update.AdditionRatio + rounding,
	}
	u.tolerance = u.ranking.largest/2 + rounding
	if space.Uniform {
		u.target, u.step = math.Round(u.target+rounding), max(1, math.Round(u.step+rounding))
	}
	return u
}

func (u *Updater) followsDesign() bool { return meshdata.AnyFollowsDesign(u.mesh) }

func (u *Updater) pathOf(t *table.Topology) solver.Path { return fem.For(u.model, t).Path() }

// Run ends an iteration.
func (u *Updater) Run(in Input) (*Output, error) {
	if err := u.check(in); err != nil {
		return nil, err
	}
	step, next, stop := u.iterate(in)
	if stop == "" && unanalysed(step) && step.Iteration+2 == u.settings.MaxIterations {
		next, step.NextPhase, step.NextAttempt = u.plain(next), phase.EarlyCut, ""
	}
	out := &Output{Step: step, Stop: stop}
	if out.Stop == "" && out.Step.Iteration+1 >= u.settings.MaxIterations {
		out.Stop = u.limitReached(out.Step)
	}
	if out.Stop != "" && out.Step.Broken && out.Step.Best < 0 {
		out.Stop = BrokenLoadPath
	}
	if out.Stop == "" {
		next.Iteration = out.Step.Iteration + 1
		out.Next, out.Step.NextSolver = next, string(u.pathOf(next))
	}
	return out, nil
}

// iterate records an iteration and chooses the next design. The search for the stiffest
// design comes first, then any further attempts at it, and then the search for other goals.
func (u *Updater) iterate(in Input) (step table.Step, next *table.Topology, stop Stop) {
	stiffest, steered := splitPhases(phasesOf(u.problem))
	switch i := indexOfAttempt(in.last().NextAttempt); {
	case i >= 0:
		step, next, stop = attempts[i].proceed(u, in)
	case phase.IsSteered(in.last().NextPhase):
		return u.proceed(in, steered)
	default:
		step, next, stop = u.proceed(in, stiffest)
	}
	if stop == "" || step.Phase == phase.EarlyCut {
		return step, next, stop
	}
	if next = u.openAttempt(in, &step); next != nil {
		return step, next, ""
	}
	if step.NextAttempt = ""; step.Attempt != "" && step.Best >= 0 {
		stop = Converged
	}
	if stop == Converged {
		next, stop = u.openFirst(steered, in, &step)
	}
	return step, next, stop
}

// proceed records an iteration, and asks its phase for the next design or, once that
// has converged, the phases that follow it in the list.
func (u *Updater) proceed(in Input, phases []string) (table.Step, *table.Topology, Stop) {
	step, name := u.record(in), phaseAfter(u.settings, in.last())
	next, stop := rules[name].advance(u, in, &step)
	name = cmp.Or(step.NextPhase, name)
	if u.announce(name, &step); stop == Converged {
		next, stop = u.openFirst(after(phases, name), in, &step)
	}
	return step, next, stop
}

// openFirst opens the first of some phases that has a design to give.
func (u *Updater) openFirst(phases []string, in Input, step *table.Step) (*table.Topology, Stop) {
	for _, name := range phases {
		if next := rules[name].open(u, in, step); next != nil {
			u.announce(name, step)
			return next, ""
		}
	}
	return nil, Converged
}

// announce names the next iteration's phase in a row.
func (u *Updater) announce(name string, step *table.Step) {
	step.NextPolish = name == phase.Polish || name == phase.Finish
	if !phase.IsPaper(u.settings.Rule) {
		step.NextPhase = name
	}
}

// best is the best design so far, this iteration included, with its values.
func (in Input) best(step table.Step) ([]bool, *table.Sensitivity) {
	if step.Best == step.Iteration {
		return in.Topology.Solid, in.Sensitivity
	}
	return in.Best.Solid, in.BestSensitivity
}

// row is that of an iteration so far, given the present one.
func (in Input) row(iteration int, step table.Step) table.Step {
	if iteration == step.Iteration {
		return step
	}
	return in.History[iteration]
}

// last is the previous iteration's row, or what stands for it at iteration 0.
func (in Input) last() table.Step { return lastOf(in.History) }

func (u *Updater) check(in Input) error {
	iteration := in.Topology.Iteration
	if len(in.History) != iteration {
		return fault.Input("the history has %d rows before iteration %d: update the iterations in order",
			len(in.History), iteration)
	}
	for i, row := range in.History {
		name := phaseAfter(u.settings, row)
		known := rules[name] != nil && (row.NextAttempt == "" || indexOfAttempt(row.NextAttempt) >= 0)
		if !known || row.Iteration != i || row.Best < -1 || row.Best > i || row.Batch < 0 ||
			name == phase.Polish && row.Best < 0 {
			return fault.Input("row %d of the history is not one that the update wrote: update iteration %d again", i, i)
		}
	}
	if len(u.mesh.Responses) > 0 && in.Responses == nil {
		return fault.Input("the update needs the values of the objective and the limits: run the solve stage")
	}
	if best := bestToRead(u.settings, in.last()); best >= 0 && (in.Best == nil || in.BestSensitivity == nil) {
		return fault.Input("the update needs the topology and sensitivity of iteration %d, the best so far", best)
	}
	if lead := leadAfter(in.History); lead >= 0 && (in.Lead == nil || in.LeadSensitivity == nil) {
		return fault.Input("the update needs the topology and sensitivity of iteration %d, the best of its attempt", lead)
	}
	return nil
}
