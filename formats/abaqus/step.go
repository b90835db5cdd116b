package abaqus

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"fvsa/formats/part"
)

// steps follows what holds from one step to the next.
type steps struct {
	state
	general  *state // put aside during a perturbation step of Abaqus
	common   *state // put aside during a *LOAD CASE
	step     *block // the open *STEP, if there is one
	loadCase string
	finished int  // steps so far
	pending  bool // supports or loads have changed since the last step ended
	// A load replaces one from an earlier period, and adds to one from its own.
	period    int
	released  int             // 1 + the last period in which OP=NEW released the supports
	cooled    int             // likewise for the temperatures
	opened    map[string]bool // the families of keywords that the step has had
	sources   map[source]bool // of the distributed loads so far
	massLoads map[target]bool // the kinds of gravity and spin so far, without their cells
	caseNames map[string]bool
	initial   map[int32]float64 // the temperatures without thermal strain

	skippedLoads bool       // there have been loads that are ignored
	unloaded     *part.Case // the supports for a deck that gives no load case

	vibrating bool       // the open step asks for frequencies
	modal     *part.Case // the supports of the first that did
}

// A state is the supports and loads in force.
type state struct {
	held         map[dof]float64
	loads        map[target]load
	temperatures map[int32]float64
}

func (d *deck) readSteps(blocks []*block) {
	d.steps = steps{
		state:  state{map[dof]float64{}, map[target]load{}, map[int32]float64{}},
		opened: map[string]bool{}, sources: map[source]bool{}, massLoads: map[target]bool{},
		caseNames: map[string]bool{}, initial: map[int32]float64{},
	}
	if d.readPhase(stepPhase, blocks); d.err == nil {
		d.completeSteps()
	}
}

// putAside returns the state, and goes on with a copy.
func (d *deck) putAside() *state {
	saved := d.state
	d.afford(len(d.held) + len(d.loads) + len(d.temperatures))
	d.state = state{maps.Clone(d.held), maps.Clone(d.loads), maps.Clone(d.temperatures)}
	return &saved
}

// family is the keyword that CalculiX takes another for.
func family(keyword string) string {
	return cmp.Or(map[string]string{"DSLOAD": "DLOAD", "DSFLUX": "DFLUX", "SFILM": "FILM"}[keyword], keyword)
}

// renews starts a block of supports or loads, and reports whether it drops those of earlier steps.
func (d *deck) renews(b *block) bool {
	later := d.opened[family(b.key)]
	d.pending, d.opened[family(b.key)] = true, true
	return b.option("OP") == "NEW" &&
		(!later || !d.diverges("heeds OP=NEW only on the first card of its kind in a step", "heeds it on any"))
}

func (d *deck) beginStep(b *block) {
	if d.step != nil {
		d.endStep(b)
	}
	d.step = b
	clear(d.opened)
	if b.has("PERTURBATION") {
		d.beginPerturbation()
	}
}

func (d *deck) beginPerturbation() {
	if len(d.part.Cases) > 0 {
		d.note("a PERTURBATION step is solved without the stiffening or softening from the loads before it")
	}
	earlier := func(_ target, l load) bool { return l.period < d.period }
	if d.diverges("drops only nodal loads and temperatures at a perturbation step, and keeps that step's loads after it",
		"sets all loads aside for that step alone") {
		maps.DeleteFunc(d.loads, func(t target, l load) bool { return t.label == "" && earlier(t, l) })
	} else {
		d.general = d.putAside()
		maps.DeleteFunc(d.loads, earlier)
		for at := range d.held {
			d.held[at] = 0
		}
	}
	clear(d.temperatures)
}

func (d *deck) endStep(*block) {
	if d.common != nil {
		d.fail("the load case %q is never closed; add *END LOAD CASE", d.loadCase)
	}
	d.finished++
	name := fmt.Sprint("Step-", d.finished)
	if d.step != nil {
		name = cmp.Or(d.step.parameters["NAME"], name)
	}
	if d.vibrating {
		d.addModalCase(name)
	} else if d.loadCase == "" {
		d.addCase(name)
	}
	if d.general != nil {
		d.state, d.general = *d.general, nil
	}
	d.step, d.loadCase, d.pending, d.vibrating = nil, "", false, false
	d.period++
}

