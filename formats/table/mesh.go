package table

import "fvsa/internal/meshdata"

type (
	// Mesh is the tables under mesh/: all that later stages know of the geometry,
	// materials, supports and loads. A dof is DofsPerNode·node + axis.
	Mesh = meshdata.Mesh
	// Node is a row of mesh/nodes. Every node belongs to an element.
	Node = meshdata.Node
	// Element is a row of mesh/elements.
	Element = meshdata.Element
	// Frozen says whether an element is held in one state.
	Frozen = meshdata.Frozen
	// Law is a material's constitutive law.
	Law = meshdata.Law
	// Material is a row of mesh/materials.
	Material = meshdata.Material
	// LoadCase is a row of mesh/load_cases with its rows of mesh/loads.
	LoadCase = meshdata.LoadCase
	// Load is a nodal force, or heat flow, on one dof.
	Load = meshdata.Load
	// Formulation is how an element's stiffness is integrated, as mesh/materials spells it.
	Formulation = meshdata.Formulation
	// Orientation is a material's axes.
	Orientation = meshdata.Orientation
	// Reference is a row of mesh/references: an unknown that is no node's displacement.
	Reference = meshdata.Reference
	// Constraint is the rows of mesh/constraints for one linear equation.
	Constraint = meshdata.Constraint
	// Term is a multiple of a dof in a Constraint.
	Term = meshdata.Term
	// BodyLoad is a row of mesh/body_loads: gravity and spin on an element's mass.
	BodyLoad = meshdata.BodyLoad
	// Temperature is a row of mesh/temperatures, which cause thermal strain.
	Temperature = meshdata.Temperature
	// Film is a row of mesh/films: convection from one side of an element.
	Film = meshdata.Film
	// Response is a row of mesh/responses: the objective, or a limit.
	Response = meshdata.Response
	// PointMass is a row of mesh/masses.
	PointMass = meshdata.PointMass
)

// The states that a region can impose.
const (
	NotFrozen   = meshdata.NotFrozen
	FrozenSolid = meshdata.FrozenSolid
	FrozenVoid  = meshdata.FrozenVoid
)

// The laws. A mesh is either all conduction or all elastic.
const (
	PlaneStress = meshdata.PlaneStress
	PlaneStrain = meshdata.PlaneStrain
	Elastic3D   = meshdata.Elastic3D
	Conduction  = meshdata.Conduction
)
