package study

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"fvsa/internal/fault"
	"fvsa/internal/method"
	"fvsa/pipeline/internal/chart"
)

// Question says what to ask about the neighbours of a design.
type Question struct {
	Switch  []int    // elements to switch together; nil for none
	Methods []Method // whose estimates stand beside the exact change
	Tensors bool     // list the variation tensors of a set above tensorsUnasked too
	Minimum int      // the d of the test for a d-local minimum; 0 for no test
}

// tensorsUnasked is the largest set whose tensors fit on a screen.
const tensorsUnasked = 4

// WhatIf answers a question.
func (s *Subject) WhatIf(q Question) (*Findings, error) {
	f, n := &Findings{}, len(q.Switch)
	var err error
	if n > 0 {
		err = s.changes(f, q)
	}
	if err == nil && (q.Tensors || n > 1 && n <= tensorsUnasked) {
		err = s.tensors(f, q)
	}
	if err == nil && q.Minimum > 0 {
		err = s.minimum(f, q)
	}
	return f, err
}

// singles lists the exact ΔC of each element alone, and returns their sum.
func (s *Subject) singles(f *Findings, q Question) (float64, error) {
	changes, err := s.design.Singles(q.Switch)
	if err != nil {
		return 0, err
	}
	singles := newSheet("singles", "Each element switched alone", "element", "x", "y", "z", "switch", "change")
	for i, e := range q.Switch {
		at, verb := s.Mesh.Elements[e].Centroid, "add"
		if s.Topology.Solid[e] {
			verb = "remove"
		}
		singles.add(e, at[0], at[1], at[2], verb, changes[i])
	}
	f.tables = append(f.tables, singles)
	return floats.Sum(changes), nil
}

// estimate is a named value of ΔC.
type estimate struct {
	name   string
	change float64
}

// changes sets the exact ΔC beside its estimates.
func (s *Subject) changes(f *Findings, q Question) error {
	exact, err := s.design.Exact(q.Switch)
	if err != nil {
		return err
	}
	sum, err := s.singles(f, q)
	if err != nil {
		return err
	}
	estimates := []estimate{{"exact", exact}}
	if len(q.Switch) > 1 {
		estimates = append(estimates, estimate{"sum of singles", sum})
	}
	for _, m := range q.Methods {
		change, err := s.change(q.Switch, m)
		if err != nil {
			return fmt.Errorf("%s: %w", m.Name, err)
		}
		estimates = append(estimates, estimate{m.Name, change})
	}

	changes := newSheet("changes", fmt.Sprintf("The change from C = %.7g", s.Compliance()),
		"method", "change", "compliance", "relative_error")
	for _, e := range estimates {
		changes.add(e.name, e.change, s.Compliance()+e.change, math.Abs(e.change/exact-1))
	}
	f.tables = append(f.tables, changes)
	f.draw("switch", func() chart.Figure { return s.beforeAndAfter(q.Switch) })
	if len(q.Switch) == 1 {
		return s.curve(f, q.Switch[0], estimates)
	}
	f.draw("changes", func() chart.Figure { return s.straightLines(estimates, 0, "share of the switch") })
	return nil
}

func (s *Subject) change(set []int, m Method) (float64, error) {
	switch method.Named(m.Method).Family {
	case method.Exact:
		return s.design.Exact(set)
	case method.Series:
		return s.design.Series(set, m.Order)
	case method.ConjugateGradients:
		return s.design.CGM(set, m.Sensitivity)
	}
	return 0, fault.Input("this method does not extend to a set of elements: use fvsa compare to see its values")
}

func (s *Subject) tensors(f *Findings, q Question) error {
	entries, err := s.design.Tensors(q.Switch)
	if err != nil {
		return err
	}
	tensors := newSheet("tensors", "Variation tensors: the coefficients of C in y = x − x̄", "order", "elements", "value")
	for _, entry := range entries {
		tensors.add(len(entry.Elements), list(entry.Elements), entry.Value)
	}
	f.tables = append(f.tables, tensors)
	return nil
}

func (s *Subject) minimum(f *Findings, q Question) error {
	verdict, err := s.design.LocalMinimum(q.Minimum)
	if err != nil {
		return fmt.Errorf("--minimum %d: %w", q.Minimum, err)
	}
	is := "is not"
	if verdict.Minimum {
		is = "is"
	}
	minimum := newSheet("minimum", fmt.Sprintf("The design %s a %d-local minimum", is, q.Minimum),
		"d", "minimum", "designs_tried", "best_switch", "change")
	if verdict.Best == nil {
		minimum.add(q.Minimum, verdict.Minimum, verdict.Designs, missing{""}, math.NaN())
	} else {
		minimum.add(q.Minimum, verdict.Minimum, verdict.Designs, list(verdict.Best), verdict.Change)
		f.draw("minimum", func() chart.Figure { return s.beforeAndAfter(verdict.Best) })
	}
	f.tables = append(f.tables, minimum)
	return nil
}

// list writes ids as --switch takes them.
func list(ids []int) string {
	words := make([]string, len(ids))
	for i, id := range ids {
		words[i] = strconv.Itoa(id)
	}
	return strings.Join(words, ",")
}
