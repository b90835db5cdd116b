package rundir

import "fvsa/formats/table"

// Goal is the objective or a limit, with what the design reached.
type Goal struct {
	Kind  string   `json:"kind"`
	Value float64  `json:"value"`
	Max   *float64 `json:"max,omitempty"`
	Min   *float64 `json:"min,omitempty"`
	Met   *bool    `json:"met,omitempty"` // nil for the objective
	// Case and At say where a peak is: at a node or, for a stress, at the centre of an element.
	Case string    `json:"case,omitempty"`
	At   []float64 `json:"at,omitempty"`
}

// Responses reads what an iteration's design reached.
func (d *Dir) Responses(iteration int) (*table.Responses, error) {
	return decode(d, Responses.At(iteration), (*table.Codec).DecodeResponses)
}

// Frequencies reads its natural frequencies.
func (d *Dir) Frequencies(iteration int) (*table.Frequencies, error) {
	return decode(d, Frequencies.At(iteration), (*table.Codec).DecodeFrequencies)
}
