package response

import (
	"math"

	"fvsa/formats/table"
	"fvsa/internal/meshdata"
)

// Terms are the parts of a change in the merit that do not go through the adjoint solution.
type Terms struct {
	Solution
	PerCompliance float64
	PerEigenvalue []float64 // by mode; an eigenvalue is ω²
	Own           []float64 // by element: of its own stress

	stresses []*stressField
	atVoid   []bool // by node
}

// TermsOf finds them, given what Measure found.
func TermsOf(s Solution, rows []table.ResponseValue) *Terms {
	mesh := s.Model.Mesh
	terms := &Terms{Solution: s, Own: make([]float64, len(mesh.Elements))}
	terms.PerEigenvalue = make([]float64, len(s.Frequencies))
	for i, row := range rows {
		switch r := &mesh.Responses[i]; {
		case row.Weight == 0 || row.Smooth == 0:
		case r.Kind == meshdata.KindCompliance:
			terms.PerCompliance += row.Weight / row.Smooth
		case r.Kind == meshdata.KindStress:
			f := s.stressField(r)
			f.weight, terms.stresses = row.Weight, append(terms.stresses, f)
			f.addOwnTerms(terms.Own, s.Design)
		case r.Kind == meshdata.KindFrequency:
			_, shares := s.periods()
			for mode, share := range shares {
				terms.PerEigenvalue[mode] -= row.Weight * share / (2 * Eigenvalue(s.Frequencies[mode]))
			}
		}
	}
	if energy := s.Model.Objective(s.Design, s.U).Energy; energy > 0 {
		terms.PerCompliance += s.Design.ComplianceWeight / energy
	}
	terms.atVoid = make([]bool, len(mesh.Nodes))
	for e, solid := range s.Design.Solid {
		for i := 0; !solid && i < len(mesh.Elements[e].Nodes); i++ {
			terms.atVoid[mesh.Elements[e].Nodes[i]] = true
		}
	}
	return terms
}

// Eigenvalue is ω² for a frequency in cycles per unit time.
func Eigenvalue(frequency float64) float64 { return 4 * math.Pi * math.Pi * frequency * frequency }
