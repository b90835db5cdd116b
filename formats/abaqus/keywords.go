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
	axesPhase
	materialPhase
	sectionPhase
	jointPhase
	equationPhase
	massPhase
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
	anything    = "*" // for a keyword that is checked only if it is used
	op          = "OP=NEW|MOD "
	traction    = op + "FOLLOWER CONSTANTRESULTANT"
	solver      = "SOLVER DIRECT TIMERESET TOTALTIMEATSTART "
	eigensolver = "SOLVER STORAGE GLOBAL EIGENSOLVER NORMALIZATION SIM ACOUSTICCOUPLING ALPHA"
	section     = "ELSET MATERIAL ORIENTATION CONTROLS OFFSET "
)

var keywords = map[string]keyword{
	"NODE":     {nodePhase, (*deck).readNodes, "NSET SYSTEM=R", 0},
	"SYSTEM":   {nodePhase, (*deck).readSystem, "", 0},
	"ELEMENT":  {elementPhase, (*deck).readElements, "TYPE ELSET", 0},
	"INSTANCE": {placementPhase, (*deck).readPlacement, "NAME PART", 0},
	"NSET":     {setPhase, (*deck).readNodeSet, "NSET ELSET GENERATE INSTANCE INTERNAL UNSORTED", 0},
	"ELSET":    {setPhase, (*deck).readElementSet, "ELSET GENERATE INSTANCE INTERNAL UNSORTED", 0},
	"SURFACE":  {surfacePhase, (*deck).readSurface, "NAME TYPE=ELEMENT|NODE INTERNAL TRIM", 0},

	"ORIENTATION": {axesPhase, (*deck).keepOrientation, anything, 0},
	"TRANSFORM":   {axesPhase, (*deck).readTransform, "NSET TYPE=R|C", 0},

	"MATERIAL": {materialPhase, (*deck).readMaterial, "NAME", 0},
	"ELASTIC": {materialPhase, (*deck).readElastic,
		"TYPE=ISO|ISOTROPIC|ORTHO|ORTHOTROPIC|ANISO|ANISOTROPIC|ENGINEERINGCONSTANTS|LAMINA MODULI", 0},
	"CONDUCTIVITY":    {materialPhase, (*deck).readConductivity, "TYPE=ISO|ISOTROPIC|ORTHO", 0},
	"DENSITY":         {materialPhase, (*deck).readDensity, anything, 0},
	"EXPANSION":       {materialPhase, (*deck).readExpansion, anything, 0},
	"SOLIDSECTION":    {sectionPhase, (*deck).readSection, section, 0},
	"MEMBRANESECTION": {sectionPhase, (*deck).readSection, section + "POISSON", 0},
	"SHELLSECTION":    {sectionPhase, (*deck).readSection, section + "POISSON SECTIONINTEGRATION", 0},

	"RIGIDBODY": {jointPhase, (*deck).readRigidBody, "NSET ELSET PINNSET TIENSET REFNODE ROTNODE POSITION=INPUT", 0},
	"COUPLING":  {jointPhase, (*deck).readCoupling, "CONSTRAINTNAME REFNODE SURFACE ORIENTATION", 0},
	"KINEMATIC": {jointPhase, (*deck).readCouplingType, "", 0},
	"DISTRIBUTING": {jointPhase, (*deck).readCouplingType,
		"WEIGHTINGMETHOD=UNIFORM COUPLING=CONTINUUM ROTATIONALCOUPLING=CONTINUUM", 0},
	"TIE": {jointPhase, (*deck).readTie,
		"NAME POSITIONTOLERANCE ADJUST=YES|NO TYPE=SURFACETOSURFACE|NODETOSURFACE NOROTATION NOTHICKNESS", 0},
	"EQUATION":             {equationPhase, (*deck).readEquations, "", 0},
	"DISTRIBUTINGCOUPLING": {equationPhase, (*deck).readMeanMotion, "ELSET", 0},
	"MASS":                 {massPhase, (*deck).readMass, "ELSET TYPE=ISOTROPIC ALPHA COMPOSITE", elasticity},

	"STEP": {stepPhase, (*deck).beginStep,
		"NAME INC INCF NLGEOM=NO PERTURBATION UNSYMM AMPLITUDE EXTRAPOLATION SOLVER", 0},
	"ENDSTEP":      {stepPhase, (*deck).endStep, "", 0},
	"LOADCASE":     {stepPhase, (*deck).beginLoadCase, "NAME", 0},
	"ENDLOADCASE":  {stepPhase, (*deck).endLoadCase, "", 0},
	"STATIC":       {stepPhase, (*deck).readProcedure, solver, elasticity},
	"FREQUENCY":    {stepPhase, (*deck).readFrequency, eigensolver, elasticity},
	"HEATTRANSFER": {stepPhase, (*deck).readProcedure, solver + "STEADYSTATE DELTMX", conduction},
	"BOUNDARY":     {stepPhase, (*deck).readBoundary, op + "TYPE=DISPLACEMENT", 0},
	"CLOAD":        {stepPhase, loading((*deck).readNodalLoads), op + "FOLLOWER", elasticity},
	"DLOAD":        {stepPhase, loading((*deck).readDistributedLoads), traction, elasticity},
	"DSLOAD":       {stepPhase, loading((*deck).readDistributedLoads), traction, elasticity},
	"TEMPERATURE":  {stepPhase, loading((*deck).readTemperatures), op, elasticity},
	"CFLUX":        {stepPhase, loading((*deck).readNodalLoads), op, conduction},
	"DFLUX":        {stepPhase, loading((*deck).readDistributedLoads), op, conduction},
	"DSFLUX":       {stepPhase, loading((*deck).readDistributedLoads), op, conduction},
	"FILM":         {stepPhase, loading((*deck).readDistributedLoads), op, conduction},
	"SFILM":        {stepPhase, loading((*deck).readDistributedLoads), op, conduction},

	"INITIALCONDITIONS": {stepPhase, (*deck).readInitialTemperatures, "TYPE=TEMPERATURE", 0},
}

