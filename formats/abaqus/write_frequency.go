package abaqus

import (
	"slices"

	"fvsa/internal/meshdata"
)

// writePointMasses gives each an element and a set of its own.
func (w *writer) writePointMasses() {
	last := slices.Max(w.elementTags)
	for i, mass := range w.mesh.Masses {
		if tag, axis := w.name(mass.Dof); axis == 1 && w.isWritten(mass.Dof) {
			last++
			w.line("*ELEMENT, TYPE=MASS, ELSET=FVSA_POINT_%d\n%d, %d", i+1, last, tag)
			w.line("*MASS, ELSET=FVSA_POINT_%d\n%s", i+1, numbers(mass.Mass))
		}
	}
}

// writeModalStep asks for the frequencies that the run found.
func (w *writer) writeModalStep() {
	w.line("*STEP\n*FREQUENCY\n%d", meshdata.ModeCount(w.mesh))
	c := w.mesh.Cases[meshdata.VibratingCase(w.mesh)]
	c.Constraints = slices.Clone(c.Constraints)
	for i := range c.Constraints {
		c.Constraints[i].Value = 0
	}
	w.writeOwnSupports(&c)
	w.line("*NODE FILE\nU\n*END STEP")
}
