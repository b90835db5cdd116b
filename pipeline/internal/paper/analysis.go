package paper

import (
	"path/filepath"

	"fvsa/formats/table"
	"fvsa/pipeline/internal/loader"
	"fvsa/pipeline/internal/study"
)

// analyse solves the starting design of a problem file, and finds its exact
// values with their norms.
func (p *page) analyse(name string, overrides ...string) (*study.Subject, *table.Sensitivity, error) {
	loaded, err := loader.Load(filepath.Join(p.problems(), name+".toml"), overrides)
	if err != nil {
		return nil, nil, err
	}
	subject, err := study.New(loaded.Mesh, loaded.Problem.Material.SoftKill, loaded.Topology)
	if err != nil {
		return nil, nil, err
	}
	withNorms := study.Exact
	withNorms.Diagnostics = true
	exact, _, err := subject.Values(withNorms)
	return subject, exact, err
}
