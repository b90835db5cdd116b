package study

import (
	"fvsa/formats/problem"
	"fvsa/stages/sensitivity"
)

// Convergence is how the conjugate gradients approach the exact values of the
// solids from one start. It has the first step that meets each of the paper's
// three criteria, or 0 if none of those taken did.
type Convergence struct {
	Start, Preconditioner string
	Under50, Under10      int       // relative error under 50% and under 10%
	LeastUseful           int       // the least useful solid is found
	Errors                []float64 // the relative error after each step
}

// closedSteps is how many steps cost O(1) an element from every start.
const closedSteps = 2

var withAndWithoutJacobi = []bool{true, false}

// Converge takes up to limit steps from each start, with and without Jacobi's
// preconditioner, and may end sooner once all three criteria are met.
func (s *Subject) Converge(solids Yardstick, starts []string, limit int) (all []Convergence, err error) {
	if len(solids.elements) == 0 {
		return nil, nil
	}
	for _, start := range starts {
		for _, jacobi := range withAndWithoutJacobi {
			settings := cgm(limit, jacobi, start)
			s.begin("CGM steps from " + start + ", " + settings.Preconditioner)
			c, err := s.converge(solids, settings)
			if err != nil {
				return nil, err
			}
			all = append(all, c)
		}
	}
	return all, nil
}

// converge starts again with three times the steps until they are enough.
func (s *Subject) converge(solids Yardstick, settings problem.Sensitivity) (Convergence, error) {
	c, limit := Convergence{Start: settings.Start, Preconditioner: settings.Preconditioner}, settings.Steps
	for len(c.Errors) < limit && min(c.Under50, c.Under10, c.LeastUseful) == 0 {
		if done := len(c.Errors); done < closedSteps {
			settings.Steps = done + 1
			values, _, err := s.Values(settings)
			if err != nil {
				return c, err
			}
			c.note(solids, solids.Pick(values.Alpha))
		} else {
			settings.Steps = min(3*done, limit)
			estimates, err := s.design.Steps(settings, solids.elements)
			if err != nil {
				return c, err
			}
			for _, estimate := range estimates[done:] {
				c.note(solids, estimate)
			}
		}
	}
	return c, nil
}

// note records the estimates after one more step.
func (c *Convergence) note(solids Yardstick, estimate []float64) {
	relative := solids.RelativeError(estimate)
	c.Errors = append(c.Errors, relative)
	first := func(step *int, met bool) {
		if met && *step == 0 {
			*step = len(c.Errors)
		}
	}
	first(&c.Under50, relative < 0.5)
	first(&c.Under10, relative < 0.1)
	first(&c.LeastUseful, solids.FindsLeastUseful(estimate))
}

// AffordableSteps is a limit for Converge that takes seconds, not minutes.
func (s *Subject) AffordableSteps() int {
	const entryVisits, most = 4e9, 1000 // a step visits K once for each element and load case
	perStep := float64(len(s.k.Value)) * float64(len(s.Mesh.Elements)*len(s.Mesh.Cases))
	return int(max(closedSteps, min(entryVisits/perStep, most)))
}

// AllowsCGM reports whether the problem is one for which that method is defined.
func (s *Subject) AllowsCGM() bool {
	_, err := sensitivity.Advice(s.model, cgm(1, false, Starts[0]))
	return err == nil
}
