package abaqus

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// A dialect is the solver that a deck is written for. The two read a few things differently.
type dialect struct {
	calculix bool
	reason   string // for the choice
	// The first place where the steps depend on it, and what CalculiX and Abaqus do there.
	divergence line
	readings   [2]string
}

func (d *dialect) solver() string {
	if d.calculix {
		return "CalculiX"
	}
	return "Abaqus"
}

// chooseDialect takes CalculiX, unless the deck has something that only Abaqus reads.
func (d *deck) chooseDialect(stated string, blocks []*block) {
	if stated == "abaqus" || stated == "calculix" {
		d.calculix, d.reason = stated == "calculix", "as mesh.dialect says"
	} else if i := slices.IndexFunc(blocks, isOnlyAbaqus); i >= 0 {
		d.reason = fmt.Sprintf("because of the %s on line %d", blocks[i], blocks[i].number)
	} else {
		d.calculix, d.reason = true, "as nothing in it needs Abaqus"
	}
}

func isOnlyAbaqus(b *block) bool {
	switch b.key {
	case "PART", "ASSEMBLY", "INSTANCE", "PREPRINT", "LOADCASE", "DSFLUX", "SFILM", "SECTIONCONTROLS":
		return true
	case "OUTPUT":
		return b.has("FIELD") || b.has("HISTORY")
	case "ELEMENT":
		return slices.Contains([]string{"CPS4I", "CPE4I", "CAX4I", "C3D8H", "C3D10M", "S4R5", "S8R5"}, b.option("TYPE"))
	case "BOUNDARY", "DLOAD", "DSLOAD":
		return slices.ContainsFunc(b.data, func(l line) bool {
			label := strings.TrimRight(normalise(fields(l.text).at(1)), "0123456789")
			return namedSupports[label] != nil || label == "TRVEC" || label == "EDLD"
		})
	}
	return false
}

// diverges marks a place in the steps that the solvers read differently, and
// reports whether CalculiX's reading applies.
func (d *deck) diverges(calculix, abaqus string) bool {
	if d.divergence.file == nil {
		d.divergence, d.readings = d.at, [2]string{calculix, abaqus}
	}
	return d.calculix
}

// followsCalculiX is for a choice in the model that depends on the dialect.
func (d *deck) followsCalculiX() bool {
	d.part.Dialect = strings.ToLower(d.solver())
	return d.calculix
}

// readStepsInDialect reads the steps. If the solvers diverge anywhere it reads
// them the other way too, to see whether that changes the load cases.
func (d *deck) readStepsInDialect(blocks []*block) {
	other := *d
	other.calculix, other.part.Notes = !d.calculix, nil
	if d.readSteps(blocks); d.err != nil || d.divergence.file == nil {
		return
	}
	other.readSteps(blocks)
	ours, theirs := &d.part, &other.part
	if other.err == nil && reflect.DeepEqual(ours.Cases, theirs.Cases) && slices.Equal(ours.Fixed, theirs.Fixed) {
		return
	}
	d.followsCalculiX()
	d.note("the solvers read this deck differently, first on line %d: CalculiX %s, and Abaqus %s. "+
		"It is read as %s does, %s; for the other, set mesh.dialect = %q", d.divergence.number,
		d.readings[0], d.readings[1], d.solver(), d.reason, strings.ToLower(other.solver()))
}

// times is how often a load acts on a member that its set lists so many more times than once.
func (d *deck) times(repeats float64) float64 {
	if repeats > 0 && d.diverges("loads a member as often as its set lists it", "loads it once") {
		return 1 + repeats
	}
	return 1
}
