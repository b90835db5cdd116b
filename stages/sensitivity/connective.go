package sensitivity

import (
	"math"
	"slices"

	"fvsa/formats/table"
	"fvsa/internal/method"
)

// connective marks the solids that are the only path for a load: those whose
// exact |α| exceeds both C and C_i/√ε. A method that lacks the exact value puts
// its estimate to that test, and with it a lower bound that finds the only
// solid under a load.
func (j *job) connective(a algorithm, alpha []float64) ([]bool, error) {
	estimated, inverse := a.bound != nil, method.Named(j.settings.Method).Inverse
	if estimated && inverse {
		alpha = make([]float64, len(alpha))
		if err := woodbury(j, alpha); err != nil {
			return nil, err
		}
	}
	flags, l := make([]bool, len(alpha)), j.newLocal()
	test := func(e int, loss float64) { flags[e] = flags[e] || l.isConnective(e, loss) }
	for e := range alpha {
		test(e, -alpha[e])
	}
	if estimated && !inverse && j.model.IsPlain() {
		for _, c := range j.model.Mesh.Cases {
			for _, load := range c.Loads {
				if e, least, ok := j.soleBearer(load); ok {
					test(e, c.Weight*least-j.scale)
				}
			}
		}
	}
	return flags, nil
}

// isConnective tests what the removal of an element would add to C.
func (l *local) isConnective(e int, loss float64) bool {
	if !l.solid[e] || loss <= l.scale {
		return false
	}
	l.deform(e)
	return loss*math.Sqrt(l.model.SoftKill) > l.energy()
}

// soleBearer finds the only solid at a loaded node, if there is just one, and
// the least compliance without it: that of the load with every other dof held.
func (j *job) soleBearer(load table.Load) (bearer int, compliance float64, ok bool) {
	m, width := j.model, j.model.Mesh.DofsPerNode()
	var solids int
	var diagonal float64
	for _, e := range m.Around().At(int(load.Dof) / width) {
		if j.solid[e] {
			bearer, solids = int(e), solids+1
		}
		diagonal += m.ElementMatrix(int(e)).Diagonal(slices.Index(m.Dofs().At(int(e)), load.Dof))
	}
	return bearer, load.Value * load.Value / (2 * m.SoftKill * diagonal), solids == 1
}