// ignored are output requests, solver controls, and definitions that have no
// effect unless a keyword or parameter that is refused uses them.
var ignored = strings.Fields(`
	HEADING PREPRINT PRINT MONITOR RESTART FILEFORMAT TIMEPOINTS
	OUTPUT NODEOUTPUT ELEMENTOUTPUT ENERGYOUTPUT CONTACTOUTPUT INTEGRATEDOUTPUT
	NODEPRINT ELPRINT ENERGYPRINT CONTACTPRINT SECTIONPRINT FACEPRINT
	NODEFILE ELFILE ENERGYFILE CONTACTFILE SECTIONFILE
	CONTROLS SOLVERCONTROLS SECTIONCONTROLS HOURGLASSSTIFFNESS TRANSVERSESHEARSTIFFNESS
	SPECIFICHEAT DAMPING PHYSICALCONSTANTS AMPLITUDE
	ASSEMBLY ENDASSEMBLY`)

// plan refuses whatever is not understood, and orders the rest by phase.
func (d *deck) plan(blocks []*block) (planned []*block) {
	var first [conduction + 1]*block
	inStep := false
	for _, b := range blocks {
		d.at, inStep = b.line, b.key == "STEP" || inStep && b.key != "ENDSTEP"
		k, known := keywords[b.key]
		first[k.physics] = cmp.Or(first[k.physics], b)
		switch subject := subjectOf(b.key); {
		case first[elasticity] != nil && first[conduction] != nil:
			d.fail("the deck has both %s and %s; keep either its forces or its heat flow", first[elasticity], first[conduction])
		case d.ignores(subject) && subject == loadsSubject && known: // it still marks a step as loaded
			planned = append(planned, b)
		case d.ignores(subject) || slices.Contains(ignored, b.key):
		case !known:
			d.fail("%.60s is not supported, and leaving it out could change the result; %s", b, adviceOn(b.key))
		case inStep && (k.phase == jointPhase || k.phase == equationPhase):
			d.fail("%s inside a step is not supported, as all load cases share their constraints; move it before the first", b)
		default:
			d.checkParameters(b, strings.Fields(k.parameters))
			d.heated = d.heated || b.key == "TEMPERATURE"
			planned = append(planned, b)
		}
		if d.err != nil {
			return nil
		}
	}
	d.conduction, d.elastic = first[conduction] != nil, first[elasticity]
	slices.SortStableFunc(planned, func(a, b *block) int {
		return cmp.Compare(keywords[a.key].phase, keywords[b.key].phase)
	})
	return planned
}

func (d *deck) checkParameters(b *block, allowed []string) {
	for _, name := range slices.Sorted(maps.Keys(b.parameters)) {
		fits := func(rule string) bool {
			parameter, values, limited := strings.Cut(rule, "=")
			return rule == anything ||
				parameter == name && (!limited || slices.Contains(strings.Split(values, "|"), b.option(name)))
		}
		if !slices.ContainsFunc(allowed, fits) {
			d.fail("%s with %.60s is not supported, and leaving it out could change the result; remove it",
				b, strings.TrimSuffix(name+"="+b.option(name), "="))
		}
	}
}