func (d *deck) beginLoadCase(b *block) {
	if d.common != nil {
		d.fail("the load case %q is still open; add *END LOAD CASE", d.loadCase)
	}
	d.loadCase, d.common = d.require(b, "NAME"), d.putAside()
}

func (d *deck) endLoadCase(*block) {
	if d.common == nil {
		d.fail("no load case is open; remove this line")
		return
	}
	d.addCase(d.loadCase)
	d.state, d.common = *d.common, nil
}

func (d *deck) readProcedure(b *block) {
	if b.key == "HEATTRANSFER" && !b.has("STEADYSTATE") {
		d.fail("transient %s is not supported; add STEADY STATE", b)
	}
}

// completeSteps ends a step that the deck leaves open, or never opens.
func (d *deck) completeSteps() {
	if d.step != nil {
		d.note("the last *STEP has no *END STEP; check that the deck is not cut short")
	}
	if d.step != nil || d.common != nil || d.pending && (len(d.loads) > 0 || d.isDriven(d.currentCase(""))) {
		d.endStep(nil)
	}
	if d.modal != nil {
		d.placeModalCase()
	}
	cases := d.part.Cases
	if len(cases) == 0 {
		cases = []part.Case{*cmp.Or(d.unloaded, &part.Case{Fixed: d.currentSupports()})}
	} else if d.pending && !slices.Equal(d.currentSupports(), cases[len(cases)-1].Fixed) {
		d.fail("the supports after the last step belong to no load case; move them into a step, or before the first")
	}
	if d.conduction {
		d.shiftTemperatures(cases)
	}
	d.part.Fixed = takeShared(cases)
}

// addCase makes a load case of the loads and supports in force.
func (d *deck) addCase(name string) {
	if !d.afford(len(d.held) + len(d.loads) + len(d.temperatures)) {
		return
	}
	c := d.currentCase(name)
	switch {
	case d.ignores(loadsSubject):
		if d.unloaded == nil && (d.skippedLoads || d.isDriven(c)) {
			d.unloaded = &c
		} else if d.unloaded != nil && !slices.Equal(c.Fixed, d.unloaded.Fixed) {
			d.note("the loads are ignored and the steps' supports differ, so those of %q are used", d.unloaded.Name)
		}
	case !d.isDriven(c):
		d.note("%q has no loads, so it is not a load case", name)
	case d.caseNames[name]:
		d.fail("two steps or load cases are named %q; rename one", name)
	default:
		d.caseNames[name] = true
		d.part.Cases = append(d.part.Cases, c)
	}
}

// isDriven reports whether anything in a case causes strain or a flow of heat.
func (d *deck) isDriven(c part.Case) bool {
	if len(c.Forces)+len(c.Pressures)+len(c.Sources)+len(c.BodyLoads)+len(c.Temperatures) > 0 {
		return true
	} else if d.conduction {
		return len(levels(&c)) > 1
	}
	return slices.ContainsFunc(c.Fixed, func(f part.Fixed) bool { return f.Value != 0 })
}

// takeShared removes from the cases the supports that all of them have.
func takeShared(cases []part.Case) (shared []part.Fixed) {
	if len(cases) == 1 {
		shared, cases[0].Fixed = cases[0].Fixed, nil
		return shared
	}
	count := map[part.Fixed]int{}
	for _, c := range cases {
		for _, f := range c.Fixed {
			count[f]++
		}
	}
	for i := range cases {
		all := cases[i].Fixed
		cases[i].Fixed, shared = nil, nil
		for _, f := range all {
			if count[f] == len(cases) {
				shared = append(shared, f)
			} else {
				cases[i].Fixed = append(cases[i].Fixed, f)
			}
		}
	}
	return shared
}
