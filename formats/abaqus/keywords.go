package abaqus

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// A phase orders the keywords, so that a deck may use a name before defining it.
type phase int

const (
	nodePhase phase = iota
	elementPhase
	placementPhase
	setPhase
	surfacePhase
	materialPhase
	sectionPhase
	stepPhase
)

// A keyword is one that the reader understands.
type keyword struct {
	phase phase
	read  func(*deck, *block)
	// parameters are those that it understands or that change nothing here.
	// Some are so only with certain values, as in NAME=THIS|THAT.
	parameters string
	physics    physics // the only one that it makes sense in, if any
}

type physics int

const (
	elasticity physics = iota + 1
	conduction
)

const (
	op       = "OP=NEW|MOD "
	traction = op + "FOLLOWER CONSTANTRESULTANT"
	solver   = "SOLVER DIRECT TIMERESET TOTALTIMEATSTART "
	section  = "ELSET MATERIAL ORIENTATION CONTROLS OFFSET "
)

var keywords = map[string]keyword{
	"NODE":     {nodePhase, (*deck).readNodes, "NSET SYSTEM=R", 0},
	"SYSTEM":   {nodePhase, (*deck).readSystem, "", 0},
	"ELEMENT":  {elementPhase, (*deck).readElements, "TYPE ELSET", 0},
	"INSTANCE": {placementPhase, (*deck).readPlacement, "NAME PART", 0},
	"NSET":     {setPhase, (*deck).readNodeSet, "NSET ELSET GENERATE INSTANCE INTERNAL UNSORTED", 0},
	"ELSET":    {setPhase, (*deck).readElementSet, "ELSET GENERATE INSTANCE INTERNAL UNSORTED", 0},
	"SURFACE":  {surfacePhase, (*deck).readSurface, "NAME TYPE=ELEMENT|NODE INTERNAL TRIM", 0},

	"MATERIAL":        {materialPhase, (*deck).readMaterial, "NAME", 0},
	"ELASTIC":         {materialPhase, (*deck).readElastic, "TYPE=ISO|ISOTROPIC MODULI", 0},
	"CONDUCTIVITY":    {materialPhase, (*deck).readConductivity, "TYPE=ISO|ISOTROPIC", 0},
	"SOLIDSECTION":    {sectionPhase, (*deck).readSection, section, 0},
	"MEMBRANESECTION": {sectionPhase, (*deck).readSection, section + "POISSON", 0},
	"SHELLSECTION":    {sectionPhase, (*deck).readSection, section + "POISSON SECTIONINTEGRATION", 0},

	"STEP": {stepPhase, (*deck).beginStep,
		"NAME INC INCF NLGEOM=NO PERTURBATION UNSYMM AMPLITUDE EXTRAPOLATION SOLVER", 0},
	"ENDSTEP":      {stepPhase, (*deck).endStep, "", 0},
	"LOADCASE":     {stepPhase, (*deck).beginLoadCase, "NAME", 0},
	"ENDLOADCASE":  {stepPhase, (*deck).endLoadCase, "", 0},
	"STATIC":       {stepPhase, (*deck).readProcedure, solver, elasticity},
	"HEATTRANSFER": {stepPhase, (*deck).readProcedure, solver + "STEADYSTATE DELTMX", conduction},
	"BOUNDARY":     {stepPhase, (*deck).readBoundary, op + "TYPE=DISPLACEMENT", 0},
	"CLOAD":        {stepPhase, (*deck).readNodalLoads, op + "FOLLOWER", elasticity},
	"DLOAD":        {stepPhase, (*deck).readElementLoads, traction, elasticity},
	"DSLOAD":       {stepPhase, (*deck).readSurfaceLoads, traction, elasticity},
	"CFLUX":        {stepPhase, (*deck).readNodalLoads, op, conduction},
	"DFLUX":        {stepPhase, (*deck).readElementLoads, op, conduction},
	"DSFLUX":       {stepPhase, (*deck).readSurfaceLoads, op, conduction},

	// A first temperature does nothing until *TEMPERATURE, which is refused.
	"INITIALCONDITIONS": {stepPhase, func(*deck, *block) {}, "TYPE=TEMPERATURE", 0},
}

// ignored are output requests, solver controls, and definitions that have no
// effect unless a keyword or parameter that is refused uses them.
var ignored = strings.Fields(`
	HEADING PREPRINT PRINT MONITOR RESTART FILEFORMAT TIMEPOINTS
	OUTPUT NODEOUTPUT ELEMENTOUTPUT ENERGYOUTPUT CONTACTOUTPUT INTEGRATEDOUTPUT
	NODEPRINT ELPRINT ENERGYPRINT CONTACTPRINT SECTIONPRINT FACEPRINT
	NODEFILE ELFILE ENERGYFILE CONTACTFILE SECTIONFILE
	CONTROLS SOLVERCONTROLS SECTIONCONTROLS HOURGLASSSTIFFNESS TRANSVERSESHEARSTIFFNESS
	DENSITY SPECIFICHEAT EXPANSION DAMPING PHYSICALCONSTANTS AMPLITUDE ORIENTATION
	ASSEMBLY ENDASSEMBLY`)

// plan refuses whatever is not understood, and orders the rest by phase.
func (d *deck) plan(blocks []*block) []*block {
	blocks = slices.DeleteFunc(blocks, func(b *block) bool { return slices.Contains(ignored, b.key) })
	var first [conduction + 1]*block
	for _, b := range blocks {
		d.at = b.line
		k, known := keywords[b.key]
		if !known {
			d.fail("%.60s is not supported, and leaving it out could change the result; "+
				"remove it, as only linear statics and steady conduction of one body are solved", b)
		}
		d.checkParameters(b, strings.Fields(k.parameters))
		first[k.physics] = cmp.Or(first[k.physics], b)
		if first[elasticity] != nil && first[conduction] != nil {
			d.fail("the deck has both %s and %s; keep either its forces or its heat flow", first[elasticity], first[conduction])
		}
		if d.err != nil {
			return nil
		}
	}
	d.conduction, d.elastic = first[conduction] != nil, first[elasticity]
	slices.SortStableFunc(blocks, func(a, b *block) int {
		return cmp.Compare(keywords[a.key].phase, keywords[b.key].phase)
	})
	return blocks
}

func (d *deck) checkParameters(b *block, allowed []string) {
	for _, name := range slices.Sorted(maps.Keys(b.parameters)) {
		fits := func(rule string) bool {
			parameter, values, limited := strings.Cut(rule, "=")
			return parameter == name && (!limited || slices.Contains(strings.Split(values, "|"), b.option(name)))
		}
		if !slices.ContainsFunc(allowed, fits) {
			d.fail("%s with %.60s is not supported, and leaving it out could change the result; remove it",
				b, strings.TrimSuffix(name+"="+b.option(name), "="))
		}
	}
}
