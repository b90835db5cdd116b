package sensitivity

import (
	"cmp"
	"fmt"
	"slices"

	"fvsa/formats/problem"
	"fvsa/formats/table"
	"fvsa/internal/meshdata"
	"fvsa/internal/parallel"
	"fvsa/stages/internal/fem"
	"fvsa/stages/internal/sparse"
)

func init() { register("naive", algorithm{values: naive, advise: adviseNaive}) }

// naive switches each element in turn and solves again. It is exact, and the
// reference against which the other methods are tested.
func naive(j *job, alpha []float64) error {
	// A large factorisation keeps the cores busy alone, and a factor for each
	// thread would only cost memory.
	const largeFactor = 1 << 22
	workers := min(parallel.Threads(), len(alpha))
	if j.model.Analysis().Entries > largeFactor {
		workers = 1
	}
	failures := make([]error, workers)
	parallel.Each(workers, func(w int) {
		failures[w] = j.solveEach(alpha, w*len(alpha)/workers, (w+1)*len(alpha)/workers)
	})
	return cmp.Or(failures...)
}

func (j *job) solveEach(alpha []float64, lo, hi int) error {
	m, trial := j.model, slices.Clone(j.solid)
	factor, k := sparse.NewFactor(m.Analysis()), make([]float64, len(m.Pattern().Row))
	design, ownLoads := &table.Topology{Solid: trial}, meshdata.AnyFollowsDesign(m.Mesh)
	for e := lo; e < hi; e++ {
		if !j.wanted(e) {
			continue
		}
		trial[e] = !trial[e]
		clear(k)
		m.AddStiffness(k, design) // afresh: taking K_i from K would round away the ε that is left
		if err := m.Factorise(factor, k); err != nil {
			return fmt.Errorf("with element %d switched, %w", m.Mesh.Elements[e].Tag, err)
		}
		switched, err := m.Substitute(fem.Factored(factor), design)
		if err != nil {
			return err
		}
		if alpha[e] = m.Variation(e, j.u, switched); !ownLoads {
			alpha[e] = min(0, alpha[e])
		}
		trial[e] = !trial[e]
	}
	return nil
}

func adviseNaive(m *fem.Model, _ problem.Sensitivity) ([]string, error) {
	elements := len(m.Mesh.Elements)
	what := fmt.Sprintf("each iteration with the naive method, which solves %d times,", elements)
	cost := fem.Cost(elements) * m.SolveCost()
	return cost.Check(what, `set sensitivity.method = "woodbury", which gives the same values`)
}
