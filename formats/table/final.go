package table

import (
	"io"

	"fvsa/internal/frame"
)

// Stress has a row for each load case and solid element, in that order.
type Stress struct {
	LoadCase, Element []int32
	// Components are xx, yy, zz, xy, xz and yz, at the element's centre. For
	// conduction the first three are the heat flux, and the others are zero.
	Components [6][]float64
	Intensity  []float64 // the von Mises stress, or the size of the flux
}

// Reaction has a row for each load case and each dof that a support acts on, in that order.
type Reaction struct {
	LoadCase, Dof []int32
	Value         []float64 // the force of the support on the part, or the heat that it gives
}

// EncodeStress writes the stresses, or the heat flux.
func (c *Codec) EncodeStress(w io.Writer, s *Stress, notes Notes) error {
	components, intensity := []string{"xx", "yy", "zz", "xy", "xz", "yz"}, "von_mises"
	if c.mesh.DofsPerNode() == 1 {
		components, intensity = []string{"flux_x", "flux_y", "flux_z"}, "flux"
	}
	columns := []frame.Column{column("load_case", s.LoadCase), column("element", s.Element)}
	for i, name := range components {
		columns = append(columns, column(name, s.Components[i]))
	}
	return c.encode(w, stressTable, "solve", notes, append(columns, column(intensity, s.Intensity))...)
}

// EncodeReaction writes the reactions.
func (c *Codec) EncodeReaction(w io.Writer, r *Reaction, notes Notes) error {
	return c.encode(w, reactionTable, "solve", notes,
		column("load_case", r.LoadCase), column("dof", r.Dof), column("value", r.Value))
}
