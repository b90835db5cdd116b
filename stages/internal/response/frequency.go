package response

import "fvsa/formats/table"

// frequency is the first one. Its smooth form is a norm of the periods, which has a
// derivative even where modes meet, as it does not tell them apart.
func frequency(s Solution, _ *table.Response) measure {
	smooth, _ := s.periods()
	return nowhere(s.Frequencies[0], smooth)
}

// modalSharpness raises the exponent, so that modes count only as they near the first.
const modalSharpness = 2

func (s Solution) periods() (smooth float64, shares []float64) {
	periods := make([]float64, len(s.Frequencies))
	for i, f := range s.Frequencies {
		periods[i] = 1 / f
	}
	smooth, shares, _ = norm(periods, modalSharpness*s.exponent())
	return smooth, shares
}
