package sensitivity

import (
	"fmt"

	"fvsa/formats/problem"
	"fvsa/stages/internal/cgm"
	"fvsa/stages/internal/fem"
)

func init() {
	register("cgm", algorithm{values: conjugateGradients, bound: intervalBound, advise: adviseCGM})
}

// conjugateGradients estimates α from a few steps towards the displacements of
// the switched design.
func conjugateGradients(j *job, alpha []float64) error {
	if err := cgm.Estimate(alpha, j.model, j.settings, j.solid, j.u, j.voids); err != nil {
		return err
	}
	for e, solid := range j.solid {
		alpha[e] *= fem.Sign(solid)
	}
	return nil
}

func adviseCGM(m *fem.Model, s problem.Sensitivity) ([]string, error) {
	if err := cgm.Check(m, s); err != nil || s.Steps <= cgm.ClosedSteps {
		return nil, err
	}
	what := fmt.Sprintf("each iteration with %d cgm steps from %s", s.Steps, s.Start)
	cost := cgm.Cost(m, s, len(m.Mesh.Elements))
	warnings, err := cost.Check(what, "lower sensitivity.steps, or use woodbury, which is exact and faster")
	if err != nil && s.Tolerance > 0 {
		return []string{"unless the tolerance ends the steps early, " + err.Error()}, nil
	}
	return warnings, err
}
