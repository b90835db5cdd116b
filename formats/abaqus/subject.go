package abaqus

import (
	"slices"
	"strings"
)

// The subjects that can be ignored.
const (
	materialsSubject = "materials"
	supportsSubject  = "supports"
	loadsSubject     = "loads"
)

const inelastic = `PLASTIC CYCLICHARDENING DEFORMATIONPLASTICITY CREEP HYPERELASTIC HYPERFOAM VISCOELASTIC
	DRUCKERPRAGER DRUCKERPRAGERHARDENING MOHRCOULOMB MOHRCOULOMBHARDENING RATEDEPENDENT
	DAMAGEINITIATION DAMAGEEVOLUTION USERMATERIAL DEPVAR`

func isAmong(key, list string) bool { return slices.Contains(strings.Fields(list), key) }

// subjectOf says what a keyword describes, whether or not it is supported.
func subjectOf(key string) string {
	switch {
	case key == "BOUNDARY":
		return supportsSubject
	case isAmong(key, "CLOAD DLOAD DSLOAD TEMPERATURE CFLUX DFLUX DSFLUX FILM SFILM CFILM RADIATE SRADIATE INERTIARELIEF"):
		return loadsSubject
	case isAmong(key, "MATERIAL ELASTIC CONDUCTIVITY DENSITY EXPANSION "+inelastic):
		return materialsSubject
	}
	return ""
}

// adviceOn says what to do about a keyword that is not supported.
func adviceOn(key string) string {
	switch {
	case isAmong(key, "CONTACT CONTACTPAIR CONTACTINCLUSIONS SURFACEINTERACTION SURFACEBEHAVIOR FRICTION GAP"):
		return "contact is not linear: if the surfaces neither part nor slide, join them with *TIE"
	case isAmong(key, inelastic):
		return "only linear elasticity is solved: remove it if the part stays elastic, " +
			`or set mesh.ignore = ["materials"] and give young and poisson`
	case isAmong(key, "BUCKLE DYNAMIC MODALDYNAMIC STEADYSTATEDYNAMICS VISCO"):
		return "only statics and natural frequencies are solved: remove its step, and keep or add a *STATIC or *FREQUENCY one"
	case subjectOf(key) == loadsSubject:
		return `replace it by a load that is supported, or set mesh.ignore = ["loads"] and give loads in a problem file`
	}
	return "remove it, as only linear statics, natural frequencies and steady conduction are solved"
}
