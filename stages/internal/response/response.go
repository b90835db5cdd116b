// Package response measures a design by its objective and its limits, and merges
// them into one merit: Σ weight · log smooth, where smooth stands for a peak.
//
// A kind of response is a function in the table below, with a file of its own.
package response

import (
	"cmp"
	"math"

	"fvsa/formats/table"
	"fvsa/internal/meshdata"
	"fvsa/stages/internal/fem"
)

// Solution is what is known of one design.
type Solution struct {
	Model       *fem.Model
	Design      *table.Topology
	U           [][]float64 // by load case
	Frequencies []float64   // nil unless a response needs them
}

// A measure is one response of one design.
type measure struct {
	table.ResponseValue
	// addLoads, unless nil, adds scale · ∂ log smooth / ∂u to each case's adjoint load.
	addLoads func(loads [][]float64, scale float64)
}

var kinds = map[string]func(Solution, *table.Response) measure{
	meshdata.KindCompliance:   compliance,
	meshdata.KindVolume:       volume,
	meshdata.KindStress:       stress,
	meshdata.KindDisplacement: nodal,
	meshdata.KindTemperature:  nodal,
	meshdata.KindFrequency:    frequency,
}

// usualExponent serves a design that no response steers.
const usualExponent = 8

func (s Solution) exponent() float64 { return cmp.Or(s.Design.Exponent, usualExponent) }

// Measure gives the value of every response, and the adjoint loads of the merit by load case.
func Measure(s Solution) (rows []table.ResponseValue, loads [][]float64) {
	mesh := s.Model.Mesh
	var measures []measure
	for i := range mesh.Responses {
		r := &mesh.Responses[i]
		m := kinds[r.Kind](s, r)
		if meshdata.IsLimit(mesh, i) {
			m.Utilisation = meshdata.Utilisation(mesh, r, m.Value)
		}
		measures, rows = append(measures, m), append(rows, m.ResponseValue)
	}
	weigh(rows, mesh.Responses[0].Kind, s.Design.Multipliers)
	for range s.U {
		loads = append(loads, make([]float64, mesh.Dofs()))
	}
	for i, m := range measures {
		if m.addLoads != nil && m.Smooth > 0 && rows[i].Weight > 0 {
			m.addLoads(loads, rows[i].Weight)
		}
	}
	return rows, loads
}

// steepness is the power of its utilisation by which a limit counts.
const steepness = 12

// weigh sets weights that add up to 1, as in the exponential method of multipliers.
// The volume has none, as the update sets it outright.
func weigh(rows []table.ResponseValue, objective string, multipliers []float64) {
	top := 1e-9 // keeps the powers in range
	if objective != meshdata.KindVolume {
		top = 1
	}
	for _, row := range rows {
		top = max(top, row.Utilisation)
	}
	total := 0.0
	for i := range rows {
		if i > 0 {
			rows[i].Weight = power(max(rows[i].Utilisation, 0)/top, steepness)
			if i <= len(multipliers) {
				rows[i].Weight *= multipliers[i-1]
			}
		} else if objective != meshdata.KindVolume {
			rows[i].Weight = math.Pow(top, -steepness)
		}
		total += rows[i].Weight
	}
	for i := range rows {
		rows[i].Weight /= cmp.Or(total, 1)
	}
}

func nowhere(value, smooth float64) measure {
	return measure{ResponseValue: table.ResponseValue{Value: value, Smooth: smooth, Case: -1, Place: -1}}
}

// compliance is smoothed to the energy, which gives it its scale.
func compliance(s Solution, _ *table.Response) measure {
	objective := s.Model.Objective(s.Design, s.U)
	return nowhere(objective.Compliance, objective.Energy)
}

func volume(s Solution, _ *table.Response) measure {
	var filled, total float64
	for e := range s.Model.Mesh.Elements {
		size := s.Model.Mesh.Elements[e].Volume
		filled, total = filled+size*density(s.Design, e), total+size
	}
	return nowhere(filled/total, filled/total)
}

func density(t *table.Topology, e int) float64 {
	switch {
	case t.Density != nil:
		return t.Density[e]
	case t.Solid[e]:
		return 1
	}
	return 0
}

// cases lists the load cases that count for a response.
func (s Solution) cases(r *table.Response) (cases []int) {
	for c := range s.U {
		if r.Case == meshdata.EveryCase || int(r.Case) == c {
			cases = append(cases, c)
		}
	}
	return cases
}

// members lists those of a response, out of count things, that pass a test.
func members(r *table.Response, count int, counts func(i int) bool) (chosen []int32) {
	if r.Members != nil {
		count = len(r.Members)
	}
	for i := range int32(count) {
		if r.Members != nil {
			i = r.Members[i]
		}
		if counts(int(i)) {
			chosen = append(chosen, i)
		}
	}
	return chosen
}

// norm is the p-norm of some sizes, none negative, and each one's share of its power.
// So the log of the norm changes by Σ share · Δ log size.
func norm(sizes []float64, p float64) (value float64, shares []float64, peak int) {
	shares = make([]float64, len(sizes))
	for i, size := range sizes {
		if size > sizes[peak] {
			peak = i
		}
	}
	if len(sizes) == 0 || sizes[peak] == 0 {
		return 0, shares, peak
	}
	total, least := 0.0, sizes[peak]*math.Pow(negligible, 1/p)
	for i, size := range sizes {
		if size > least {
			shares[i] = power(size/sizes[peak], p)
			total += shares[i]
		}
	}
	for i := range shares {
		shares[i] /= total
	}
	return sizes[peak] * math.Pow(total, 1/p), shares, peak
}

// negligible is the share of a norm's largest term under which others are left out.
const negligible = 1e-12

// power is xᵖ, by squaring if p is whole, which is several times as fast.
func power(x, p float64) float64 {
	n, result := int(p), 1.0
	if float64(n) != p {
		return math.Pow(x, p)
	}
	for ; n > 0; n, x = n/2, x*x {
		if n%2 == 1 {
			result *= x
		}
	}
	return result
}
