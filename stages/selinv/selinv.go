// Package selinv is the stage that finds the selective inverse: the entries of
// K⁻¹ at the places where K has entries.
package selinv

import (
	"fvsa/formats/table"
	"fvsa/stages"
	"fvsa/stages/internal/fem"
)

// Run inverts k from its Cholesky factor, at the cost of about two factorisations.
func Run(m *stages.Model, k *table.Matrix) (*table.Matrix, error) {
	model := fem.Of(m)
	parts, err := model.Split("stiffness matrix", k)
	if err != nil {
		return nil, err
	}
	z := &table.Matrix{Pattern: k.Pattern, Value: make([]float64, len(k.Value))}
	values := z.Value
	for i, part := range parts {
		factor, err := model.Systems[i].Inverter(part)
		if err != nil {
			return nil, err
		}
		factor.Invert(values[:len(part.Value)])
		values = values[len(part.Value):]
	}
	return z, nil
}
