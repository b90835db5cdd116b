package problem

import (
	"reflect"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"fvsa/internal/fault"
	"fvsa/internal/method"
	"fvsa/internal/phase"
	"fvsa/internal/text"
)

// A document is a TOML table that has not been given types yet.
type document = map[string]any

// Parse reads a problem file, applies overrides of the form "key=value", fills
// in defaults and checks every value. The name is for messages only, and paths
// are left as they were written.
func Parse(name string, data []byte, overrides []string) (*Problem, error) {
	doc, err := read(name, data, overrides)
	if err != nil {
		return nil, err
	}
	p := defaults()
	if err = decode("", doc, reflect.ValueOf(p).Elem()); err == nil {
		err = p.check()
	}
	if err != nil {
		return nil, fault.Input("%s: %w", name, err)
	}
	p.followChoices(doc)
	if err = p.checkManufacture(); err != nil { // after the rule is known
		return nil, fault.Input("%s: %w", name, err)
	}
	if p.Mesh.Size == nil {
		for _, count := range p.Mesh.Elements {
			p.Mesh.Size = append(p.Mesh.Size, float64(count))
		}
	}
	return p, nil
}

// Stated returns a test of whether a problem file or its overrides give a key of
// a section, such as "update.rule". What Parse cannot read gives none.
func Stated(data []byte, overrides []string) func(key string) bool {
	doc, err := read("", data, overrides)
	return func(key string) bool {
		name, inner, _ := strings.Cut(key, ".")
		return err == nil && section(doc, name)[inner] != nil
	}
}

// read is a problem file with the overrides applied.
func read(name string, data []byte, overrides []string) (document, error) {
	doc, err := text.DecodeTOML[document](name, data)
	if err != nil {
		return nil, err
	} else if doc == nil {
		doc = document{}
	}
	return doc, override(doc, overrides)
}

// followChoices fills in the defaults that depend on the method and on the rule.
func (p *Problem) followChoices(doc document) {
	given := func(name, key string) bool { return section(doc, name)[key] != nil }
	if !given("sensitivity", "void_factor") {
		p.Sensitivity.VoidFactor = DefaultVoidFactor(p.Sensitivity.Method)
	}
	if !given("update", "rule") && (given("update", "evolution_rate") || given("update", "addition_ratio")) {
		p.Update.Rule = phase.BESO // the only rule that has these keys
	}
	if phase.IsPaper(p.Update.Rule) {
		return
	}
	if !given("filter", "momentum") {
		p.Filter.Momentum = 0 // these rules have a memory of their own
	}
	if !given("update", "patience") {
		p.Update.Patience = 15
	}
	if !given("update", "max_iterations") {
		p.Update.MaxIterations *= p.mostSearches()
	}
	if !given("update", "polish") {
		p.Update.Polish = p.Update.Rule == phase.Auto || p.Update.Rule == phase.Finish
	}
}

// mostSearches is how many whole searches a run may make, each with the usual limit of iterations.
func (p *Problem) mostSearches() int {
	searches := 1
	if p.hasGoals() {
		searches++
	}
	switch {
	case p.Manufacture.MinThickness > 0:
		searches += 5
	case p.Manufacture.Draw != "":
		searches += 2
	}
	return searches
}

// TOML writes the problem so that Parse gives it back.
func (p *Problem) TOML() []byte {
	data, err := toml.Marshal(p)
	if err != nil {
		panic(err) // every field of Problem has a TOML form
	}
	return data
}

// DefaultVoidFactor is the void_factor of a method when none is given.
func DefaultVoidFactor(name string) float64 { return method.Named(name).VoidFactor }

func defaults() *Problem {
	return &Problem{
		Material: Material{SoftKill: 1e-9},
		Sensitivity: Sensitivity{
			Method: "woodbury", Order: 2, Steps: 2, Preconditioner: "jacobi", Start: "equilibrium",
		},
		Filter: Filter{Momentum: 0.5},
		Update: Update{
			Rule: phase.Auto, Volume: 0.5, EvolutionRate: 0.01, AdditionRatio: 0.02,
			Patience: 30, MaxIterations: 500, KeepLoaded: true,
		},
		Output: Output{Keep: "all", Format: "parquet"},
	}
}

// section is the named table of doc, or nil.
func section(doc document, name string) document {
	table, _ := doc[name].(document)
	return table
}
